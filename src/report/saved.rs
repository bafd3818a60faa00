//! Reads a report folder that an earlier run wrote: run.json and summary.csv, and no other file.

use super::Timings;
use super::json::{FORMAT_VERSION, series_name};
use super::packed::PackedSample;
use super::rerun::Rerun;
use super::sample::Sample;
use crate::error::{Error, Result};
use crate::source::Origin;
use crate::spec::{FromValue, Value};
use crate::stream::Range;
use crate::verdict::Verdict;
use serde::{Deserialize, Deserializer, de};
use std::collections::{BTreeMap, HashMap};
use std::f64::consts::LN_10;
use std::fs;
use std::path::Path;

#[derive(Deserialize)]
pub struct Saved {
    pub program_version: String,
    pub battery: SavedBattery,
    pub rerun: Rerun,
    pub sources: Vec<SavedSource>,
    pub threads: usize,
    pub seconds: f64,
}

#[derive(Deserialize)]
pub struct SavedBattery {
    pub name: String,
    pub mode: String,
    pub alpha: f64,
}

#[derive(Deserialize)]
pub struct SavedSource {
    pub name: String,
    pub config: Origin,
    pub format: String,
    #[serde(deserialize_with = "read_range")]
    pub range: Range,
    pub outputs_read: u64,
    pub bytes_read: u64,
    pub fingerprint: String,
    pub remarks: Vec<String>,
    pub verdict: Verdict,
    pub seconds: Timings,
    /// By [`SavedRow::series`].
    #[serde(default)]
    pub p_histograms: BTreeMap<String, Vec<u64>>,
    /// JSON has `null` for −∞.
    log10_evidence: Vec<Option<f64>>,
    #[serde(rename = "sample")]
    packed: Option<PackedSample>,
    #[serde(skip)]
    pub sample: Option<Sample>,
    #[serde(skip)]
    pub rows: Vec<SavedRow>,
}

#[derive(Deserialize)]
pub struct SavedRow {
    source: String,
    pub test: String,
    pub params: String,
    pub statistic: String,
    pub level: String,
    pub value: Option<f64>,
    pub log10_p: Option<f64>,
    pub verdict: Verdict,
    pub note: String,
    /// The evidence against the source, as the logarithm of a p-value.
    #[serde(skip)]
    pub ln_evidence: f64,
}

fn read_range<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Range, D::Error> {
    let size = u128::from_value(&Value::Scalar(String::deserialize(deserializer)?));
    size.ok().and_then(Range::new).ok_or_else(|| de::Error::custom("a range is not from 2 to 2^64"))
}

impl SavedSource {
    pub fn count(&self, verdict: Verdict) -> usize {
        self.rows.iter().filter(|row| row.verdict == verdict).count()
    }

    /// The rows, the most evidence first.
    pub fn worst_first(&self) -> Vec<&SavedRow> {
        let mut rows: Vec<_> = self.rows.iter().collect();
        rows.sort_by(|a, b| a.cmp_evidence(b));
        rows
    }
}

impl SavedRow {
    pub fn is_first_level(&self) -> bool {
        self.level == "first"
    }

    /// The figure of merit of a row that has no p-value.
    pub fn merit(&self) -> Option<f64> {
        self.value.filter(|_| self.log10_p.is_none())
    }

    pub fn series(&self) -> String {
        series_name(&self.test, &self.statistic, &self.params)
    }

    /// Puts the row that says more against its source first.
    pub fn cmp_evidence(&self, other: &Self) -> std::cmp::Ordering {
        // A failed figure of merit has no size to compare with a p-value's.
        let size = |row: &Self| row.merit().unwrap_or(row.ln_evidence);
        other.verdict.cmp(&self.verdict).then(size(self).total_cmp(&size(other)))
    }
}

impl Saved {
    pub fn load(folder: &Path) -> Result<Self> {
        if folder.is_dir() && !folder.join("run.json").exists() {
            return Err(Error::invalid(format!(
                "{} is not a report, as it has no run.json; give the folder that `run` or `merge` wrote",
                folder.display()
            )));
        }
        let read = |name| {
            let path = folder.join(name);
            fs::read(&path).map_err(Error::io(format!("read the report's {}", path.display())))
        };
        let damaged = |name: &str, problem: &dyn std::fmt::Display| {
            let path = folder.join(name);
            Error::invalid(format!(
                "{} is not as rngauge wrote it ({problem}); make the report again",
                path.display()
            ))
        };
        let record: serde_json::Value = serde_json::from_slice(&read("run.json")?)
            .map_err(|error| damaged("run.json", &error))?;
        if record["format_version"].as_u64().is_some_and(|version| version > FORMAT_VERSION.into())
        {
            return Err(Error::invalid(format!(
                "{} is from a newer rngauge; upgrade to read it",
                folder.display()
            )));
        }
        let mut saved = Self::deserialize(record).map_err(|error| damaged("run.json", &error))?;
        let mut owners: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, source) in saved.sources.iter().enumerate() {
            owners.entry(super::text::as_text(&source.name).into()).or_default().push(index);
        }
        for row in csv::Reader::from_reader(&read("summary.csv")?[..]).deserialize() {
            let row: SavedRow = row.map_err(|error| damaged("summary.csv", &error))?;
            // `=a` and `'=a` are spelled alike here, and then their order tells them apart.
            let has_room = |&&index: &&usize| {
                saved.sources[index].rows.len() < saved.sources[index].log10_evidence.len()
            };
            let owner = owners.get(&row.source).and_then(|owners| owners.iter().find(has_room));
            let owner =
                owner.ok_or_else(|| damaged("summary.csv", &"it has a row that run.json lacks"))?;
            let source = &mut saved.sources[*owner];
            let log10 = source.log10_evidence[source.rows.len()].unwrap_or(f64::NEG_INFINITY);
            source.rows.push(SavedRow { ln_evidence: log10 * LN_10, ..row });
        }
        for source in &mut saved.sources {
            if source.rows.len() < source.log10_evidence.len().max(1) {
                return Err(damaged("summary.csv", &"a source lacks rows"));
            }
            if let Some(packed) = source.packed.take() {
                let sample = packed.unpack(source.range);
                source.sample =
                    Some(sample.ok_or_else(|| damaged("run.json", &"a sample is damaged"))?);
            }
        }
        Ok(saved)
    }
}
