//! The places of a report's files. All are checked before the run, so that no work is lost.

use super::file::OutputFile;
use super::folder::{Extras, ReportFolder};
use super::{junit, nist, testu01};
use crate::error::{Error, Result};
use crate::report::RunReport;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

type Export = fn(&RunReport, &mut dyn Write) -> io::Result<()>;

/// The files that may be written outside the folder, each with its option.
const SINGLE_FILES: [(&str, Export); 3] = [
    ("<<junit>>", junit::write),
    ("<<nist_report>>", nist::write),
    ("<<testu01_report>>", testu01::write),
];

pub struct Destinations {
    folder: ReportFolder,
    extras: Extras,
    files: Vec<(OutputFile, Export)>,
}

impl Destinations {
    /// `paths` are those of the JUnit, NIST and TestU01 files. None may be a `needed` path.
    pub(super) fn new(
        folder: Option<&Path>,
        extras: &Extras,
        paths: [Option<&Path>; 3],
        needed: impl Iterator<Item = PathBuf>,
    ) -> Result<Self> {
        let asked =
            || SINGLE_FILES.into_iter().zip(paths).filter_map(|(kind, path)| Some((kind, path?)));
        if asked().next().is_some() {
            refuse_to_overwrite(asked().map(|((option, _), path)| (option, path)), needed)?;
        }
        let files = asked().map(|((_, export), path)| Ok((OutputFile::new(path)?, export)));
        Ok(Self {
            folder: ReportFolder::new(folder, extras)?,
            extras: extras.clone(),
            files: files.collect::<Result<_>>()?,
        })
    }

    /// Writes the files, and returns the report's folder.
    pub fn write(&self, run: &RunReport) -> Result<PathBuf> {
        let folder = self.folder.write(run, &self.extras)?;
        self.files.iter().try_for_each(|(file, export)| file.write(|out| export(run, out)))?;
        Ok(folder)
    }
}

fn refuse_to_overwrite<'p>(
    files: impl Iterator<Item = (&'p str, &'p Path)>,
    needed: impl Iterator<Item = PathBuf>,
) -> Result<()> {
    let mut taken: Vec<PathBuf> = needed.map(|path| resolved(&path)).collect();
    // A device such as /dev/stdout can take any number of things.
    for (option, path) in files.filter(|(_, path)| path.is_file() || !path.exists()) {
        let target = resolved(path);
        if taken.contains(&target) {
            return Err(Error::overwrite(format!(
                "{option} would overwrite {}, which this run also reads or writes; give another name",
                path.display()
            )));
        }
        taken.push(target);
    }
    Ok(())
}

/// One spelling for a path that need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let real = |base: &Path| Some(base.canonicalize().ok()?.join(path.strip_prefix(base).ok()?));
    path.ancestors().find_map(real).unwrap_or_else(|| path.clone())
}
