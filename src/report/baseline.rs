//! The comparison of a run with an earlier report.

use super::saved::{Saved, SavedRow, SavedSource};
use super::text::as_label;
use super::text::paragraph;
use super::{Report, Run};
use crate::spec::human::counted;
use crate::verdict::{Row, Verdict};

/// Of each kind of change this many rows are listed.
const MOST_LISTED: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StreamChange {
    Same,
    Changed,
    /// The runs read different numbers of outputs, so their fingerprints say nothing.
    OtherLength(u64),
    NotInBaseline,
}

/// One source now and before.
pub struct Comparison<'r> {
    pub report: &'r Report,
    pub stream: StreamChange,
    /// For each of the report's rows, its verdict in the baseline.
    pub before: Vec<Option<Verdict>>,
}

/// Compares each source with its namesake; a lone source with a lone one whatever their names.
pub fn compare<'r>(run: &'r Run, baseline: &Saved) -> Vec<Comparison<'r>> {
    let both_alone = run.reports.len() == 1 && baseline.sources.len() == 1;
    let compare = |report: &'r Report| {
        let earlier =
            baseline.sources.iter().find(|source| both_alone || source.name == report.name);
        let stream = match earlier {
            None => StreamChange::NotInBaseline,
            Some(earlier) if earlier.outputs_read != report.outputs_read => {
                StreamChange::OtherLength(earlier.outputs_read)
            }
            Some(earlier) if earlier.fingerprint == report.fingerprint => StreamChange::Same,
            Some(_) => StreamChange::Changed,
        };
        let before = report.rows.iter().map(|row| earlier_verdict(row, earlier?)).collect();
        Comparison { report, stream, before }
    };
    run.reports.iter().map(compare).collect()
}

/// The verdict of the same row, or failing that the worst of those that differ in size and place
/// only, as they do when a battery follows the length of a file or a row is retested.
fn earlier_verdict(row: &Row, earlier: &SavedSource) -> Option<Verdict> {
    const SIZES: [&str; 5] = ["n=", "bits=", "r=", "offset=", "after="];
    fn without_sizes(params: &str) -> impl Iterator<Item = &str> {
        params.split(' ').filter(|pair| !SIZES.iter().any(|key| pair.starts_with(key)))
    }
    let is_alike = |old: &&SavedRow| {
        old.test == row.test
            && old.statistic == as_label(&row.statistic)
            && without_sizes(&old.params).eq(without_sizes(&row.params))
    };
    let alike = earlier.rows.iter().filter(is_alike);
    let same = alike.clone().find(|old| old.params == row.params && old.level == row.level);
    same.map(|old| old.verdict).or_else(|| alike.map(|old| old.verdict).max())
}

impl Comparison<'_> {
    fn rows(&self) -> impl Iterator<Item = (&Row, Option<Verdict>)> {
        self.report.rows.iter().zip(self.before.iter().copied())
    }

    pub fn new_failures(&self) -> usize {
        self.rows()
            .filter(|&(row, before)| row.verdict == Verdict::Fail && before != Some(Verdict::Fail))
            .count()
    }

    pub fn describe_stream(&self) -> String {
        match self.stream {
            StreamChange::Same => "the stream is the same".into(),
            StreamChange::Changed => "the stream changed".into(),
            StreamChange::OtherLength(before) => format!(
                "{} outputs were read, and {before} before, so the stream cannot be shown to be the same",
                self.report.outputs_read
            ),
            StreamChange::NotInBaseline => "it is not in the baseline".into(),
        }
    }

    pub fn render(&self) -> String {
        let known = self.report.count(Verdict::Fail) - self.new_failures();
        let (new, known) =
            (counted(self.new_failures(), "new failure"), counted(known, "known failure"));
        let headline = format!(
            "Against the baseline, {}: {}; {new}, {known}.",
            self.report.name,
            self.describe_stream()
        );
        let mut out = paragraph("", &headline);
        for label in ["worse", "lost", "better"] {
            let changed: Vec<_> = self
                .rows()
                .filter(|&(row, before)| change(before, row.verdict) == Some(label))
                .collect();
            for (row, before) in changed.iter().take(MOST_LISTED) {
                let before = before.map_or("absent".to_owned(), |verdict| verdict.to_string());
                out += &paragraph(
                    &format!("  {label:<7}"),
                    &format!("{before} -> {}: {}", row.verdict, row.title()),
                );
            }
            if changed.len() > MOST_LISTED {
                out += &format!(
                    "  {label:<7}and {}\n",
                    counted(changed.len() - MOST_LISTED, "more row")
                );
            }
        }
        out
    }
}

fn change(before: Option<Verdict>, now: Verdict) -> Option<&'static str> {
    let earlier = before.unwrap_or(Verdict::Skipped);
    match now {
        _ if now == earlier => None,
        Verdict::Skipped => Some("lost"),
        _ if now < earlier => Some("better"),
        Verdict::Pass => None,
        _ => Some("worse"),
    }
}
