//! The three files that hold a report's data, written and read back.

mod blocks_csv;
mod cells;
mod one_line;
mod packed_sample;
mod run_json;
mod summary_csv;

pub use run_json::FORMAT_VERSION;

use crate::error::{Error, Problem, Result};
use crate::report::RunReport;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

const BLOCKS: &str = "blocks.csv";
const SUMMARY: &str = "summary.csv";
const RECORD: &str = "run.json";

type Exporter = fn(&RunReport, &mut dyn Write) -> io::Result<()>;

/// Each file's name and writer. run.json comes last, as the mark of a complete report.
pub const FILES: [(&str, Exporter); 3] =
    [(BLOCKS, blocks_csv::write), (SUMMARY, summary_csv::write), (RECORD, run_json::write)];

impl RunReport {
    /// Reads a report's folder, from this release or an earlier one. If the folder has no
    /// blocks.csv, the sources have no series. A comparison with a baseline is not saved.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self> {
        let (mut run, path) = (load_summary(folder.as_ref())?, folder.as_ref().join(BLOCKS));
        if path.exists() {
            let file = File::open(&path).map_err(unreadable(&path))?;
            blocks_csv::read(file, &mut run.reports).map_err(damaged(&path))?;
        }
        Ok(run)
    }
}

/// Reads run.json and summary.csv, and no other file.
pub fn load_summary(folder: &Path) -> Result<RunReport> {
    let (record, summary) = (folder.join(RECORD), folder.join(SUMMARY));
    let refuse = |why| Err(Error::Report(Problem::new(format!("{} {why}", folder.display()))));
    if folder.is_dir() && !record.exists() {
        return refuse("is not a report, as it has no run.json; give the folder that a run wrote");
    }
    let json = fs::read(&record).map_err(unreadable(&record))?;
    if run_json::Heading::read(&json).is_some_and(|heading| heading.is_newer()) {
        return refuse("is from a newer rngauge; upgrade to read it");
    }
    let (mut run, details) = run_json::read(&json).map_err(damaged(&record))?;
    let csv = File::open(&summary).map_err(unreadable(&summary))?;
    summary_csv::read(csv, &mut run.reports, &details).map_err(damaged(&summary))?;
    Ok(RunReport { folder: Some(folder.into()), ..run })
}

/// Whether rngauge wrote the run.json in `folder`.
pub fn is_report(folder: &Path) -> bool {
    let json = fs::read(folder.join(RECORD)).unwrap_or_default();
    run_json::Heading::read(&json).is_some_and(|heading| heading.is_ours())
}

fn unreadable(path: &Path) -> impl FnOnce(io::Error) -> Error {
    Error::io(format!("read the report's {}", path.display()))
}

fn damaged<E: Display>(path: &Path) -> impl FnOnce(E) -> Error {
    move |problem| {
        Error::Report(Problem::new(format!(
            "{} is not as rngauge wrote it ({problem}); make the report again",
            path.display()
        )))
    }
}
