//! `--json`: the result for scripts.

use super::Run;
use super::json::FORMAT_VERSION;
use crate::verdict::Row;
use serde_json::{Value, json};
use std::path::Path;

/// The verdicts and rows. A number that JSON cannot hold is `null`.
pub fn render(run: &Run, folder: &Path, status: u8) -> String {
    let source = |report: &super::Report| {
        json!({
            "name": report.name,
            "verdict": report.verdict(),
            "range": report.range.to_string(),
            "outputs_read": report.outputs_read,
            "fingerprint": report.fingerprint,
            "remarks": report.reading.remarks,
            "failed_seeds": report.failed_seeds,
            "rows": report.rows.iter().map(row).collect::<Value>(),
        })
    };
    let result = json!({
        "format_version": FORMAT_VERSION,
        "status": status,
        "verdict": run.reports.iter().map(super::Report::verdict).max(),
        "report": folder.display().to_string(),
        "battery": { "name": run.battery.name, "mode": run.battery.mode, "alpha": run.battery.alpha },
        "sources": run.reports.iter().map(source).collect::<Value>(),
    });
    format!("{result:#}\n")
}

fn row(row: &Row) -> Value {
    json!({
        "test": row.test,
        "params": row.params,
        "statistic": row.statistic,
        "level": row.level,
        "n": row.n,
        "r": row.r,
        "value": row.value(),
        "p_value": row.p_value(),
        "log10_p": row.log10_p(),
        "verdict": row.verdict,
        "note": row.note,
    })
}
