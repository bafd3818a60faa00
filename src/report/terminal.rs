//! The results for a terminal: verdicts first, in 80 columns.

use super::matrix::{self, Matrix};
use super::numbers::{short_p, shows_gap_to_one};
use super::text::{COLUMNS, fit, paragraph, printable};
use super::{Report, Run};
use crate::source::Reading;
use crate::spec::human::{bytes, counted, two_digits};
use crate::verdict::{Row, Verdict};
use std::collections::BTreeSet;
use unicode_width::UnicodeWidthStr;

/// The widest that the column of source names gets.
const NAME_COLUMNS: usize = 26;
/// A p-value and its mark.
const CELL_COLUMNS: usize = 9;
/// Of each verdict this many rows are listed, unless all are asked for.
const MOST_LISTED: usize = 12;

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub colour: bool,
    /// Lists every row.
    pub verbose: bool,
}

impl Style {
    fn paint(self, verdict: Verdict, text: &str) -> String {
        let code = match verdict {
            Verdict::Fail => "1;31",
            Verdict::Suspect => "33",
            Verdict::Pass => "32",
            Verdict::Skipped => "2",
        };
        if self.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
    }

    fn badge(self, verdict: Verdict) -> String {
        self.paint(verdict, &format!("{verdict:<7}"))
    }
}

pub fn render(run: &Run, style: Style) -> String {
    let mut sections = Vec::new();
    if run.reports.len() > 1 {
        sections.push(comparison(&run.reports, style));
    }
    if run.reports.len() == 1 || style.verbose {
        sections.extend(run.reports.iter().map(|report| details(report, style)));
    } else {
        let of_data = run.reports.iter().filter(|report| report.reading.format.is_some());
        sections.extend(
            of_data.map(|report| {
                paragraph("", &format!("{}: {}", report.name, describe_source(report)))
            }),
        );
        let notes: String = run.reports.iter().filter_map(generator_note).collect();
        sections.extend(Some(notes).filter(|notes| !notes.is_empty()));
    }
    sections.push(footer(run));
    sections.join("\n")
}

/// One source's verdict and its rows, the worst first.
pub fn details(report: &Report, style: Style) -> String {
    let mut out = paragraph(
        &format!("{} ", style.paint(report.verdict(), &report.verdict().to_string())),
        &report.name,
    );
    let tally = [Verdict::Fail, Verdict::Suspect, Verdict::Pass, Verdict::Skipped]
        .into_iter()
        .filter(|&verdict| report.count(verdict) > 0)
        .map(|verdict| format!("{} {verdict}", report.count(verdict)));
    out += &paragraph(
        "",
        &format!(
            "{}: {}.",
            counted(report.rows.len(), "row"),
            tally.collect::<Vec<_>>().join(", ")
        ),
    );
    out += &paragraph("", &describe_source(report));
    for verdict in [Verdict::Fail, Verdict::Suspect, Verdict::Pass, Verdict::Skipped] {
        let mut rows: Vec<&Row> = report.rows.iter().filter(|row| row.verdict == verdict).collect();
        if verdict > Verdict::Pass {
            rows.sort_by(|a, b| a.ln_evidence().total_cmp(&b.ln_evidence()));
        }
        let count = rows.len();
        if verdict == Verdict::Skipped && !style.verbose {
            // One line stands for a test's other statistics and levels, and for all that were not reached.
            rows.dedup_by(|row, before| row.note == before.note);
        }
        let listed = match verdict {
            _ if style.verbose => rows.len(),
            Verdict::Pass if rows.len() > MOST_LISTED || report.verdict() > verdict => 0,
            _ => rows.len().min(MOST_LISTED),
        };
        if !rows.is_empty() {
            out.push('\n');
        }
        out.extend(rows[..listed].iter().map(|row| row_lines(row, style)));
        if listed < count {
            let noun = if listed > 0 { "more row" } else { "row" };
            out += &format!(
                "{} {}; --verbose lists them\n",
                style.badge(verdict),
                counted(count - listed, noun)
            );
        }
    }
    out
}

/// How several instances of a generator make the source, if they do.
fn parallel(report: &Report) -> Option<String> {
    let origin = &report.origin;
    let streams = origin.get("streams").zip(origin.get("split"));
    let streams = streams.map(|(count, split)| format!("{count} streams, split by {split}"));
    streams.or_else(|| origin.get("first_outputs").map(|_| "the first output of each seed".into()))
}

/// What the table of several sources leaves unsaid about a generator.
fn generator_note(report: &Report) -> Option<String> {
    let warnings = report.reading.remarks.iter().filter(|remark| {
        remark.starts_with(Reading::WARNING) || report.origin.contains_key("seeds")
    });
    let notes: Vec<_> =
        parallel(report).map(|how| how + ".").into_iter().chain(warnings.cloned()).collect();
    (report.reading.format.is_none() && !notes.is_empty())
        .then(|| paragraph("", &format!("{}: {}", report.name, notes.join(" "))))
}

