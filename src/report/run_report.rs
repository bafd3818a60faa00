//! One battery's results on all the sources of a run.

use super::comparison::StreamChange;
use super::flaw::Harm;
use super::source_report::Report;
use crate::battery::Battery;
use crate::catalog::Mode;
use crate::math::StableSort;
use crate::verdict::{Row, Verdict};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// This many sources keep a sample for their figures, those with the worst verdicts first.
pub const MOST_SAMPLES: usize = 32;

/// One battery's results on all the sources of a run: what a report's folder holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RunReport {
    pub(crate) program_version: String,
    pub(crate) battery: BatteryRecord,
    pub(crate) rerun: Rerun,
    pub(crate) reports: Vec<Report>,
    pub(crate) threads: usize,
    pub(crate) seconds: f64,
    pub(crate) criteria: Criteria,
    pub(crate) was_interrupted: bool,
    pub(crate) folder: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BatteryRecord {
    pub name: String,
    pub mode: Mode,
    pub alpha: f64,
    /// The whole battery as JSON, with every default filled in.
    pub definition: String,
}

/// What a command that repeats a part of the run needs, beside the source's own keys.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rerun {
    /// The words after `rngauge run` that name the battery and change it; none if it has no file.
    pub battery: Vec<String>,
    /// Where the config's `command` sources were started, if not in the working directory.
    #[serde(default)]
    pub command_folder: Option<String>,
    /// A test's data then depend on the tests before it.
    #[serde(default)]
    pub is_consecutive: bool,
}

/// What decides the status beside the verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Criteria {
    pub strict: bool,
    pub expect_same_stream: bool,
    #[serde(default)]
    pub ignore_structure: bool,
}

impl Criteria {
    /// Whether the source fails, and only in a way that is accepted.
    pub fn ignores(self, report: &Report) -> bool {
        self.ignore_structure && report.harm() == Some(Harm::Structure)
    }
}

/// Whether a run is acceptable, and if not, the first reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Status {
    /// Every source is PASS or SUSPECT, or fails only as it did in the baseline, or only in a way
    /// that the run ignores.
    Passed,
    /// A source FAILED, and there is no baseline.
    Failed,
    /// A row FAILs that did not in the baseline.
    NewFailure,
    /// The stream was expected to be the baseline's, and is not.
    StreamChanged,
    /// A source could not be tested at all.
    Untested,
    /// The run was strict, and a row was skipped.
    RowSkipped,
    /// The run was cancelled, and nothing had failed by then.
    Interrupted,
}

impl Status {
    /// The exit status of the `rngauge` command.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Passed => 0,
            Self::Failed | Self::NewFailure | Self::StreamChanged => 1,
            Self::Untested | Self::RowSkipped => 3,
            // As shells report a program that Ctrl-C has ended.
            Self::Interrupted => 130,
        }
    }
}

impl RunReport {
    pub(crate) fn new(
        battery: &Battery,
        rerun: Rerun,
        reports: Vec<Report>,
        threads: usize,
        seconds: f64,
    ) -> Self {
        let definition = serde_json::to_string_pretty(battery).expect("a battery's keys are text");
        let Battery { name, mode, alpha, .. } = battery;
        let mut report = Self {
            program_version: env!("CARGO_PKG_VERSION").into(),
            battery: BatteryRecord { name: name.clone(), mode: *mode, alpha: *alpha, definition },
            rerun,
            reports,
            threads,
            seconds,
            criteria: Criteria::default(),
            was_interrupted: false,
            folder: None,
        };
        report.drop_surplus_samples();
        report
    }

    /// One report for each source, in their order.
    pub fn reports(&self) -> &[Report] {
        &self.reports
    }

    /// The worst verdict of any source.
    pub fn verdict(&self) -> Verdict {
        self.reports.iter().map(Report::verdict).max().unwrap_or(Verdict::Skipped)
    }

    /// Whether the run is acceptable, given its baseline and how strict it was.
    pub fn status(&self) -> Status {
        let any = |holds: &dyn Fn(&Report) -> bool| self.reports.iter().any(holds);
        let mut comparisons = self.reports.iter().filter_map(Report::comparison);
        let any_heeded = |holds: &dyn Fn(&Report) -> bool| {
            any(&|report| holds(report) && !self.criteria.ignores(report))
        };
        if any_heeded(&|report| report.comparison.is_none() && report.verdict() == Verdict::Fail) {
            Status::Failed
        } else if any_heeded(&|report| report.comparison().is_some_and(|old| old.new_failures > 0))
        {
            Status::NewFailure
        } else if self.criteria.expect_same_stream
            && comparisons.any(|comparison| comparison.stream != StreamChange::Same)
        {
            Status::StreamChanged
        } else if any(&|report| report.verdict() == Verdict::Skipped) {
            Status::Untested
        } else if self.criteria.strict && any(&|report| report.count(Verdict::Skipped) > 0) {
            Status::RowSkipped
        } else if self.was_interrupted {
            Status::Interrupted
        } else {
            Status::Passed
        }
    }

    /// The name of the battery that was run.
    pub fn battery_name(&self) -> &str {
        &self.battery.name
    }

    /// The folder that the run saved the report in, or that it was loaded from.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// The kinds of test among the rows that are meant, in the battery's order.
    pub(crate) fn tests(&self, is_meant: impl Fn(&Row) -> bool) -> Vec<&str> {
        let mut seen = HashSet::new();
        let rows = self.reports.iter().flat_map(Report::rows).filter(|row| is_meant(row));
        rows.map(Row::test).filter(|test| seen.insert(*test)).collect()
    }

    fn drop_surplus_samples(&mut self) {
        let mut worst_first: Vec<_> =
            self.reports.iter_mut().map(|it| (it.verdict(), it)).collect();
        worst_first.order_by_key(|&(verdict, _)| Reverse(verdict));
        worst_first
            .into_iter()
            .skip(MOST_SAMPLES)
            .for_each(|(_, report)| (report.sample, report.portrait) = (None, None));
    }
}
