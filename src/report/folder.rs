//! The report folder, which is written whole or not at all.

use super::file::{stage_near, write_file};
use super::saved::Saved;
use super::tables::TableFormat;
use super::{Run, csv, json, page, plots};
use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// Where runs write when no folder is given.
const DEFAULT_PARENT: &str = "reports";

pub const PAGE: &str = "report.html";

/// The files that are written only on request.
#[derive(Clone, clap::Args)]
pub struct Extras {
    /// Also write the source × test matrix in these formats
    #[arg(long, value_name = "md,latex,csv", value_delimiter = ',', hide_possible_values = true)]
    tables: Vec<TableFormat>,
    /// Also write each figure as an SVG file under plots/
    #[arg(long)]
    plots: bool,
}

impl Extras {
    /// What they add to the top of a report's folder.
    fn names(&self) -> impl Iterator<Item = &'static str> {
        self.tables().map(TableFormat::file_name).chain(self.plots.then_some(plots::FOLDER))
    }

    fn tables(&self) -> impl Iterator<Item = TableFormat> {
        TableFormat::ALL.into_iter().filter(|table| self.tables.contains(table))
    }

    /// Each file's name and content.
    fn files<'a>(&'a self, saved: &'a Saved) -> impl Iterator<Item = (String, String)> {
        let tables = self.tables().map(|table| (table.file_name().into(), table.render(saved)));
        tables.chain(self.plots.then(|| plots::files(saved)).into_iter().flatten())
    }
}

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
    pub fn new(given: Option<&Path>, battery_name: &str, extras: &Extras) -> Result<Self> {
        let stem = plain_name(battery_name);
        // A trailing `/.` could not be renamed onto.
        let given: Option<PathBuf> = given.map(|path| path.components().collect());
        let destination = given.clone().map_or(Self::Numbered { stem }, Self::Given);
        if let Some(path) = &given {
            if let Some(link) = path.ancestors().find(|path| path.is_symlink() && !path.exists()) {
                return Err(Error::invalid(format!(
                    "{} is a link to nothing; mend it, or choose another --out",
                    link.display()
                )));
            }
            refuse_foreign_files(path, extras)?;
        }
        destination.stage()?;
        Ok(destination)
    }

    /// Writes the report and returns its folder.
    pub fn write(&self, run: &Run, extras: &Extras) -> Result<PathBuf> {
        let staging = self.stage()?;
        let fresh = staging.path().join("report");
        let names = write_files(run, extras, &fresh).map_err(self.failure())?;
        match self {
            Self::Given(path) => move_into(&fresh, path, &names).map(|()| path.clone()),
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

/// A name that is safe in a path.
pub fn plain_name(name: &str) -> String {
    name.chars().take(40).map(|c| if c.is_alphanumeric() || c == '_' { c } else { '-' }).collect()
}

/// The folder of a report, and all that is written at its top.
pub fn paths(folder: &Path, extras: &Extras) -> impl Iterator<Item = PathBuf> {
    contents(folder, extras).chain([folder.into()])
}

fn contents(folder: &Path, extras: &Extras) -> impl Iterator<Item = PathBuf> {
    let names = EXPORTERS.into_iter().map(Exporter::file_name).chain([PAGE]);
    names.chain(extras.names()).map(|name| folder.join(name))
}

/// Refuses to overwrite files that have a report's names but are no report of ours.
fn refuse_foreign_files(folder: &Path, extras: &Extras) -> Result<()> {
    let record = File::open(folder.join(json::RunJson.file_name())).map(io::BufReader::new);
    let record: Option<serde_json::Value> =
        record.ok().and_then(|file| serde_json::from_reader(file).ok());
    let is_ours = record.is_some_and(|record| record["program"] == env!("CARGO_PKG_NAME"));
    let is_misshapen = |path: &Path| path.is_dir() != path.ends_with(plots::FOLDER);
    match contents(folder, extras).find(|path| path.exists() && (!is_ours || is_misshapen(path))) {
        Some(path) => Err(Error::invalid(format!(
            "{} exists and is not part of an rngauge report; move it, or choose another --out",
            path.display()
        ))),
        None => Ok(()),
    }
}

/// Writes into the new `folder`, and returns the files' names, run.json's last.
fn write_files(run: &Run, extras: &Extras, folder: &Path) -> io::Result<Vec<String>> {
    fs::create_dir(folder)?;
    for exporter in EXPORTERS {
        write_file(&folder.join(exporter.file_name()), |out| exporter.export(run, out))?;
    }
    // What is for people comes from the saved files, exactly as `rngauge report` makes it.
    let saved = Saved::load(folder).map_err(io::Error::other)?;
    let mut names = write_for_people(&saved, extras, folder)?;
    names.extend(EXPORTERS.map(|exporter| exporter.file_name().to_owned()));
    Ok(names)
}

fn write_for_people(saved: &Saved, extras: &Extras, folder: &Path) -> io::Result<Vec<String>> {
    let write = |(name, text): (String, String)| {
        let path = folder.join(&name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text).map(|()| name)
    };
    let page = (PAGE.to_owned(), page::render(saved));
    [page].into_iter().chain(extras.files(saved)).map(write).collect()
}

/// Writes the page and `extras` of the report in `folder` again, and returns the files' names.
pub fn rewrite(folder: &Path, extras: &Extras) -> Result<Vec<String>> {
    let saved = Saved::load(folder)?;
    refuse_foreign_files(folder, extras)?;
    let write = || {
        let staging = stage_near(folder)?;
        let names = write_for_people(&saved, extras, staging.path())?;
        move_files(staging.path(), folder, &names).map(|()| names)
    };
    write().map_err(Error::io(format!("write to {}", folder.display())))
}

fn move_into(fresh: &Path, target: &Path, names: &[String]) -> io::Result<()> {
    if !target.exists() {
        fs::create_dir_all(target.parent().unwrap_or(target))?;
        return fs::rename(fresh, target);
    }
    remove_stale_extras(target);
    move_files(fresh, target, names)
}

fn move_files(fresh: &Path, target: &Path, names: &[String]) -> io::Result<()> {
    names.iter().try_for_each(|name| {
        let path = target.join(name);
        fs::create_dir_all(path.parent().unwrap_or(target))?;
        fs::rename(fresh.join(name), path)
    })
}

/// Removes the earlier report's tables and plots, except any that were edited since.
fn remove_stale_extras(folder: &Path) {
    let tables =
        TableFormat::ALL.into_iter().filter(|table| folder.join(table.file_name()).exists());
    let earlier = Extras { tables: tables.collect(), plots: folder.join(plots::FOLDER).exists() };
    if earlier.names().next().is_none() {
        return;
    }
    for (name, text) in Saved::load(folder).iter().flat_map(|saved| earlier.files(saved)) {
        let path = folder.join(name);
        if fs::read(&path).is_ok_and(|found| found == text.as_bytes()) {
            // A file that stays is no reason to lose the new report.
            let _ = fs::remove_file(path);
        }
    }
    let _ = fs::remove_dir(folder.join(plots::FOLDER));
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
