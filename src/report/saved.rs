//! Reads a report folder that an earlier run wrote.

use super::json::FORMAT_VERSION;
use crate::error::{Error, Result};
use crate::verdict::Verdict;
use serde::Deserialize;
use std::fs;
use std::path::Path;

#[derive(Deserialize)]
pub struct Saved {
    pub sources: Vec<SavedSource>,
}

#[derive(Deserialize)]
pub struct SavedSource {
    pub name: String,
    pub outputs_read: u64,
    pub fingerprint: String,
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
    pub verdict: Verdict,
}

impl Saved {
    pub fn load(folder: &Path) -> Result<Self> {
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
        for row in csv::Reader::from_reader(&read("summary.csv")?[..]).deserialize() {
            let row: SavedRow = row.map_err(|error| damaged("summary.csv", &error))?;
            let owner = saved
                .sources
                .iter_mut()
                .find(|source| super::csv::as_text(&source.name) == row.source);
            owner
                .ok_or_else(|| damaged("summary.csv", &"it names a source that run.json lacks"))?
                .rows
                .push(row);
        }
        if saved.sources.iter().any(|source| source.rows.is_empty()) {
            return Err(damaged("summary.csv", &"a source has no rows"));
        }
        Ok(saved)
    }
}
