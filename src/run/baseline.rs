//! Compares a run with an earlier report.

use crate::battery::TestEntry;
use crate::report::{Comparison, Report, RunReport, StreamChange};
use crate::source::Seeds;
use crate::stream::Range;
use crate::verdict::{Row, Verdict};
use std::collections::HashMap;

impl RunReport {
    /// Compares each source with its namesake in `baseline`, or a lone source with a lone one.
    /// Only a new failure then counts against the [status](Self::status).
    ///
    /// Streams of different lengths can seldom be shown to be the same afterwards. A run that is
    /// given its [`baseline`](crate::Run::baseline) beforehand can do that.
    pub fn compare_with(&mut self, baseline: &Self) {
        let sources = self.reports.len();
        for report in &mut self.reports {
            report.comparison = Some(compare(report, baseline.namesake(&report.name, sources)));
        }
    }

    /// The length at which the source `name`, one of so many `sources` and run with so many `seeds`,
    /// must have this baseline's fingerprint. `None` if that was made in another way.
    pub(super) fn length_to_match(&self, name: &str, sources: usize, seeds: usize) -> Option<u64> {
        let earlier = self.namesake(name, sources)?;
        let is_alike =
            earlier.origin.seeds.map_or(1, Seeds::count) == seeds && !earlier.is_open_ended();
        Some(earlier.outputs_read).filter(|&length| is_alike && length > 0)
    }

    /// The range of the cells that the fingerprint of the source `name` was made of, if it was.
    pub(super) fn cells_to_match(&self, name: &str, sources: usize) -> Option<Range> {
        self.namesake(name, sources)
            .filter(|earlier| earlier.has_fingerprint_of_cells())
            .map(Report::range)
    }

    fn namesake(&self, name: &str, sources: usize) -> Option<&Report> {
        match &self.reports[..] {
            [lone] if sources == 1 => Some(lone),
            all => all.iter().rfind(|report| report.name == name),
        }
    }
}

/// Judges the streams on the length that both runs read.
fn stream_change(report: &Report, earlier: &Report) -> StreamChange {
    let same_if = |is_same| if is_same { StreamChange::Same } else { StreamChange::Changed };
    let lengths = [report.outputs_read, earlier.outputs_read];
    let is_alike = report.has_fingerprint_of_cells() == earlier.has_fingerprint_of_cells();
    if lengths[0] == lengths[1] && is_alike {
        return same_if(report.fingerprint == earlier.fingerprint);
    }
    if let Some((_, fingerprint)) =
        report.other_fingerprint.as_ref().filter(|it| it.0 == lengths[1])
    {
        return same_if(*fingerprint == earlier.fingerprint);
    }
    if !is_alike {
        return StreamChange::OtherLength(earlier.outputs_read);
    }
    // The first outputs, which are kept for the figures, may still show a change, or be all there is.
    let first = |report: &Report| report.sample.as_ref().map_or(Vec::new(), |it| it.first.clone());
    let (now, before) = (first(report), first(earlier));
    let compared = now.len().min(before.len()) as u64;
    if report.range != earlier.range || now.iter().zip(&before).any(|(now, before)| now != before) {
        StreamChange::Changed
    } else if compared > 0 && lengths.contains(&compared) && !report.origin.is_of_sampler() {
        StreamChange::Same
    } else {
        StreamChange::OtherLength(earlier.outputs_read)
    }
}

fn compare(report: &Report, earlier: Option<&Report>) -> Comparison {
    let stream =
        earlier.map_or(StreamChange::NotInBaseline, |earlier| stream_change(report, earlier));
    let verdicts = EarlierVerdicts::new(earlier.map_or(&[], Report::rows));
    let before: Vec<_> = report.rows.iter().map(|row| verdicts.of(row)).collect();
    let is_new_failure = |(row, before): &(&Row, &Option<Verdict>)| {
        row.verdict == Verdict::Fail && **before != Some(Verdict::Fail)
    };
    let new_failures = report.rows.iter().zip(&before).filter(is_new_failure).count();
    Comparison { stream, before, new_failures, outputs_before: earlier.map(Report::outputs_read) }
}

/// A source's verdicts in the baseline.
#[derive(Default)]
struct EarlierVerdicts<'a> {
    of_row: HashMap<[&'a str; 4], Verdict>,
    /// The worst of the rows that differ in size and place only, as they do when a battery follows
    /// the length of a file or a row is retested.
    of_kind: HashMap<(Vec<&'a str>, &'a str), Verdict>,
}

impl<'a> EarlierVerdicts<'a> {
    fn new(rows: &'a [Row]) -> Self {
        let mut verdicts = Self::default();
        for row in rows {
            verdicts.of_row.entry(row_key(row)).or_insert(row.verdict);
            let worst = verdicts.of_kind.entry(kind_key(row)).or_insert(row.verdict);
            *worst = row.verdict.max(*worst);
        }
        verdicts
    }

    fn of(&self, row: &'a Row) -> Option<Verdict> {
        self.of_row.get(&row_key(row)).or_else(|| self.of_kind.get(&kind_key(row))).copied()
    }
}

fn row_key(row: &Row) -> [&str; 4] {
    [&row.test, &row.statistic, &row.params, &row.level]
}

fn kind_key(row: &Row) -> (Vec<&str>, &str) {
    (test_key(row), &row.statistic)
}

/// The row's test and its settings, without its sizes.
pub fn test_key(row: &Row) -> Vec<&str> {
    let is_setting = |pair: &&str| {
        pair.split_once('=').is_none_or(|(key, _)| !TestEntry::SIZE_KEYS.contains(&key))
    };
    [&*row.test].into_iter().chain(row.params.split(' ').filter(is_setting)).collect()
}
