//! run.json: what was run, on what, and how long it took.

use super::folder::Exporter;
use super::{Report, Run, Timings};
use crate::battery::Battery;
use crate::source::Origin;
use crate::verdict::Verdict;
use serde::Serialize;
use std::io::{self, Write};

/// The version of the report folder's format.
pub const FORMAT_VERSION: u32 = 1;

pub struct RunJson;

#[derive(Serialize)]
struct Record<'a> {
    program: &'static str,
    format_version: u32,
    program_version: &'static str,
    battery: &'a Battery,
    sources: Vec<SourceRecord<'a>>,
    threads: usize,
    seconds: f64,
}

#[derive(Serialize)]
struct SourceRecord<'a> {
    name: &'a str,
    config: &'a Origin,
    format: &'a str,
    range: String,
    outputs_read: u64,
    bytes_read: u64,
    fingerprint: &'a str,
    remarks: &'a [String],
    verdict: Verdict,
    seconds: &'a Timings,
}

impl<'a> From<&'a Report> for SourceRecord<'a> {
    fn from(report: &'a Report) -> Self {
        Self {
            name: &report.name,
            config: &report.origin,
            format: report.reading.format.as_deref().unwrap_or("generator"),
            range: report.range.to_string(),
            outputs_read: report.outputs_read,
            bytes_read: report.bytes_read,
            fingerprint: &report.fingerprint,
            remarks: &report.reading.remarks,
            verdict: report.verdict(),
            seconds: &report.timings,
        }
    }
}

impl Exporter for RunJson {
    fn file_name(&self) -> &str {
        "run.json"
    }

    fn export(&self, run: &Run, out: &mut dyn Write) -> io::Result<()> {
        let record = Record {
            program: env!("CARGO_PKG_NAME"),
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION"),
            battery: &run.battery,
            sources: run.reports.iter().map(SourceRecord::from).collect(),
            threads: run.threads,
            seconds: run.time.as_secs_f64(),
        };
        serde_json::to_writer_pretty(&mut *out, &record)?;
        writeln!(out)
    }
}
