//! The raw results of a pass over a stream.

use super::fingerprint::Fingerprint;
use crate::battery::Skip;
use crate::catalog::Score;
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// One statistic of one block, or the reason why the block is left out.
pub type BlockScore = Result<Score, String>;

/// What one pass over a stream found.
#[derive(Default, Serialize, Deserialize)]
pub struct Measured {
    /// For each of the battery's tests, its scores or the reason that it was skipped.
    pub tests: Vec<Result<Scores, Skip>>,
    pub outputs_read: u64,
    /// The first outputs.
    pub sample: Vec<u64>,
    /// A hash of the outputs read, the same whatever form they came in.
    pub fingerprint: Fingerprint,
    /// The same at the plan's `fingerprint_at`, finished, if the stream was that long.
    #[serde(skip)]
    pub other_fingerprint: Option<u64>,
    /// The time spent in generating or reading.
    pub source_time: Duration,
}

/// The scores of one test.
#[derive(Clone, Serialize, Deserialize)]
pub struct Scores {
    /// For each statistic, its score in each block.
    pub by_statistic: Vec<Vec<BlockScore>>,
    /// The time spent in the test, summed over the threads.
    pub time: Duration,
}

/// Adds `score` to `column`, in which only the strongest clue is kept: that at the place `clued`.
pub fn push_with_one_clue(column: &mut Vec<BlockScore>, clued: &mut usize, mut score: BlockScore) {
    if let Ok(new) = &mut score
        && new.clue.is_some()
    {
        if let Some(Ok(old)) = column.get_mut(*clued) {
            old.keep_stronger_clue(new);
        }
        *clued = if new.clue.is_some() { column.len() } else { *clued };
    }
    column.push(score);
}
