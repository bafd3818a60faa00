//! Reads a stream once, cuts it into blocks and runs every test on them in parallel.

pub mod chance;
mod fingerprint;
pub mod memory;
mod scheduler;
mod segment;
mod segmenter;
mod strand;

use crate::battery::Plan;
use crate::catalog::Score;
use crate::error::Result;
use crate::source::Stream;
use segmenter::Segmenter;
use std::time::Duration;

/// One statistic of one block, or the reason why the block is left out.
pub type BlockScore = Result<Score, String>;

/// What one pass over a stream found.
pub struct Measured {
    /// For each of the battery's tests, its scores or the reason that it was skipped.
    pub tests: Vec<Result<Scores, String>>,
    pub outputs_read: u64,
    /// The first outputs.
    pub sample: Vec<u64>,
    /// A hash of the outputs read, the same whatever form they came in.
    pub fingerprint: u64,
    /// The time spent in generating or reading.
    pub source_time: Duration,
}

/// The scores of one test.
pub struct Scores {
    /// For each statistic, its score in each block.
    pub by_statistic: Vec<Vec<BlockScore>>,
    /// The time spent in the test, summed over the threads.
    pub time: Duration,
}

/// Runs `plan` on the current rayon pool. The calling thread reads the stream and counts as
/// one of the pool's threads. `progress` hears how many outputs have been read.
pub fn measure(
    plan: &Plan,
    stream: &mut dyn Stream,
    progress: &mut dyn FnMut(u64),
) -> Result<Measured> {
    memory::check(plan)?;
    let mut segmenter = Segmenter::new(plan, stream);
    let mut scores = scheduler::run(plan, &mut segmenter, progress)?.into_iter();
    let outputs_read = segmenter.position();
    let tests = plan.slots.iter().map(|slot| {
        let planned = slot.planned.as_ref().map_err(String::clone)?;
        let scores = scores.next().filter(|_| planned.outputs() <= outputs_read);
        scores.ok_or_else(|| planned.shortage(outputs_read))
    });
    Ok(Measured {
        tests: tests.collect(),
        outputs_read,
        fingerprint: segmenter.fingerprint(),
        source_time: segmenter.source_time(),
        sample: segmenter.sample,
    })
}

#[cfg(test)]
mod tests;
