//! run.json: what was run, on what, and how long it took.

use super::folder::Exporter;
use super::packed::PackedSample;
use super::rerun::Rerun;
use super::{Report, Run, Timings};
use crate::battery::Battery;
use crate::source::Origin;
use crate::verdict::{self, Row, Verdict};
use serde::{Deserialize, Serialize, Serializer, ser};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::f64::consts::LN_10;
use std::io::{self, Write};

/// The version of the report folder's format.
pub const FORMAT_VERSION: u32 = 1;

/// This many sources keep a sample, those with the worst verdicts first.
pub const MOST_SAMPLES: usize = 32;
const P_VALUE_BINS: usize = 10;

pub struct RunJson;

/// A list that stays on one line of the indented file.
#[derive(Default, Deserialize)]
#[serde(transparent)]
pub struct OneLine<T>(pub T);

impl<T: Serialize> Serialize for OneLine<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::value::to_raw_value(&self.0).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

/// Names one statistic of one test, whose second-level rows share a histogram.
pub fn series_name(test: &str, statistic: &str, params: &str) -> String {
    let words = [test, statistic, params].into_iter().filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

#[derive(Serialize)]
struct Record<'a> {
    program: &'static str,
    format_version: u32,
    program_version: &'static str,
    battery: &'a Battery,
    rerun: &'a Rerun,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    failed_seeds: Option<OneLine<&'a [u64]>>,
    seconds: &'a Timings,
    log10_evidence: OneLine<Vec<f64>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    p_histograms: BTreeMap<String, OneLine<Vec<u64>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<PackedSample>,
}

impl<'a> From<&'a Report> for SourceRecord<'a> {
    fn from(report: &'a Report) -> Self {
        let log10_evidence = |row: &Row| row.ln_evidence() / LN_10 + 0.0;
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
            failed_seeds: report.origin.get("seeds").map(|_| OneLine(&report.failed_seeds[..])),
            seconds: &report.timings,
            log10_evidence: OneLine(report.rows.iter().map(log10_evidence).collect()),
            p_histograms: p_histograms(report),
            sample: None,
        }
    }
}

fn p_histograms(report: &Report) -> BTreeMap<String, OneLine<Vec<u64>>> {
    let repeated = report.series.iter().filter(|series| series.blocks.len() > 1);
    repeated
        .map(|series| {
            let p_values = series.blocks.iter().flatten().filter_map(|score| score.p_value());
            let p_values = p_values.map(|p| p.p()).filter(|p| !p.is_nan());
            let name = series_name(series.test, &series.statistic, &series.params);
            (name, OneLine(verdict::histogram(p_values, P_VALUE_BINS)))
        })
        .collect()
}

fn source_records(reports: &[Report]) -> Vec<SourceRecord<'_>> {
    let mut records: Vec<_> = reports.iter().map(SourceRecord::from).collect();
    let mut worst_first: Vec<_> = records.iter_mut().zip(reports).collect();
    worst_first.sort_by_key(|(record, _)| Reverse(record.verdict));
    for (record, report) in worst_first.into_iter().take(MOST_SAMPLES) {
        record.sample = Some(PackedSample::new(&report.sample, report.range));
    }
    records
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
            rerun: &run.rerun,
            sources: source_records(&run.reports),
            threads: run.threads,
            seconds: run.time.as_secs_f64(),
        };
        serde_json::to_writer_pretty(&mut *out, &record)?;
        writeln!(out)
    }
}
