//! How far one test has come: which of its blocks have been begun, and the scores so far.

use super::batch::{BlockBatch, Workspace};
use super::measured::{BlockScore, Scores, push_with_one_clue};
use crate::battery::Planned;
use std::collections::BTreeMap;
use std::time::Duration;

pub struct TestProgress<'p> {
    pub planned: &'p Planned,
    /// The test's place in the plan.
    pub slot: usize,
    /// The next test of its chain.
    pub successor: Option<usize>,
    /// By how many outputs its next batch, or else its end, lies before the place in the plan.
    pub early_by: u64,
    steps_begun: u64,
    blocks_recorded: u64,
    /// Scores that came before those of earlier blocks, by first block.
    early: BTreeMap<u64, Vec<BlockScore>>,
    spare: Vec<Workspace<'p>>,
    divided: BTreeMap<u64, DividedBlock<'p>>,
    pub scores: Scores,
    /// For each statistic, the one block that keeps its clue.
    clued: Vec<usize>,
}

/// A block that threads count in parts.
#[derive(Default)]
struct DividedBlock<'p> {
    steps_counted: u64,
    /// These hold counts, and no part is using them.
    idle: Vec<Workspace<'p>>,
}

impl<'p> TestProgress<'p> {
    pub fn new(slot: usize, planned: &'p Planned) -> Self {
        let by_statistic = vec![Vec::new(); planned.statistics.len()];
        let mut test = Self {
            planned,
            slot,
            successor: None,
            early_by: 0,
            steps_begun: planned.first_block * planned.block_len,
            blocks_recorded: planned.first_block,
            early: BTreeMap::new(),
            spare: Vec::new(),
            divided: BTreeMap::new(),
            clued: vec![0; planned.statistics.len()],
            scores: Scores { by_statistic, time: Duration::ZERO },
        };
        if planned.block_len == 0 {
            let outcomes = planned.test.tally().finish();
            let scores = planned.picked.0.iter().map(|&index| outcomes[index].clone().score(1.0));
            test.record(0, scores.collect(), None);
        }
        test
    }

    fn all_steps(&self) -> u64 {
        self.planned.blocks * self.planned.block_len
    }

    /// The output in which the next batch begins, if there is one.
    pub fn next_output(&self) -> Option<u64> {
        (self.steps_begun < self.all_steps())
            .then(|| self.planned.output_at(self.steps_begun) - self.early_by)
    }

    pub fn begin_batch(&mut self) -> BlockBatch<'p> {
        let block = self.divided.get_mut(&(self.steps_begun / self.planned.block_len));
        let workspace = block.and_then(|block| block.idle.pop()).or_else(|| self.spare.pop());
        let batch = BlockBatch::new(self.planned, self.steps_begun, self.early_by, workspace);
        self.steps_begun = batch.next_batch();
        batch
    }

    pub fn call_off(&mut self) {
        self.steps_begun = self.all_steps();
    }

    /// Takes a batch that has been fed, and returns it unless other parts of its block are missing.
    pub fn complete(&mut self, batch: BlockBatch<'p>) -> Option<BlockBatch<'p>> {
        if batch.part_len == 0 {
            return Some(batch);
        }
        let block = self.divided.entry(batch.blocks.start).or_default();
        block.steps_counted += batch.part_len;
        if block.steps_counted < self.planned.block_len {
            block.idle.extend(batch.into_workspace());
            return None;
        }
        let block = self.divided.remove(&batch.blocks.start)?;
        Some(batch.joined_with(block.idle))
    }

    /// The memory that a block holds from its last step until it is scored, if that is limited.
    pub fn held_bytes(&self) -> u64 {
        self.planned.link.map_or(0, |_| self.planned.test.memory())
    }

    pub fn is_finished(&self) -> bool {
        self.blocks_recorded == self.planned.blocks
    }

    pub fn record(
        &mut self,
        first_block: u64,
        scores: Vec<BlockScore>,
        used: Option<Workspace<'p>>,
    ) {
        self.spare.extend(used);
        if self.steps_begun == self.all_steps() {
            self.spare.clear();
        }
        self.early.insert(first_block, scores);
        let columns = &mut self.scores.by_statistic;
        while let Some(scores) = self.early.remove(&self.blocks_recorded) {
            self.blocks_recorded += (scores.len() / columns.len()) as u64;
            for (score, column) in scores.into_iter().zip((0..columns.len()).cycle()) {
                push_with_one_clue(&mut columns[column], &mut self.clued[column], score);
            }
        }
    }
}
