//! Joins the reports of a source's patterns into one.

use super::baseline::test_key;
use crate::catalog::clue::Clue;
use crate::math::{StableSort, first_of_each};
use crate::report::{Cause, Flaw, Report};
use crate::source::{Origin, Pattern};
use crate::spec::human::{bytes, counted};
use crate::stream::Notice;
use crate::verdict::{Row, Verdict};
use std::cmp::Reverse;

/// Whether two sources are patterns of the same one, whose name they have.
pub fn are_siblings((name, origin): (&str, &Origin), other: &str) -> bool {
    origin.patterns.is_some() && name == other
}

/// With one report in place of those of each source's patterns.
pub fn join_all(reports: Vec<Report>) -> Vec<Report> {
    if reports.iter().all(|report| report.origin.patterns.is_none()) {
        return reports;
    }
    let sources = reports.chunk_by(|a, b| are_siblings((&a.name, &a.origin), &b.name));
    sources.map(|members| join(&Vec::from_iter(members))).collect()
}

/// Each test keeps the row of its worst pattern, and each cause the flaw that tells the most.
/// The verdicts stay, since they allow for all patterns already.
pub fn join(members: &[&Report]) -> Report {
    let evidence = |it: &Report| it.worst_row().map_or(0.0, Row::log10_evidence);
    let soonness = |it: &Report| (Reverse(it.verdict()), it.fails_from_bytes.unwrap_or(u64::MAX));
    let worst = (members.iter().copied())
        .min_by(|a, b| soonness(a).cmp(&soonness(b)).then(evidence(a).total_cmp(&evidence(b))))
        .expect("a source has a pattern");
    let rows = strongest_rows(members);
    let mut joined = Report {
        origin: Origin {
            inputs: worst.origin.inputs.filter(|_| members.len() == 1),
            ..worst.origin.clone()
        },
        notices: notices(members),
        rows: rows.iter().map(|&(member, row)| named_row(members, member, row)).collect(),
        series: Vec::new(),
        p_histograms: Default::default(),
        sample: worst.sample.clone(),
        diagnosis: flaws(members, worst, &rows),
        fails_from_bytes: worst.fails_from_bytes,
        tests_read: Vec::new(),
        looks: Vec::new(),
        ..members[0].clone()
    };
    members[1..].iter().for_each(|member| joined.count_in(member));
    for (member, row) in rows {
        let key = (&row.test, &row.params, &row.statistic);
        let own = member.series.iter().find(|it| (&it.test, &it.params, &it.statistic) == key);
        if let Some(series) =
            own.filter(|own| joined.series.iter().all(|it| it.name() != own.name()))
        {
            joined.p_histograms.extend(
                member.p_histograms.get(&series.name()).map(|bins| (series.name(), bins.clone())),
            );
            joined.series.push(series.clone());
        }
    }
    joined
}

fn pattern_of(member: &Report) -> Pattern {
    member.origin.inputs.expect("each of a source's patterns has its inputs")
}

/// The strongest row of each test, statistic and level. A test is SKIPPED only if it never ran.
fn strongest_rows<'r>(members: &[&'r Report]) -> Vec<(&'r Report, &'r Row)> {
    let mut kept: Vec<(_, (&Report, &Row))> = Vec::new();
    for (member, row) in members.iter().flat_map(|&it| it.rows.iter().map(move |row| (it, row))) {
        let key = (test_key(row), &row.statistic, &row.level);
        match kept.iter_mut().find(|it| it.0 == key) {
            Some((_, old)) if row.cmp_evidence(old.1).is_lt() => *old = (member, row),
            Some(_) => {}
            None => kept.push((key, (member, row))),
        }
    }
    let has_run = |test| {
        kept.iter().any(|((other, ..), (_, row))| row.verdict != Verdict::Skipped && other == test)
    };
    kept.iter()
        .filter(|((test, ..), (_, row))| row.verdict != Verdict::Skipped || !has_run(test))
        .map(|it| it.1)
        .collect()
}

/// With a note that names its pattern, and says that its p-value was picked from many.
fn named_row(members: &[&Report], member: &Report, row: &Row) -> Row {
    let (mut row, pattern) = (row.clone(), pattern_of(member));
    let rivals = members.iter().filter(|it| pattern_of(it).family() == pattern.family()).count();
    if rivals > 1 && row.verdict != Verdict::Skipped {
        row.add_note(&format!("{pattern} is the worst of {rivals} patterns"));
        row.facts.0.iter_mut().for_each(|facts| facts.needs_its_note = true);
    }
    row
}

fn flaws(members: &[&Report], worst: &Report, rows: &[(&Report, &Row)]) -> Vec<Flaw> {
    // Where a family's tests fail without its pattern too, they say nothing of that.
    let control = |member: &Report| {
        let is_control =
            |it: Pattern| it.is_control() && it.family() == pattern_of(member).family();
        members.iter().find(|it| is_control(pattern_of(it))).and_then(|it| it.diagnosis.first())
    };
    let cause = |member: &Report| Some(control(member).or(member.diagnosis.first())?.cause);
    let told = members.iter().filter_map(|&it| {
        Some((it, it.diagnosis.first().filter(|own| Some(own.cause) == cause(it))?))
    });
    let mut told = Vec::from_iter(told);
    told.order_by_key(|&(member, flaw)| {
        let related = if let Some(Clue::Spread(seen)) = &flaw.clue { seen.related } else { 0 };
        match flaw.cause {
            Cause::WeakStream => (0, Reverse(0)),
            Cause::WeakMixing => (if std::ptr::eq(member, worst) { 1 } else { 2 }, Reverse(0)),
            Cause::SameStream => (3, Reverse(related)),
            _ => (4, Reverse(related)),
        }
    });
    // The matrix of a mixer is shown beside its worst counter.
    let topic = |member: &Report| Some((cause(member)?, pattern_of(member) == Pattern::Flips));
    let flaw = |wanted| {
        let (_, flaw) = told.iter().find(|it| topic(it.0) == Some(wanted))?;
        let is_own = |place: &usize| {
            rows[*place].1.verdict == Verdict::Fail && topic(rows[*place].0) == Some(wanted)
        };
        let mut rows_of_flaw = Vec::from_iter((0..rows.len()).filter(is_own));
        rows_of_flaw.order_by(|a, b| rows[*a].1.cmp_evidence(rows[*b].1));
        Some(Flaw { rows: rows_of_flaw, ..(*flaw).clone() })
    };
    first_of_each(told.iter().filter_map(|it| topic(it.0))).into_iter().filter_map(flaw).collect()
}

fn notices(members: &[&Report]) -> Vec<Notice> {
    let (count, sizes) =
        (counted(members.len(), "pattern"), members.iter().map(|it| it.bytes_read));
    let failing = members.iter().filter(|it| it.verdict() == Verdict::Fail).count();
    let amount = match [sizes.clone().min(), sizes.max()].map(|size| bytes(size.unwrap_or(0))) {
        _ if !pattern_of(members[0]).family().is_of_mixer() => "of seeds".into(),
        [least, most] if least == most => format!("of inputs, with {least} of each"),
        [least, most] => format!("of inputs, with {least} to {most} of each"),
    };
    let tried =
        format!("Tried {count} {amount}; {failing} failed. The verdicts allow for them all.");
    let of_members = members.iter().flat_map(|it| it.notices.iter().cloned());
    first_of_each([Notice::info(tried)].into_iter().chain(of_members))
}
