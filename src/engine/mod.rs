//! Reads a stream once, cuts it into blocks and runs every test on them in parallel.

mod batch;
mod fingerprint;
pub mod memory;
mod queue;
mod scheduler;
mod segment;
mod segmenter;
pub mod tie_breaker;

pub use fingerprint::STRETCH;

use crate::battery::Plan;
use crate::catalog::Score;
use crate::error::Result;
use crate::source::Stream;
use crate::spec::human;
use fingerprint::Fingerprint;
use segmenter::Segmenter;
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// One statistic of one block, or the reason why the block is left out.
pub type BlockScore = Result<Score, String>;

/// What one pass over a stream found.
#[derive(Serialize, Deserialize)]
pub struct Measured {
    /// For each of the battery's tests, its scores or the reason that it was skipped.
    pub tests: Vec<Result<Scores, String>>,
    pub outputs_read: u64,
    /// The first outputs.
    pub sample: Vec<u64>,
    /// A hash of the outputs read, the same whatever form they came in.
    pub fingerprint: Fingerprint,
    /// The time spent in generating or reading.
    pub source_time: Duration,
}

/// The scores of one test.
#[derive(Serialize, Deserialize)]
pub struct Scores {
    /// For each statistic, its score in each block.
    pub by_statistic: Vec<Vec<BlockScore>>,
    /// The time spent in the test, summed over the threads.
    pub time: Duration,
}

/// How the caller follows and steers a run.
pub struct Hooks<'a> {
    /// Hears how many outputs have been read. An error ends the run.
    pub progress: &'a mut dyn FnMut(u64) -> Result<()>,
    /// Whether the finished test in this slot makes those that need more data needless.
    pub ends_run: &'a dyn Fn(usize, &Scores) -> bool,
}

/// Runs `plan` on the current rayon pool. The calling thread reads the stream and counts as
/// one of the pool's threads.
pub fn measure(plan: &Plan, stream: &mut dyn Stream, hooks: Hooks) -> Result<Measured> {
    memory::check(plan)?;
    let mut segmenter = Segmenter::new(plan, stream);
    let (scores, stop_after) = scheduler::run(plan, &mut segmenter, hooks)?;
    let (mut scores, outputs_read) = (scores.into_iter(), segmenter.position());
    let tests = plan.slots.iter().map(|slot| {
        let planned = slot.planned.as_ref().map_err(String::clone)?;
        let scores = scores.next().filter(|_| planned.outputs() <= outputs_read.min(stop_after));
        scores.ok_or_else(|| match stop_after {
            u64::MAX => planned.shortage(outputs_read),
            _ => {
                format!(
                    "not run, since a test had failed at {}",
                    human::bytes(plan.bytes(stop_after))
                )
            }
        })
    });
    Ok(Measured {
        tests: tests.collect(),
        outputs_read,
        fingerprint: segmenter.fingerprint,
        source_time: segmenter.source_time(),
        sample: segmenter.sample,
    })
}

#[cfg(test)]
mod tests;
