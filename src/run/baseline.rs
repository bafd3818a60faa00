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
    let verdicts = EarlierVerdicts::new(earlier.map_or(&[], Report::rows));
    let before: Vec<_> = report.rows.iter().map(|row| verdicts.of(row)).collect();
    let is_new_failure = |(row, before): &(&Row, &Option<Verdict>)| {
        row.verdict == Verdict::Fail && **before != Some(Verdict::Fail)
    };
    let new_failures = report.rows.iter().zip(&before).filter(is_new_failure).count();
    Comparison { stream, before, new_failures }
}

/// A source's verdicts in the baseline.
#[derive(Default)]
struct EarlierVerdicts<'a> {
    of_row: HashMap<[&'a str; 4], Verdict>,
    /// The worst of the rows that differ in size and place only, as they do when a battery follows
    /// the length of a file or a row is retested.
    of_kind: HashMap<Vec<&'a str>, Verdict>,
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

fn kind_key(row: &Row) -> Vec<&str> {
    const SIZES: [&str; 5] = ["n=", "bits=", "r=", "offset=", "after="];
    let is_setting = |pair: &&str| !SIZES.iter().any(|key| pair.starts_with(key));
    [&*row.test, &row.statistic]
        .into_iter()
        .chain(row.params.split(' ').filter(is_setting))
        .collect()
}
