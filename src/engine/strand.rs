//! A strand: consecutive blocks of one test, which one thread at a time feeds from segments.

use super::BlockScore;
use super::chance::{Salt, combine, to_unit};
use super::segment::Segment;
use crate::battery::Planned;
use crate::catalog::{Chunk, Lane, Tally};
use std::ops::Range;

/// A chunk's size in memory, where the test's granule allows: it stays in the fastest caches.
const CHUNK_BYTES: u64 = 1 << 14;
/// Short blocks are grouped into strands of this size in memory, to share the scheduling.
const STRAND_BYTES: u64 = 1 << 16;

/// The items in a full chunk.
pub fn chunk_len(planned: &Planned) -> u64 {
    let granule = planned.test.granule().max(1);
    let usual = if planned.lane == Lane::Bits { CHUNK_BYTES * 8 } else { CHUNK_BYTES / 8 };
    ((usual / granule).max(1) * granule).min(planned.block_len)
}

pub fn blocks_per_strand(planned: &Planned) -> u64 {
    // A block costs something however short it is.
    (STRAND_BYTES / planned.lane.bytes(planned.block_len).max(256)).max(1)
}

/// A test's state and chunk buffer, passed on from strand to strand.
pub struct Workspace<'p> {
    tally: Box<dyn Tally + 'p>,
    chunk: Chunk,
}

pub struct Strand<'p> {
    planned: &'p Planned,
    pub blocks: Range<u64>,
    /// The next item to feed.
    position: u64,
    workspace: Option<Workspace<'p>>,
    /// The scores so far: block by block, and within a block by statistic.
    scores: Vec<BlockScore>,
}

impl<'p> Strand<'p> {
    pub fn new(planned: &'p Planned, first_block: u64, workspace: Option<Workspace<'p>>) -> Self {
        Self {
            planned,
            blocks: first_block..(first_block + blocks_per_strand(planned)).min(planned.blocks),
            position: planned.start + first_block * planned.block_len,
            workspace,
            scores: Vec::new(),
        }
    }

    /// The output that holds the next item.
    pub fn next_output(&self) -> u64 {
        self.position / self.planned.items_per_output
    }

    /// Whether all has been fed, so that only [`finish`](Self::finish) is left.
    pub fn is_fed(&self) -> bool {
        self.position == self.planned.start + self.blocks.end * self.planned.block_len
    }

    /// Feeds as much as `segment` holds. The very last chunk waits for `finish`, so that a slow
    /// last step does not keep the segment from being reused.
    pub fn feed(&mut self, segment: &Segment) {
        let Planned { lane, items_per_output, start, block_len, .. } = *self.planned;
        let (first, end) = (segment.start * items_per_output, segment.end * items_per_output);
        let chunk_len = chunk_len(self.planned);
        while self.position < end && !self.is_fed() {
            let in_block = (self.position - start) % block_len;
            let to_chunk_end = (chunk_len - in_block % chunk_len).min(block_len - in_block);
            let count = to_chunk_end.min(end - self.position);
            let span = (self.position - first) as usize..(self.position - first + count) as usize;
            let workspace = self.workspace();
            if in_block == 0 {
                workspace.tally.reset();
            }
            segment.append(lane, span, &mut workspace.chunk);
            self.position += count;
            if count == to_chunk_end && !self.is_fed() {
                self.pass_chunk(&segment.salt);
            }
        }
    }

    pub fn finish(mut self, salt: &Salt) -> (Vec<BlockScore>, Option<Workspace<'p>>) {
        self.pass_chunk(salt);
        (self.scores, self.workspace)
    }

    fn workspace(&mut self) -> &mut Workspace<'p> {
        let test = &self.planned.test;
        self.workspace
            .get_or_insert_with(|| Workspace { tally: test.tally(), chunk: Chunk::default() })
    }

    /// Hands the gathered chunk to the test, and scores the block if it ends here.
    fn pass_chunk(&mut self, salt: &Salt) {
        let (planned, position) = (self.planned, self.position);
        let Workspace { tally, chunk } = self.workspace();
        tally.feed(chunk);
        chunk.clear();
        if !(position - planned.start).is_multiple_of(planned.block_len) {
            return;
        }
        let outcomes = tally.finish();
        assert_eq!(
            outcomes.len(),
            planned.statistics.len(),
            "a test must give one outcome per statistic"
        );
        let chance = combine(salt.at(position.div_ceil(planned.items_per_output)), planned.key);
        let chance = combine(chance, position);
        let scored = outcomes.into_iter().zip(0..);
        self.scores
            .extend(scored.map(|(outcome, index)| outcome.score(to_unit(combine(chance, index)))));
    }
}
