//! The places of a report's files. All are checked before the run, so that no work is lost.

use super::file::OutputFile;
use super::folder::{Extras, ReportFolder};
use super::{junit, nist};
use crate::error::{Error, Result};
use crate::report::RunReport;
use std::path::{Path, PathBuf};

pub struct Destinations {
    folder: ReportFolder,
    extras: Extras,
    junit: Option<OutputFile>,
    nist: Option<OutputFile>,
}

impl Destinations {
    /// Refuses a JUnit or NIST file that is one of the `needed` paths.
    pub(super) fn new(
        folder: Option<&Path>,
        extras: &Extras,
        [junit, nist]: [Option<&Path>; 2],
        needed: impl Iterator<Item = PathBuf>,
    ) -> Result<Self> {
        if junit.or(nist).is_some() {
            refuse_to_overwrite([("<<junit>>", junit), ("<<nist_report>>", nist)], needed)?;
        }
        Ok(Self {
            folder: ReportFolder::new(folder, extras)?,
            extras: extras.clone(),
            junit: junit.map(OutputFile::new).transpose()?,
            nist: nist.map(OutputFile::new).transpose()?,
        })
    }

    /// Writes the files, and returns the report's folder.
    pub fn write(&self, run: &RunReport) -> Result<PathBuf> {
        let folder = self.folder.write(run, &self.extras)?;
        self.junit.iter().try_for_each(|file| file.write(|out| junit::write(run, out)))?;
        self.nist.iter().try_for_each(|file| file.write(|out| nist::write(run, out)))?;
        Ok(folder)
    }
}

fn refuse_to_overwrite(
    files: [(&str, Option<&Path>); 2],
    needed: impl Iterator<Item = PathBuf>,
) -> Result<()> {
    let mut taken: Vec<PathBuf> = needed.map(|path| resolved(&path)).collect();
    for (option, path) in files {
        // A device such as /dev/stdout can take any number of things.
        let Some(path) = path.filter(|path| path.is_file() || !path.exists()) else { continue };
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
