//! What the page says in words: why a verdict, and what a failing test means.

use super::ranking::{cell_text, p_text};
use crate::catalog::{REGISTRY, TestKind};
use crate::report::rerun::Rerun;
use crate::report::saved::{Saved, SavedRow, SavedSource};
use crate::report::text::printable;
use crate::source::Reading;
use crate::spec::human::counted;
use crate::verdict::Verdict;
use serde::Serialize;

/// The rows shown for each test that objects.
const MOST_ROWS_OF_TEST: usize = 4;

/// One kind of test that a source fails, or that suspects it.
#[derive(Serialize)]
pub struct Finding<'a> {
    test: &'a str,
    verdict: Verdict,
    measures: Option<String>,
    finds: Option<String>,
    rows: Vec<RowView>,
    more_rows: usize,
    command: Option<String>,
}

#[derive(Serialize)]
pub struct RowView {
    verdict: Verdict,
    title: String,
    value: String,
    p: String,
    note: String,
}

impl RowView {
    pub fn new(row: &SavedRow) -> Self {
        let value = |value: f64| match value.abs() {
            size if size < 1e9 && value.fract() == 0.0 => value.to_string(),
            100.0..1e6 => format!("{value:.1}"),
            0.01..100.0 => format!("{value:.3}"),
            _ => format!("{value:.2e}"),
        };
        Self {
            verdict: row.verdict,
            title: title(row),
            value: row.value.map(value).unwrap_or_default(),
            p: p_text(row),
            note: printable(&row.note),
        }
    }
}

/// Names the row as the terminal does: `monobit/ks n=1024 r=1000`.
pub fn title(row: &SavedRow) -> String {
    let level = if row.is_first_level() { String::new() } else { format!("/{}", row.level) };
    printable(&row.series().replacen(&row.test, &format!("{}{level}", row.test), 1))
}

pub fn headline(saved: &Saved) -> String {
    let count = |verdict| saved.sources.iter().filter(|source| source.verdict == verdict).count();
    let words = [
        (Verdict::Fail, "fails", "fail"),
        (Verdict::Suspect, "is suspect", "are suspect"),
        (Verdict::Pass, "passes", "pass"),
        (Verdict::Skipped, "was not tested", "were not tested"),
    ];
    let parts = words.into_iter().filter(|word| count(word.0) > 0).enumerate();
    let parts =
        parts.map(|(index, (verdict, one, many))| match (count(verdict), saved.sources.len()) {
            (1, 1) => format!("The source {one}"),
            (count, all) => {
                let of = if index == 0 { format!(" of {all} sources") } else { String::new() };
                format!("{count}{of} {}", if count == 1 { one } else { many })
            }
        });
    parts.collect::<Vec<_>>().join(", ")
}

/// One sentence on the source's verdict.
pub fn why(source: &SavedSource) -> String {
    let skipped = source.count(Verdict::Skipped);
    let tested = counted(source.rows.len() - skipped, "row");
    let Some(worst) = source.rows.iter().min_by(|a, b| a.cmp_evidence(b)) else {
        return String::new();
    };
    let measure = if worst.merit().is_some() { "merit" } else { "p =" };
    let size = format!("{measure} {}", cell_text(worst)).replace("= <", "< ");
    let size = size.replace(' ', "\u{a0}").replace('-', "−");
    let note = if worst.note.is_empty() { String::new() } else { format!(": {}", worst.note) };
    let (count, test) = (source.count(source.verdict), &worst.test);
    printable(&match source.verdict {
        Verdict::Fail => {
            format!(
                "Fails {count} of {tested}, most clearly {test} ({size}){}",
                cause(source, worst)
            )
        }
        Verdict::Suspect => format!(
            "Suspect in {count} of {tested}, most of all {test} ({size}); a good source is so once \
             in a hundred runs, so try another seed or more data."
        ),
        Verdict::Pass if skipped > 0 => {
            format!("No evidence of a flaw in {tested}; {skipped} skipped.")
        }
        Verdict::Pass => format!("No evidence of a flaw in {tested}."),
        Verdict::Skipped => format!("Nothing could be tested{note}."),
    })
}

/// Ends the sentence on a failure: with a warning about the source, else with what the `worst` row
/// found, else with what its test asks.
fn cause(source: &SavedSource, worst: &SavedRow) -> String {
    let warning = source.remarks.iter().find_map(|remark| remark.strip_prefix(Reading::WARNING));
    match (warning, kind_of(worst)) {
        (Some(warning), _) => format!(": {warning}"),
        _ if !worst.note.is_empty() => format!(": {}.", worst.note),
        (_, Some(kind)) => format!(", which asks: {}", kind.summary().replace('`', "")),
        _ => ".".into(),
    }
}

/// `None` for a test of the user's own.
fn kind_of(row: &SavedRow) -> Option<&'static TestKind> {
    REGISTRY.iter().find(|kind| kind.name == row.test)
}

/// The tests that object to `source`, the most evidence first.
pub fn of<'a>(source: &'a SavedSource, rerun: &Rerun) -> Vec<Finding<'a>> {
    let mut findings: Vec<Finding> = Vec::new();
    for row in source.worst_first().into_iter().filter(|row| row.verdict > Verdict::Pass) {
        match findings.iter_mut().find(|finding| finding.test == row.test) {
            Some(finding) if finding.rows.len() == MOST_ROWS_OF_TEST => finding.more_rows += 1,
            Some(finding) => finding.rows.push(RowView::new(row)),
            None => {
                let kind = kind_of(row);
                findings.push(Finding {
                    test: &row.test,
                    verdict: row.verdict,
                    measures: kind.map(|kind| kind.summary().replace('`', "")),
                    finds: kind.and_then(|kind| Some(kind.section("Finds")?.replace('`', ""))),
                    rows: vec![RowView::new(row)],
                    more_rows: 0,
                    command: rerun.command(&source.config, &row.test),
                });
            }
        }
    }
    findings
}
