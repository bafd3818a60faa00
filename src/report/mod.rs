//! What a run found, and the forms in which it is written.

mod csv;
pub mod folder;
mod json;
mod matrix;
mod numbers;
pub mod terminal;
pub mod text;

use crate::battery::{Battery, Plan};
use crate::engine::{self, BlockScore};
use crate::error::Result;
use crate::source::{Origin, Range, Source};
use crate::verdict::{self, Row, Verdict};
use std::time::{Duration, Instant};

/// One battery's results on any number of sources.
pub struct Run {
    pub battery: Battery,
    pub reports: Vec<Report>,
    pub threads: usize,
    pub time: Duration,
}

/// One battery's results on one source.
#[derive(Debug)]
pub struct Report {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) range: Range,
    pub(crate) outputs_read: u64,
    pub(crate) bytes_read: u64,
    pub(crate) fingerprint: u64,
    pub(crate) rows: Vec<Row>,
    pub(crate) series: Vec<Series>,
    pub(crate) timings: Timings,
}

/// One statistic's score in every block.
#[derive(Debug)]
pub struct Series {
    /// The index of the test in its battery.
    pub entry: usize,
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
    /// Runs `plan` on `source`. `progress` hears how many outputs have been read.
    pub(crate) fn measure(
        plan: &Plan,
        mut source: Source,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Self> {
        let started = Instant::now();
        let measured = engine::measure(plan, &mut *source.stream, progress)?;
        let rows = verdict::judge(plan, &measured);
        let (mut series, mut tests) = (Vec::new(), Vec::new());
        for (entry, (planned, scores)) in plan.tests.iter().zip(measured.tests).enumerate() {
            tests.push(scores.as_ref().map_or(0.0, |scores| scores.time.as_secs_f64()));
            if let (Ok(planned), Ok(scores)) = (planned, scores) {
                let columns = planned.statistics.iter().cloned().zip(scores.by_statistic);
                series.extend(columns.map(|(statistic, blocks)| Series {
                    entry,
                    statistic,
                    blocks,
                }));
            }
        }
        Ok(Self {
            name: source.name,
            origin: source.origin,
            range: plan.range,
            outputs_read: measured.outputs_read,
            bytes_read: plan.bytes(measured.outputs_read),
            fingerprint: measured.fingerprint,
            rows,
            series,
            timings: Timings {
                total: started.elapsed().as_secs_f64(),
                source: measured.source_time.as_secs_f64(),
                tests,
            },
        })
    }

    /// The source's verdict: that of its worst row.
    pub fn verdict(&self) -> Verdict {
        self.rows.iter().map(|row| row.verdict).max().unwrap_or(Verdict::Skipped)
    }

    /// One row for each test, statistic and level, in the battery's order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub(crate) fn count(&self, verdict: Verdict) -> usize {
        self.rows.iter().filter(|row| row.verdict == verdict).count()
    }
}

impl Battery {
    /// Tests `source` on the current rayon pool.
    pub fn run(&self, source: Source) -> Result<Report> {
        let plan = Plan::new(self, source.stream.range(), source.stream.remaining())?;
        Report::measure(&plan, source, &mut |_| {})
    }
}
