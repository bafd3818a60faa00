//! The summary that ends a TestU01 run: the statistics whose p-value is outside [0.001, 0.999].

use super::text::printable;
use crate::report::{Report, RunReport};
use crate::verdict::{Row, Verdict};
use std::io::{self, Write};

/// log₁₀ of the distance from 0 or 1 within which a p-value is listed.
const LOG10_LISTED: f64 = -3.0;
const NAME_COLUMNS: usize = 44;

pub fn write(run: &RunReport, out: &mut dyn Write) -> io::Result<()> {
    run.reports.iter().try_for_each(|report| write_source(run, report, out))
}

fn write_source(run: &RunReport, report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = report.rows.iter().zip(1..);
    let listed: Vec<String> = rows.filter_map(|(row, place)| line(row, place)).collect();
    let (tested, skipped) = (report.rows.len(), report.count(Verdict::Skipped));
    let seed = report.origin.seed.map(|seed| format!(", seed {seed}")).unwrap_or_default();
    writeln!(out, "========= Summary results of {} =========\n", printable(&run.battery.name))?;
    writeln!(out, " Version:          rngauge {}, {} mode", run.program_version, run.battery.mode)?;
    writeln!(out, " Generator:        {}{seed}", printable(&report.name))?;
    writeln!(out, " Number of statistics:  {}", tested - skipped)?;
    if skipped > 0 {
        writeln!(out, " Rows skipped:     {skipped}")?;
    }
    writeln!(out, " Time:             {:.2} s", report.timings.total)?;
    writeln!(out, " Verdict:          {}", report.verdict())?;
    for notice in &report.notices {
        writeln!(out, " {}", printable(notice.text()))?;
    }
    if listed.is_empty() {
        return writeln!(out, "\n No p-value is outside [0.001, 0.999].\n");
    }
    let rule = "-".repeat(NAME_COLUMNS + 18);
    writeln!(out, "\n These p-values are outside [0.001, 0.999]; eps is less than 1e-300.\n")?;
    writeln!(out, "       {:<NAME_COLUMNS$} p-value\n {rule}", "Test")?;
    writeln!(out, "{}\n {rule}\n All other p-values are inside.\n", listed.join("\n"))
}

/// A row with no number of its own is known by its `place`.
fn line(row: &Row, place: u32) -> Option<String> {
    let p = match (row.log10_p()?, row.log10_complement.0) {
        (log10, _) if log10.is_nan() => "no number".into(),
        (log10, _) if log10 < LOG10_LISTED => small(log10),
        (_, log10) if log10 < LOG10_LISTED => format!("1 - {}", small(log10)),
        _ => return None,
    };
    let (number, name) = row.facts().alias.clone().unwrap_or_else(|| (place, row.title()));
    Some(format!(" {number:>3}   {:<NAME_COLUMNS$} {p}", printable(&name)))
}

fn small(log10: f64) -> String {
    if log10 < -300.0 { "eps".into() } else { format!("{:.1e}", libm::exp10(log10)) }
}
