//! Compares a run with an earlier report.

use crate::report::{Comparison, Report, RunReport, StreamChange};
use crate::verdict::{Row, Verdict};
use std::collections::HashMap;

impl RunReport {
    /// Compares each source with its namesake in `baseline`, or a lone source with a lone one.
    /// Only a new failure then counts against the [status](Self::status).
    pub fn compare_with(&mut self, baseline: &Self) {
        let lone = baseline.reports.first().filter(|_| baseline.reports.len() == 1);
        let lone = lone.filter(|_| self.reports.len() == 1);
        let by_name: HashMap<_, _> = baseline.reports.iter().map(|old| (&old.name, old)).collect();
        for report in &mut self.reports {
            let earlier = lone.or_else(|| by_name.get(&report.name).copied());
            report.comparison = Some(compare(report, earlier));
        }
    }
}

fn compare(report: &Report, earlier: Option<&Report>) -> Comparison {
    let stream = match earlier {
        None => StreamChange::NotInBaseline,
        Some(earlier) if earlier.outputs_read != report.outputs_read => {
            StreamChange::OtherLength(earlier.outputs_read)
        }
        Some(earlier) if earlier.fingerprint == report.fingerprint => StreamChange::Same,
        Some(_) => StreamChange::Changed,
    };
    let before: Vec<_> = report.rows.iter().map(|row| earlier_verdict(row, earlier?)).collect();
    let is_new_failure = |(row, before): &(&Row, &Option<Verdict>)| {
        row.verdict == Verdict::Fail && **before != Some(Verdict::Fail)
    };
    let new_failures = report.rows.iter().zip(&before).filter(is_new_failure).count();
    Comparison { stream, before, new_failures }
}

/// The verdict of the same row, or failing that the worst of those that differ in size and place
/// only, as they do when a battery follows the length of a file or a row is retested.
fn earlier_verdict(row: &Row, earlier: &Report) -> Option<Verdict> {
    const SIZES: [&str; 5] = ["n=", "bits=", "r=", "offset=", "after="];
    fn without_sizes(params: &str) -> impl Iterator<Item = &str> {
        params.split(' ').filter(|pair| !SIZES.iter().any(|key| pair.starts_with(key)))
    }
    let is_alike = |old: &&Row| {
        old.test == row.test
            && old.statistic == row.statistic
            && without_sizes(&old.params).eq(without_sizes(&row.params))
    };
    let alike = earlier.rows.iter().filter(is_alike);
    let same = alike.clone().find(|old| old.params == row.params && old.level == row.level);
    same.map(|old| old.verdict).or_else(|| alike.map(|old| old.verdict).max())
}
