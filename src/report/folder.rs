//! The report folder, which is written whole or not at all.

use super::file::{stage_near, write_file};
use super::{Run, csv, json};
use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// Where runs write when no folder is given.
const DEFAULT_PARENT: &str = "reports";

/// One file of a report.
pub trait Exporter {
    fn file_name(&self) -> &str;
    fn export(&self, run: &Run, out: &mut dyn Write) -> io::Result<()>;
}

/// run.json comes last, as the mark of a complete report.
const EXPORTERS: [&dyn Exporter; 3] = [&csv::Blocks, &csv::Summary, &json::RunJson];

/// A place for a report, checked before the run so that no work is lost at its end.
pub enum Destination {
    /// This folder. An earlier report in it is replaced, and other files are kept.
    Given(PathBuf),
    /// A new folder under `reports/`, named after the battery and numbered.
    Numbered { stem: String },
}

impl Destination {
    pub fn new(given: Option<&Path>, battery_name: &str) -> Result<Self> {
        let is_plain = |c: char| c.is_alphanumeric() || c == '_';
        let stem =
            battery_name.chars().take(40).map(|c| if is_plain(c) { c } else { '-' }).collect();
        let destination = given.map_or(Self::Numbered { stem }, |path| Self::Given(path.into()));
        if let Some(path) = given {
            refuse_foreign_files(path)?;
        }
        destination.stage()?;
        Ok(destination)
    }

    /// Writes the report and returns its folder.
    pub fn write(&self, run: &Run) -> Result<PathBuf> {
        let staging = self.stage()?;
        let fresh = staging.path().join("report");
        write_files(run, &fresh).map_err(self.failure())?;
        match self {
            Self::Given(path) => move_into(&fresh, path).map(|()| path.clone()),
            Self::Numbered { stem } => move_to_numbered(&fresh, stem),
        }
        .map_err(self.failure())
    }

    fn folder(&self) -> &Path {
        match self {
            Self::Given(path) => path,
            Self::Numbered { .. } => Path::new(DEFAULT_PARENT),
        }
    }

    fn stage(&self) -> Result<TempDir> {
        stage_near(self.folder()).map_err(self.failure())
    }

    fn failure(&self) -> impl FnOnce(io::Error) -> Error {
        Error::io(format!(
            "write the report to {} (choose another place with --out)",
            self.folder().display()
        ))
    }
}

/// Refuses to overwrite files that have a report's names but are no report of ours.
fn refuse_foreign_files(folder: &Path) -> Result<()> {
    let record = File::open(folder.join(json::RunJson.file_name())).map(io::BufReader::new);
    let record: Option<serde_json::Value> =
        record.ok().and_then(|file| serde_json::from_reader(file).ok());
    let is_ours = record.is_some_and(|record| record["program"] == env!("CARGO_PKG_NAME"));
    let mut paths = EXPORTERS.iter().map(|exporter| folder.join(exporter.file_name()));
    match paths.find(|path| path.is_dir() || (path.exists() && !is_ours)) {
        Some(path) => Err(Error::invalid(format!(
            "{} exists and is not part of an rngauge report; move it, or choose another --out",
            path.display()
        ))),
        None => Ok(()),
    }
}

fn write_files(run: &Run, folder: &Path) -> io::Result<()> {
    fs::create_dir(folder)?;
    EXPORTERS.iter().try_for_each(|exporter| {
        write_file(&folder.join(exporter.file_name()), |out| exporter.export(run, out))
    })
}

fn move_into(fresh: &Path, target: &Path) -> io::Result<()> {
    if !target.exists() {
        fs::create_dir_all(target.parent().unwrap_or(target))?;
        return fs::rename(fresh, target);
    }
    let mut names = EXPORTERS.iter().map(|exporter| exporter.file_name());
    names.try_for_each(|name| fs::rename(fresh.join(name), target.join(name)))
}

fn move_to_numbered(fresh: &Path, stem: &str) -> io::Result<PathBuf> {
    fs::create_dir_all(DEFAULT_PARENT)?;
    let mut number = 0;
    loop {
        number += 1;
        let target = Path::new(DEFAULT_PARENT).join(format!("{stem}-{number:03}"));
        // A rename onto another run's folder fails, so concurrent runs cannot collide.
        match (!target.exists()).then(|| fs::rename(fresh, &target)) {
            Some(Ok(())) => return Ok(target),
            Some(Err(error)) if !target.exists() => return Err(error),
            _ => {}
        }
    }
}
