//! run.json: what was run, on what, and how long it took.

use super::one_line::OneLine;
use super::packed_sample::PackedSample;
use crate::catalog::Mode;
use crate::report::{
    AmountRead, BatteryRecord, Criteria, Flaw, Look, Report, Rerun, RunReport, Timings,
};
use crate::source::Origin;
use crate::spec::number;
use crate::stream::{Notice, Portrait, Range};
use crate::verdict::{KeptFacts, Real, Row, Verdict};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::error::Error;
use std::io::{self, Write};

/// The version of the report folder's format.
pub const FORMAT_VERSION: u32 = 1;

const PROGRAM: &str = env!("CARGO_PKG_NAME");
/// The `format` of a built-in generator.
const NO_FORMAT: &str = "generator";

/// The keys that every format has.
#[derive(Deserialize)]
pub struct Heading {
    program: Option<String>,
    format_version: Option<u64>,
}

impl Heading {
    pub fn read(json: &[u8]) -> Option<Self> {
        serde_json::from_slice(json).ok()
    }

    pub fn is_ours(&self) -> bool {
        self.program.as_deref() == Some(PROGRAM)
    }

    pub fn is_newer(&self) -> bool {
        self.format_version > Some(FORMAT_VERSION.into())
    }
}

#[derive(Serialize, Deserialize)]
struct RunRecord {
    program: String,
    format_version: u32,
    program_version: String,
    battery: Box<RawValue>,
    rerun: RerunRecord,
    sources: Vec<SourceRecord>,
    threads: usize,
    seconds: f64,
}

#[derive(Serialize, Deserialize)]
struct RerunRecord {
    battery: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    command_folder: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_consecutive: bool,
}

#[derive(Serialize, Deserialize)]
struct SourceRecord {
    name: String,
    config: Origin,
    format: String,
    range: String,
    outputs_read: u64,
    bytes_read: u64,
    fingerprint: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_of_cells: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tests_read: Vec<OneLine<AmountRead>>,
    remarks: Vec<String>,
    /// The same with their options marked, if they name any.
    #[serde(skip_serializing_if = "Option::is_none")]
    marked_remarks: Option<Vec<String>>,
    verdict: Verdict,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    diagnosis: Vec<OneLine<Flaw>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fails_from_bytes: Option<u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    looks: Vec<OneLine<Look>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failed_seeds: Option<OneLine<Vec<u64>>>,
    seconds: Timings,
    /// `None` stands for −∞.
    log10_evidence: OneLine<Vec<Option<f64>>>,
    #[serde(default)]
    log10_complement: OneLine<Vec<Real>>,
    #[serde(default)]
    row_facts: OneLine<Vec<KeptFacts>>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    p_histograms: BTreeMap<String, OneLine<Vec<u64>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<PackedSample>,
    #[serde(skip_serializing_if = "Option::is_none")]
    portrait: Option<OneLine<Portrait>>,
}

/// What run.json holds of a source's rows, in the order of summary.csv.
pub struct RowDetails {
    pub evidence: Vec<Real>,
    /// These two are empty in a report that does not have them.
    pub complements: Vec<Real>,
    pub facts: Vec<KeptFacts>,
}

pub fn write(run: &RunReport, out: &mut dyn Write) -> io::Result<()> {
    let Rerun { battery, command_folder, is_consecutive } = run.rerun.clone();
    let record = RunRecord {
        program: PROGRAM.into(),
        format_version: FORMAT_VERSION,
        program_version: run.program_version.clone(),
        battery: RawValue::from_string(run.battery.definition.replace('\n', "\n  "))?,
        rerun: RerunRecord { battery, command_folder, is_consecutive },
        sources: run.reports.iter().map(SourceRecord::of).collect(),
        threads: run.threads,
        seconds: run.seconds,
    };
    serde_json::to_writer_pretty(&mut *out, &record)?;
    writeln!(out)
}