/// What was read, and what was decided about it.
fn describe_source(report: &Report) -> String {
    let seed = report.origin.get("seed").map(|seed| format!(" from seed {seed}"));
    let seed = seed.or(report.origin.get("seeds").map(|seeds| format!(" from seeds {seeds}")));
    let format = report.reading.format.as_ref().map(|format| format!(" as {format}"));
    let view = report.origin.get("view").map(|view| format!(" through the view {view}"));
    let how: String = [seed, parallel(report).map(|how| format!(" ({how})")), format, view]
        .into_iter()
        .flatten()
        .collect();
    let (outputs, size) = (counted(report.outputs_read, "output"), bytes(report.bytes_read));
    format!(
        "Read {outputs} in [0, {}){how}: {size}. {}",
        report.range,
        report.reading.remarks.join(" ")
    )
}

fn row_lines(row: &Row, style: Style) -> String {
    let p = row.score.as_ref().map(|score| match score.p.ln_q {
        _ if score.is_figure => format!("merit {}", two_digits(score.value)),
        ln_q if shows_gap_to_one(ln_q, row.verdict) => format!("p = 1 - {}", short_p(ln_q)),
        _ => format!("p = {}", short_p(score.p.ln_p)),
    });
    let lead =
        format!("{} {:<16} ", style.badge(row.verdict), p.unwrap_or_default().replace("= <", "< "));
    let mut lines = paragraph(&lead, &row.title());
    if !row.note.is_empty()
        && (row.verdict != Verdict::Pass || style.verbose || row.note.contains("does not hold"))
    {
        lines += &paragraph(&" ".repeat(textwrap::core::display_width(&lead) + 2), &row.note);
    }
    lines
}

/// The source × test table, in as many panels as 80 columns require.
fn comparison(reports: &[Report], style: Style) -> String {
    let matrix = Matrix::new(reports);
    let longest_name = reports.iter().map(|report| printable(&report.name).width()).max();
    let name_width = longest_name.unwrap_or(0).clamp("source".len(), NAME_COLUMNS);
    let widths: Vec<usize> =
        matrix.tests.iter().map(|test| CELL_COLUMNS.max(test.width() + 2)).collect();
    let mut out = String::new();
    let mut first = 0;
    while first < widths.len() {
        let room = COLUMNS - name_width - " verdict".len();
        let fits = |&end: &usize| widths[first..end].iter().sum::<usize>() <= room;
        let end = (first + 1..=widths.len()).take_while(fits).last().unwrap_or(first + 1);
        let heading = |column: usize| format!("{:>1$} ", matrix.tests[column], widths[column] - 1);
        let headings: String = (first..end).map(heading).collect();
        out += &format!("{} verdict{}\n", fit("source", name_width), headings.trim_end());
        for (report, cells) in &matrix.sources {
            let cells: String =
                (first..end).map(|column| cell(cells[column], widths[column], style)).collect();
            let (name, badge) = (fit(&report.name, name_width), style.badge(report.verdict()));
            out += &format!("{name} {badge}{}\n", cells.trim_end());
        }
        out.push('\n');
        first = end;
    }
    out + &paragraph(
        "",
        "A cell is the test's smallest p-value, counting both tails: ! fails, ? is suspect, \
         - was skipped. Verdicts allow for the number of rows; --verbose lists them.",
    )
}

fn cell(row: Option<&Row>, width: usize, style: Style) -> String {
    let Some(row) = row else { return format!("{:>width$}", "- ") };
    let p = matrix::cell_text(row);
    match row.verdict {
        Verdict::Fail => style.paint(row.verdict, &format!("{:>width$}", p + "!")),
        Verdict::Suspect => style.paint(row.verdict, &format!("{:>width$}", p + "?")),
        _ => format!("{:>width$}", p + " "),
    }
}

fn footer(run: &Run) -> String {
    let battery = &run.battery;
    let mut text =
        format!("Battery {}, {} mode, alpha {:?}", battery.name, battery.mode, battery.alpha);
    let seeds: BTreeSet<&str> = run
        .reports
        .iter()
        .filter_map(|report| report.origin.get("seed").map(String::as_str))
        .collect();
    if run.reports.len() > 1 && !seeds.is_empty() {
        let plural = if seeds.len() > 1 { "s" } else { "" };
        text += &format!(", seed{plural} {}", Vec::from_iter(seeds).join(", "));
    }
    text += &format!("; {:.2} s on {}.", run.time.as_secs_f64(), counted(run.threads, "thread"));
    paragraph("", &text)
}
