//! What a run found, and the forms in which it is written.

#[cfg(feature = "cli")]
pub mod baseline;
#[cfg(feature = "cli")]
mod csv;
pub mod doubling;
pub mod file;
#[cfg(feature = "cli")]
pub mod folder;
#[cfg(feature = "cli")]
mod json;
#[cfg(feature = "cli")]
pub mod junit;
pub mod matrix;
pub mod nist;
pub mod numbers;
#[cfg(feature = "cli")]
mod packed;
#[cfg(feature = "cli")]
pub mod page;
#[cfg(feature = "cli")]
mod plots;
mod remarks;
pub mod rerun;
#[cfg(feature = "cli")]
pub mod result_json;
mod retest;
mod sample;
#[cfg(feature = "cli")]
pub mod saved;
pub mod seeds;
#[cfg(feature = "cli")]
mod tables;
pub mod terminal;
pub mod text;

use crate::battery::{Battery, Plan, SourceInfo};
use crate::engine::{self, BlockScore, Hooks, Measured};
use crate::error::Result;
use crate::source::{Opened, Origin, Reading, Source};
use crate::stream::Range;
use crate::verdict::{self, PearsonCache, Row, Verdict};
use std::fmt;
use std::time::{Duration, Instant};

/// One battery's results on any number of sources.
pub struct Run {
    pub battery: Battery,
    pub reports: Vec<Report>,
    pub threads: usize,
    pub time: Duration,
    pub rerun: rerun::Rerun,
}

/// One battery's results on one source.
#[derive(Debug)]
pub struct Report {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) range: Range,
    pub(crate) outputs_read: u64,
    pub(crate) bytes_read: u64,
    pub(crate) fingerprint: String,
    pub(crate) reading: Reading,
    pub(crate) rows: Vec<Row>,
    pub(crate) series: Vec<Series>,
    pub(crate) sample: sample::Sample,
    pub(crate) timings: Timings,
    /// In a report across seeds, those that FAIL when judged alone.
    pub(crate) failed_seeds: Vec<u64>,
}

/// One statistic's score in every block.
#[derive(Debug)]
pub struct Series {
    pub test: &'static str,
    pub params: String,
    pub statistic: String,
    pub blocks: Vec<BlockScore>,
}

/// Durations in seconds.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Timings {
    pub total: f64,
    /// Generating or reading.
    pub source: f64,
    /// Each of the battery's tests, summed over the threads.
    pub tests: Vec<f64>,
}

impl Report {
    /// Runs `plan` on `source`. `progress` hears how many outputs have been read, and may end the run.
    pub(crate) fn measure(
        plan: &Plan,
        source: &mut Opened,
        progress: &mut dyn FnMut(u64) -> Result<()>,
    ) -> Result<Self> {
        let started = Instant::now();
        let ends_run =
            |slot, scores: &_| plan.fail_fast && verdict::fails_alone(plan, slot, scores);
        let measured =
            engine::measure(plan, &mut *source.stream, Hooks { progress, ends_run: &ends_run });
        source.check_program()?;
        let measured = measured.map_err(|error| error.in_source(&source.name))?;
        let mut report = Self::judged(
            plan,
            &source.name,
            &source.origin,
            source.stream.reading(),
            measured,
            &PearsonCache::default(),
        );
        report.timings.total = started.elapsed().as_secs_f64();
        Ok(report)
    }

    /// Gives the verdicts on what was measured. The total time is left for the caller to fill in.
    pub(crate) fn judged(
        plan: &Plan,
        name: &str,
        origin: &Origin,
        mut reading: Reading,
        measured: Measured,
        cache: &PearsonCache,
    ) -> Self {
        reading.remarks.extend(remarks::about(plan, &measured.sample));
        let rows = verdict::judge(plan, &measured, cache);
        let (mut series, mut tests) = (Vec::new(), Vec::new());
        for (slot, scores) in plan.slots.iter().zip(measured.tests) {
            tests.push(scores.as_ref().map_or(0.0, |scores| scores.time.as_secs_f64()));
            if let (Ok(planned), Ok(scores)) = (&slot.planned, scores) {
                let (test, params) = (slot.entry.kind.name, slot.entry.params(slot.sizes));
                let columns = planned.statistics.iter().cloned().zip(scores.by_statistic);
                series.extend(columns.map(|(statistic, blocks)| Series {
                    test,
                    params: params.clone(),
                    statistic,
                    blocks,
                }));
            }
        }
        Self {
            name: name.into(),
            origin: origin.clone(),
            range: plan.range,
            outputs_read: measured.outputs_read,
            bytes_read: plan.bytes(measured.outputs_read),
            fingerprint: format!(
                "{:016x}",
                measured.fingerprint.finish(plan.range, measured.outputs_read)
            ),
            reading,
            rows,
            series,
            sample: sample::Sample::new(&measured.sample, plan.range),
            timings: Timings { total: 0.0, source: measured.source_time.as_secs_f64(), tests },
            failed_seeds: Vec::new(),
        }
    }

    /// Adds the amounts, times and fingerprint of a further run of the same battery.
    fn count_in(&mut self, next: &Self) {
        self.outputs_read += next.outputs_read;
        self.bytes_read += next.bytes_read;
        let both = format!("{}{}", self.fingerprint, next.fingerprint);
        self.fingerprint = format!("{:016x}", xxhash_rust::xxh3::xxh3_64(both.as_bytes()));
        self.timings.total += next.timings.total;
        self.timings.source += next.timings.source;
        self.timings
            .tests
            .iter_mut()
            .zip(&next.timings.tests)
            .for_each(|(sum, seconds)| *sum += seconds);
    }

    /// The source's verdict: that of its worst row.
    pub fn verdict(&self) -> Verdict {
        self.rows.iter().map(|row| row.verdict).max().unwrap_or(Verdict::Skipped)
    }

    /// One row for each test, statistic and level, in the battery's order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// A hash of the outputs that were read. It stays the same in later releases as long as the
    /// same outputs are read, so it can pin a generator's stream.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// Panics, listing the failing rows, if the source FAILED or nothing could be tested.
    ///
    /// SUSPECT passes, since a good source is suspect once in a hundred seeds.
    #[track_caller]
    pub fn assert_pass(&self) {
        assert!(matches!(self.verdict(), Verdict::Pass | Verdict::Suspect), "{self}");
    }

    pub(crate) fn count(&self, verdict: Verdict) -> usize {
        self.rows.iter().filter(|row| row.verdict == verdict).count()
    }
}

/// The verdict and the rows that explain it, as the command line prints them.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&terminal::details(self, terminal::Style::default()))
    }
}

impl Battery {
    /// Tests `source`, on the threads of the current rayon pool.
    pub fn run(&self, source: Source) -> Result<Report> {
        let mut source = source.open()?;
        if self.follows_the_data() {
            source = source.measured(&mut |_| {})?;
        }
        let plan = Plan::new(self, &SourceInfo::of(&source))?;
        Report::measure(&plan, &mut source, &mut |_| Ok(()))
    }
}
