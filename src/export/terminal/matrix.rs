//! The table of several sources.

use super::style::TextStyle;
use crate::export::numbers::short_evidence;
use crate::export::text::{COLUMNS, fit, paragraph, printable};
use crate::report::RunReport;
use crate::verdict::{Row, Verdict};
use unicode_width::UnicodeWidthStr;

/// The widest that the column of source names gets.
const NAME_COLUMNS: usize = 26;
/// A p-value and its mark.
const CELL_COLUMNS: usize = 9;

/// The source × test table, in as many panels as 80 columns require.
pub fn render(run: &RunReport, style: TextStyle) -> String {
    let (reports, tests) = (&run.reports, run.tests(|_| true));
    let longest_name = reports.iter().map(|report| printable(&report.name).width()).max();
    let name_width = longest_name.unwrap_or(0).clamp("source".len(), NAME_COLUMNS);
    let widths: Vec<usize> = tests.iter().map(|test| CELL_COLUMNS.max(test.width() + 2)).collect();
    let mut out = String::new();
    let mut first = 0;
    while first < widths.len() {
        let room = COLUMNS - name_width - " verdict".len();
        let fits = |&end: &usize| widths[first..end].iter().sum::<usize>() <= room;
        let end = (first + 1..=widths.len()).take_while(fits).last().unwrap_or(first + 1);
        let heading = |column: usize| format!("{:>1$} ", tests[column], widths[column] - 1);
        let headings: String = (first..end).map(heading).collect();
        out += &format!("{} verdict{}\n", fit("source", name_width), headings.trim_end());
        for report in reports {
            let worst = |column: usize| report.worst_of(|row| row.test == tests[column]);
            let cells: String =
                (first..end).map(|column| cell(worst(column), widths[column], style)).collect();
            let (name, badge) = (fit(&report.name, name_width), style.badge(report.verdict()));
            out += &format!("{name} {badge}{}\n", cells.trim_end());
        }
        out.push('\n');
        first = end;
    }
    out + &paragraph(
        "",
        &style.spell(
            "A cell is the test's smallest p-value, counting both tails: ! fails, ? is suspect, \
         - was skipped. Verdicts allow for the number of rows; <<verbose>> lists them.",
        ),
    )
}

fn cell(row: Option<&Row>, width: usize, style: TextStyle) -> String {
    let Some(row) = row else { return format!("{:>width$}", "- ") };
    let p = short_evidence(row);
    match row.verdict {
        Verdict::Fail => style.paint(row.verdict, &format!("{:>width$}", p + "!")),
        Verdict::Suspect => style.paint(row.verdict, &format!("{:>width$}", p + "?")),
        _ => format!("{:>width$}", p + " "),
    }
}
