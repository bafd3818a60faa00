//! The comparison of sources: for each source and kind of test, the row with the most evidence.

use super::Report;
use super::numbers::short_p;
use crate::spec::human::two_digits;
use crate::verdict::Row;

pub struct Matrix<'a> {
    /// The kinds of test, in the battery's order.
    pub tests: Vec<&'a str>,
    /// Each source with its worst row for each test.
    pub sources: Vec<(&'a Report, Vec<Option<&'a Row>>)>,
}

impl<'a> Matrix<'a> {
    pub fn new(reports: &'a [Report]) -> Self {
        let mut tests = Vec::new();
        for row in reports.iter().flat_map(|report| &report.rows) {
            if !tests.contains(&row.test.as_str()) {
                tests.push(&row.test);
            }
        }
        let cells = |report: &'a Report| {
            tests
                .iter()
                .map(|test| worst(report.rows.iter().filter(|row| row.test == *test)))
                .collect()
        };
        let sources = reports.iter().map(|report| (report, cells(report))).collect();
        Self { tests, sources }
    }
}

/// The row with the most evidence, among those that were not skipped.
pub fn worst<'a>(rows: impl Iterator<Item = &'a Row>) -> Option<&'a Row> {
    let merit = |row: &Row| row.value().filter(|_| row.p().is_none()).unwrap_or(0.0);
    let scored = rows.filter(|row| row.score.is_some());
    scored.min_by(|a, b| {
        a.ln_evidence().total_cmp(&b.ln_evidence()).then(merit(a).total_cmp(&merit(b)))
    })
}

/// The row's evidence, or its figure of merit, in a few characters.
pub fn cell_text(row: &Row) -> String {
    match (row.p(), row.value()) {
        (None, Some(merit)) => two_digits(merit),
        _ => short_p(row.ln_evidence()),
    }
}
