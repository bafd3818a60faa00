//! The result for scripts.

use super::saved::FORMAT_VERSION;
use crate::report::{Report, RunReport};
use crate::stream::Notice;
use crate::verdict::Row;
use serde_json::{Value, json};

impl RunReport {
    /// The status, verdicts and rows as one JSON object. A number that JSON cannot hold is `null`.
    pub fn to_json(&self) -> String {
        let battery = &self.battery;
        let result = json!({
            "format_version": FORMAT_VERSION,
            "status": self.status().exit_code(),
            "verdict": self.verdict(),
            "report": self.folder().map(|folder| folder.display().to_string()),
            "battery": { "name": battery.name, "mode": battery.mode, "alpha": battery.alpha },
            "sources": self.reports.iter().map(source).collect::<Value>(),
        });
        format!("{result:#}\n")
    }
}

fn source(report: &Report) -> Value {
    json!({
        "name": report.name,
        "verdict": report.verdict(),
        "range": report.range.to_string(),
        "outputs_read": report.outputs_read,
        "fingerprint": report.fingerprint,
        "remarks": report.notices.iter().map(Notice::to_string).collect::<Value>(),
        "failed_seeds": report.failed_seeds,
        "rows": report.rows.iter().map(row).collect::<Value>(),
    })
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
