//! Writes and prints the results of a run.

use super::arguments::ResultFlags;
use super::conclusion;
use crate::battery::Battery;
use crate::cli::{Status, interrupt, print};
use crate::error::{Error, Result};
use crate::report::file::OutputFile;
use crate::report::folder::{self, Destination};
use crate::report::junit::Junit;
use crate::report::saved::Saved;
use crate::report::terminal::{self, Style};
use crate::report::text::{paragraph, printable};
use crate::report::{Run, baseline, nist, result_json};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

/// Where the results go. All is checked before the run, so that no work is lost at its end.
pub struct Outputs<'a> {
    flags: &'a ResultFlags,
    baseline: Option<Saved>,
    folder: Destination,
    junit: Option<OutputFile>,
    nist: Option<OutputFile>,
}

impl<'a> Outputs<'a> {
    pub fn prepare(flags: &'a ResultFlags, battery: &Battery) -> Result<Self> {
        let report = flags.out.iter().flat_map(|out| folder::paths(out, &flags.extras));
        let baseline = flags.baseline.iter().flat_map(|old| folder::paths(old, &flags.extras));
        refuse_to_overwrite(flags, report.chain(baseline))?;
        Ok(Self {
            flags,
            baseline: flags.baseline.as_deref().map(Saved::load).transpose()?,
            folder: Destination::new(flags.out.as_deref(), &battery.name, &flags.extras)?,
            nist: flags.nist_report.as_deref().map(OutputFile::new).transpose()?,
            junit: flags.junit.as_deref().map(OutputFile::new).transpose()?,
        })
    }

    pub fn deliver(&self, run: &Run) -> Result<Status> {
        let flags = self.flags;
        let comparisons =
            self.baseline.as_ref().map(|saved| baseline::compare(run, saved)).unwrap_or_default();
        let junit = Junit {
            comparisons: &comparisons,
            expect_same_stream: flags.expect_same_stream,
            strict: flags.strict,
        };
        let written = interrupt::uninterrupted(|| {
            let folder = self.folder.write(run, &flags.extras)?;
            self.junit.iter().try_for_each(|file| file.write(|out| junit.export(run, out)))?;
            self.nist.iter().try_for_each(|file| file.write(|out| nist::export(run, out)))?;
            Ok::<_, Error>(folder)
        });
        let (mut status, reason) = conclusion::conclude(&run.reports, &comparisons, flags);
        if status == Status::Success && interrupt::is_requested() {
            status = Status::Interrupted;
        }
        if flags.json {
            return print(&result_json::render(run, &written?, status as u8)).map(|()| status);
        }
        // The verdicts are shown even when the disk is full.
        print(&terminal::render(run, style(flags.verbose)))?;
        if self.nist.is_some() || run.battery.name == "nist" {
            let plain = run.reports.iter().filter(|report| !report.origin.contains_key("seeds"));
            print(&plain.map(nist::explain_stars).collect::<String>())?;
        }
        comparisons.iter().try_for_each(|comparison| print(&comparison.render()))?;
        print(&format!("Report: {}\n", printable(&written?.display().to_string())))?;
        if !reason.is_empty() {
            print(&paragraph("", &reason))?;
        }
        Ok(status)
    }
}

/// Fails if `--junit` or `--nist-report` names one of the `needed` paths, or both name the same.
pub fn refuse_to_overwrite(
    flags: &ResultFlags,
    needed: impl Iterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    if flags.junit.is_none() && flags.nist_report.is_none() {
        return Ok(());
    }
    let mut taken: Vec<PathBuf> = needed.map(|path| resolved(path.as_ref())).collect();
    for (flag, path) in [("--junit", &flags.junit), ("--nist-report", &flags.nist_report)] {
        // A device such as /dev/stdout can take any number of things.
        let Some(path) = path.as_ref().filter(|path| path.is_file() || !path.exists()) else {
            continue;
        };
        let target = resolved(path);
        if taken.contains(&target) {
            return Err(Error::invalid(format!(
                "{flag} would overwrite {}, which this run also reads or writes; give another name",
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

fn style(verbose: bool) -> Style {
    let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    Style { colour: !no_colour && std::io::stdout().is_terminal(), verbose }
}