/// The run, whose reports lack their rows and series.
pub fn read(json: &[u8]) -> Result<(RunReport, Vec<RowDetails>), Box<dyn Error>> {
    #[derive(Deserialize)]
    struct BatteryHeading {
        name: String,
        mode: Mode,
        alpha: f64,
    }
    let record: RunRecord = serde_json::from_slice(json)?;
    let definition = record.battery.get().replace("\n  ", "\n");
    let BatteryHeading { name, mode, alpha } = serde_json::from_slice(definition.as_bytes())?;
    let RerunRecord { battery, command_folder, is_consecutive } = record.rerun;
    let (reports, details) =
        record.sources.into_iter().map(SourceRecord::into_report).collect::<Result<_, _>>()?;
    let run = RunReport {
        program_version: record.program_version,
        battery: BatteryRecord { name, mode, alpha, definition },
        rerun: Rerun { battery, command_folder, is_consecutive },
        reports,
        threads: record.threads,
        seconds: record.seconds,
        criteria: Criteria::default(),
        was_interrupted: false,
        folder: None,
    };
    Ok((run, details))
}

impl SourceRecord {
    fn of(report: &Report) -> Self {
        let evidence = |row: &Row| Some(row.log10_evidence()).filter(|log10| log10.is_finite());
        let remarks = Vec::from_iter(report.notices.iter().map(Notice::to_string));
        let marked = Vec::from_iter(report.notices.iter().map(Notice::saved));
        let histograms = report.p_histograms.clone().into_iter();
        Self {
            name: report.name.clone(),
            config: report.origin.clone(),
            format: report.format.as_deref().unwrap_or(NO_FORMAT).into(),
            range: report.range.to_string(),
            outputs_read: report.outputs_read,
            bytes_read: report.bytes_read,
            fingerprint: report.fingerprint.clone(),
            is_of_cells: report.is_of_cells,
            tests_read: report.tests_read.iter().cloned().map(OneLine).collect(),
            marked_remarks: Some(marked).filter(|marked| *marked != remarks),
            remarks,
            verdict: report.verdict(),
            diagnosis: report.diagnosis.iter().cloned().map(OneLine).collect(),
            fails_from_bytes: report.fails_from_bytes,
            looks: report.looks.iter().copied().map(OneLine).collect(),
            failed_seeds: report.origin.seeds.map(|_| OneLine(report.failed_seeds.clone())),
            seconds: report.timings.clone(),
            log10_evidence: OneLine(report.rows.iter().map(evidence).collect()),
            log10_complement: OneLine(report.rows.iter().map(|row| row.log10_complement).collect()),
            row_facts: OneLine(report.rows.iter().map(|row| row.facts.clone()).collect()),
            p_histograms: histograms.map(|(name, counts)| (name, OneLine(counts))).collect(),
            sample: report.sample.as_ref().map(|sample| PackedSample::new(sample, report.range)),
            portrait: report.portrait.clone().map(OneLine),
        }
    }

    fn into_report(self) -> Result<(Report, RowDetails), &'static str> {
        let range = number::unsigned(&self.range, "2^64").ok().and_then(Range::new);
        let range = range.ok_or("a range is not from 2 to 2^64")?;
        let sample = self.sample.map(|packed| packed.unpack(range).ok_or("a sample is damaged"));
        let remarks = self.marked_remarks.unwrap_or(self.remarks);
        let report = Report {
            name: self.name,
            origin: self.config,
            format: Some(self.format).filter(|format| format != NO_FORMAT),
            notices: remarks.iter().map(|text| Notice::from_saved(text)).collect(),
            range,
            outputs_read: self.outputs_read,
            bytes_read: self.bytes_read,
            fingerprint: self.fingerprint,
            is_of_cells: self.is_of_cells,
            other_fingerprint: None,
            tests_read: self.tests_read.into_iter().map(|amount| amount.0).collect(),
            rows: Vec::new(),
            series: Vec::new(),
            p_histograms: self
                .p_histograms
                .into_iter()
                .map(|(name, bins)| (name, bins.0))
                .collect(),
            sample: sample.transpose()?,
            portrait: self.portrait.map(|portrait| portrait.0),
            timings: self.seconds,
            failed_seeds: self.failed_seeds.unwrap_or_default().0,
            comparison: None,
            diagnosis: self.diagnosis.into_iter().map(|flaw| flaw.0).collect(),
            fails_from_bytes: self.fails_from_bytes,
            looks: self.looks.into_iter().map(|look| look.0).collect(),
        };
        let evidence = self.log10_evidence.0.into_iter();
        let evidence = evidence.map(|log10| Real(log10.unwrap_or(f64::NEG_INFINITY))).collect();
        Ok((
            report,
            RowDetails { evidence, complements: self.log10_complement.0, facts: self.row_facts.0 },
        ))
    }
}
