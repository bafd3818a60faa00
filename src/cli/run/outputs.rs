//! Writes and prints the results of a run.

use super::arguments::ResultFlags;
use super::conclusion;
use crate::battery::Battery;
use crate::cli::{Status, interrupt, print};
use crate::error::{Error, Result};
use crate::report::file::OutputFile;
use crate::report::folder::Destination;
use crate::report::junit::Junit;
use crate::report::saved::Saved;
use crate::report::terminal::{self, Style};
use crate::report::text::{paragraph, printable};
use crate::report::{Run, baseline, nist, result_json};
use std::io::IsTerminal;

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

fn style(verbose: bool) -> Style {
    let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    Style { colour: !no_colour && std::io::stdout().is_terminal(), verbose }
}
