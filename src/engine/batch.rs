//! Consecutive blocks of one test, which one thread at a time feeds from segments.

use super::measured::BlockScore;
use super::running_counts::RunningCounts;
use super::segment::Segment;
use super::tie_breaker::{TieBreaker, combine, to_unit};
use crate::battery::Planned;
use crate::catalog::{Chunk, Counts, InputForm, Tally};
use dashu_base::Gcd;
use std::ops::Range;

/// A chunk's size in memory, where the test's granule allows: it stays in the fastest caches.
const CHUNK_BYTES: u64 = 1 << 14;
/// Short blocks are grouped into batches of this size in memory, to share the scheduling.
const BATCH_BYTES: u64 = 1 << 16;

/// The steps in a full chunk.
pub fn chunk_len(planned: &Planned) -> u64 {
    let (granule, per_step) = (planned.test.granule().max(1), planned.layout.items_per_step());
    let granule = granule / granule.gcd(per_step);
    let usual = if planned.layout.input_form == InputForm::Bits {
        CHUNK_BYTES * 8
    } else {
        CHUNK_BYTES / 8
    } / per_step;
    ((usual / granule).max(1) * granule).min(planned.block_len)
}

/// The memory that the items of `steps` steps take.
pub fn bytes(planned: &Planned, steps: u64) -> u64 {
    planned.layout.input_form.bytes(steps * planned.layout.items_per_step())
}

/// A test's state and chunk buffer, passed on from batch to batch.
pub struct Workspace<'p> {
    tally: Box<dyn Tally + 'p>,
    chunk: Chunk,
}

pub struct BlockBatch<'p> {
    planned: &'p Planned,
    pub blocks: Range<u64>,
    /// The next step to feed, counted from the test's first.
    step: u64,
    workspace: Option<Workspace<'p>>,
    /// The scores so far: block by block, and within a block by statistic.
    scores: Vec<BlockScore>,
    /// For a test that accumulates, the box that its state goes back into.
    carrier: Option<Counts>,
}

impl<'p> BlockBatch<'p> {
    pub fn new(planned: &'p Planned, first_block: u64, workspace: Option<Workspace<'p>>) -> Self {
        // A block costs something however short it is.
        let count = (BATCH_BYTES / bytes(planned, planned.block_len).max(256)).max(1);
        Self {
            planned,
            blocks: first_block..(first_block + count).min(planned.blocks),
            step: first_block * planned.block_len,
            workspace,
            scores: Vec::new(),
            carrier: None,
        }
    }

    /// The test's one block, of which `counter` holds the start.
    pub fn carrying(planned: &'p Planned, counter: RunningCounts) -> Self {
        let RunningCounts { steps, mut counts, pending } = counter;
        let mut tally = planned.test.tally();
        tally.swap_state(&mut counts);
        let workspace = Some(Workspace { tally, chunk: pending });
        Self { step: steps, carrier: Some(counts), ..Self::new(planned, 0, workspace) }
    }

    pub fn is_carried(&self) -> bool {
        self.carrier.is_some()
    }

    /// The counter that was carried, with what has been fed since.
    pub fn into_counter(self) -> Option<RunningCounts> {
        let (mut counts, Workspace { mut tally, chunk }) = self.carrier.zip(self.workspace)?;
        tally.swap_state(&mut counts);
        Some(RunningCounts { steps: self.step, counts, pending: chunk })
    }

    /// The output in which the next step begins.
    pub fn next_output(&self) -> u64 {
        self.planned.output_at(self.step)
    }

    /// Whether all has been fed, so that only [`finish`](Self::finish) is left.
    pub fn is_fed(&self) -> bool {
        self.step == self.blocks.end * self.planned.block_len
    }

    /// Feeds as much as `segment` holds. The very last chunk waits for `finish`, so that a slow
    /// last step does not keep the segment from being reused.
    pub fn feed(&mut self, segment: &Segment) {
        let planned = self.planned;
        let (end, chunk_len) = (planned.steps_within(segment.end), chunk_len(planned));
        while self.step < end && !self.is_fed() {
            let in_block = self.step % planned.block_len;
            let to_chunk_end = (chunk_len - in_block % chunk_len).min(planned.block_len - in_block);
            let (position, count) =
                (planned.position(self.step), to_chunk_end.min(end - self.step));
            let workspace = self.workspace();
            if in_block == 0 {
                workspace.tally.reset();
            }
            // A carried test may still hold the last chunk of the stretch before.
            let is_inner_chunk = count == chunk_len
                && in_block + count < planned.block_len
                && workspace.chunk.is_empty();
            match segment.lend(planned.layout, position, count as usize).filter(|_| is_inner_chunk)
            {
                Some(outputs) => workspace.tally.feed_outputs(outputs),
                None => {
                    segment.append(planned.layout, position, count as usize, &mut workspace.chunk)
                }
            }
            self.step += count;
            if count == to_chunk_end && !self.is_fed() {
                self.pass_chunk(&segment.tie_breaker);
            }
        }
    }

    pub fn finish(mut self, tie_breaker: &TieBreaker) -> (Vec<BlockScore>, Option<Workspace<'p>>) {
        self.pass_chunk(tie_breaker);
        (self.scores, self.workspace)
    }

    fn workspace(&mut self) -> &mut Workspace<'p> {
        let test = &self.planned.test;
        self.workspace
            .get_or_insert_with(|| Workspace { tally: test.tally(), chunk: Chunk::default() })
    }

    /// Hands the gathered chunk to the test, and scores the block if it ends here.
    fn pass_chunk(&mut self, tie_breaker: &TieBreaker) {
        let (planned, step) = (self.planned, self.step);
        let Workspace { tally, chunk } = self.workspace();
        if !chunk.is_empty() {
            tally.feed(chunk);
        }
        chunk.clear();
        if !step.is_multiple_of(planned.block_len) {
            return;
        }
        let outcomes = tally.finish();
        assert_eq!(
            outcomes.len(),
            planned.statistics.len(),
            "a test must give one outcome per statistic"
        );
        let random = combine(combine(tie_breaker.at(planned.position(step)), planned.key), step);
        let scored = outcomes.into_iter().zip(0..);
        self.scores
            .extend(scored.map(|(outcome, index)| outcome.score(to_unit(combine(random, index)))));
    }
}
