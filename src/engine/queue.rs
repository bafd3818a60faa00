//! The state of a run that the threads share: which batch of blocks is where, and what comes next.

use super::batch::{BlockBatch, Workspace};
use super::measured::{BlockScore, Scores};
use super::running_counts::RunningCounts;
use super::segment::Segment;
use super::tie_breaker::TieBreaker;
use crate::battery::Planned;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Duration;

pub struct Task<'p> {
    pub test: usize,
    pub batch: BlockBatch<'p>,
    pub work: Work,
}

pub enum Work {
    Feed(Arc<Segment>),
    Finish(Arc<TieBreaker>),
}

/// What the threads share.
pub struct WorkQueue<'p> {
    pub tests: Vec<TestProgress<'p>>,
    /// For each test with blocks not yet begun, the output that it needs next, and the test.
    unbegun: BTreeSet<(u64, usize)>,
    pub window: VecDeque<Arc<Segment>>,
    /// The outputs read so far.
    pub read: u64,
    pub tie_breaker: Option<Arc<TieBreaker>>,
    /// Batches in mid-course, by next output, test and first block. A carried one that has had
    /// its share needs no output, and comes last.
    pub waiting: BTreeMap<(u64, usize, u64), BlockBatch<'p>>,
    /// Batches that have only their last step left.
    pub fed: VecDeque<(usize, BlockBatch<'p>)>,
    /// The tests that have all their scores, until those have been looked at.
    finished: Vec<usize>,
    pub running: usize,
    pub helpers: usize,
    pub stopped: bool,
    /// Tests that need more outputs than this are called off.
    pub stop_after: u64,
}

impl<'p> WorkQueue<'p> {
    /// For these tests, each with its place in the plan.
    pub fn new(tests: impl Iterator<Item = (usize, &'p Planned)>) -> Self {
        let tests: Vec<_> = tests.map(|(slot, planned)| TestProgress::new(slot, planned)).collect();
        Self {
            unbegun: tests
                .iter()
                .zip(0..)
                .filter_map(|(it, at)| Some((it.next_output()?, at)))
                .collect(),
            finished: (0..tests.len()).filter(|&test| tests[test].is_finished()).collect(),
            tests,
            window: VecDeque::new(),
            read: 0,
            tie_breaker: None,
            waiting: BTreeMap::new(),
            fed: VecDeque::new(),
            running: 0,
            helpers: 0,
            stopped: false,
            stop_after: u64::MAX,
        }
    }

    /// Adds a test that goes on from `counter`, and is fed but not scored.
    pub fn carry(&mut self, slot: usize, planned: &'p Planned, counter: RunningCounts) {
        self.tests.push(TestProgress::new(slot, planned));
        self.put_back(self.tests.len() - 1, BlockBatch::carrying(planned, counter));
    }

    /// The counters of the carried tests, each with its place in the plan.
    pub fn take_counters(&mut self) -> impl Iterator<Item = (usize, RunningCounts)> {
        let waiting = std::mem::take(&mut self.waiting).into_iter();
        waiting.filter_map(|((_, test, _), batch)| {
            Some((self.tests[test].slot, batch.into_counter()?))
        })
    }

    /// Lowers `stop_after` to the end of any newly finished test that `ends_run`. All tests within
    /// it still finish, so the outcome does not depend on which thread was faster.
    pub fn call_off_needless(&mut self, ends_run: &dyn Fn(usize, &Scores) -> bool) {
        let before = self.stop_after;
        for test in self.finished.drain(..).map(|index| &self.tests[index]) {
            if ends_run(test.slot, &test.scores) {
                self.stop_after = self.stop_after.min(test.planned.outputs());
            }
        }
        if self.stop_after < before {
            let needed: Vec<bool> =
                self.tests.iter().map(|test| test.planned.outputs() <= self.stop_after).collect();
            self.waiting.retain(|&(_, test, _), _| needed[test]);
            self.fed.retain(|&(test, _)| needed[test]);
            self.unbegun.retain(|&(_, test)| needed[test]);
            for (test, _) in self.tests.iter_mut().zip(needed).filter(|(_, needed)| !needed) {
                test.blocks_begun = test.planned.blocks;
            }
        }
    }

    /// Puts a batch that has been fed a segment back in line, unless its test was called off.
    pub fn put_back(&mut self, test: usize, batch: BlockBatch<'p>) {
        if self.tests[test].planned.outputs() > self.stop_after {
            return;
        }
        if batch.is_fed() && batch.is_carried() {
            self.waiting.insert((u64::MAX, test, 0), batch);
        } else if batch.is_fed() {
            self.fed.push_back((test, batch));
        } else {
            self.waiting.insert((batch.next_output(), test, batch.blocks.start), batch);
        }
    }

    /// Takes the scores of a batch of `test`.
    pub fn record(
        &mut self,
        test: usize,
        first_block: u64,
        scores: Vec<BlockScore>,
        used: Option<Workspace<'p>>,
    ) {
        self.tests[test].record(first_block, scores, used);
        if self.tests[test].is_finished() {
            self.finished.push(test);
        }
    }

    /// The earliest output that a batch not yet begun needs, and that batch's test.
    fn next_new(&self) -> Option<(u64, usize)> {
        self.unbegun.first().copied()
    }

    /// The earliest output that any batch at rest needs.
    fn earliest_need(&self) -> u64 {
        let waiting = self.waiting.keys().next().map(|key| key.0);
        waiting.into_iter().chain(self.next_new().map(|new| new.0)).min().unwrap_or(u64::MAX)
    }

    pub fn has_task(&self) -> bool {
        !self.stopped && (!self.fed.is_empty() || self.earliest_need() < self.read)
    }

    /// Takes the oldest segment out of the window, if no batch needs it any more.
    pub fn retire_segment(&mut self) -> Option<Segment> {
        let need = self.earliest_need();
        // A batch that is being fed holds its segment, and so keeps the later ones too.
        let is_free = |oldest: &&Arc<Segment>| oldest.end <= need && Arc::strong_count(oldest) == 1;
        self.window.front().filter(is_free)?;
        Arc::into_inner(self.window.pop_front()?)
    }

    /// Picks the next task. A last step can be long, so the thread that must go on reading
    /// (`is_reader`) leaves to the helpers that of any test with one block, and one more each while
    /// it has anything else to do.
    pub fn take_task(&mut self, is_reader: bool) -> Option<Task<'p>> {
        if !self.has_task() {
            return None;
        }
        let need = self.earliest_need();
        let left_to_helpers = if is_reader && need < self.read { self.helpers } else { 0 };
        let may_finish =
            |(test, _): &(usize, _)| !is_reader || self.tests[*test].planned.blocks > 1;
        let newest = self.fed.iter().rposition(may_finish);
        let (test, batch, work) = if let Some(at) =
            newest.filter(|_| self.fed.len() > left_to_helpers)
        {
            let (test, batch) = self.fed.remove(at)?;
            (test, batch, Work::Finish(Arc::clone(self.tie_breaker.as_ref()?)))
        } else {
            let segment = Arc::clone(self.window.iter().find(|segment| need < segment.end)?);
            let (test, batch) = match self.waiting.first_entry() {
                Some(oldest) if oldest.key().0 == need => (oldest.key().1, oldest.remove()),
                _ => {
                    let (_, test) = self.unbegun.pop_first()?;
                    let batch = self.tests[test].begin_batch();
                    self.unbegun.extend(self.tests[test].next_output().map(|next| (next, test)));
                    (test, batch)
                }
            };
            (test, batch, Work::Feed(segment))
        };
        self.running += 1;
        Some(Task { test, batch, work })
    }
}

/// One test's progress.
pub struct TestProgress<'p> {
    pub planned: &'p Planned,
    /// The test's place in the plan.
    pub slot: usize,
    blocks_begun: u64,
    blocks_recorded: u64,
    /// Scores that came before those of earlier blocks, by first block.
    early: BTreeMap<u64, Vec<BlockScore>>,
    spare: Vec<Workspace<'p>>,
    pub scores: Scores,
}

impl<'p> TestProgress<'p> {
    fn new(slot: usize, planned: &'p Planned) -> Self {
        let by_statistic = vec![Vec::new(); planned.statistics.len()];
        let mut test = Self {
            planned,
            slot,
            blocks_begun: planned.first_block,
            blocks_recorded: planned.first_block,
            early: BTreeMap::new(),
            spare: Vec::new(),
            scores: Scores { by_statistic, time: Duration::ZERO },
        };
        if planned.block_len == 0 {
            test.blocks_begun = planned.blocks;
            let outcomes = planned.test.tally().finish();
            test.record(0, outcomes.into_iter().map(|outcome| outcome.score(1.0)).collect(), None);
        }
        test
    }

    fn next_output(&self) -> Option<u64> {
        let planned = self.planned;
        (self.blocks_begun < planned.blocks)
            .then(|| planned.output_at(self.blocks_begun * planned.block_len))
    }

    fn begin_batch(&mut self) -> BlockBatch<'p> {
        let batch = BlockBatch::new(self.planned, self.blocks_begun, self.spare.pop());
        self.blocks_begun = batch.blocks.end;
        batch
    }

    pub fn is_finished(&self) -> bool {
        self.blocks_recorded == self.planned.blocks
    }

    fn record(&mut self, first_block: u64, scores: Vec<BlockScore>, used: Option<Workspace<'p>>) {
        self.spare.extend(used);
        if self.blocks_begun == self.planned.blocks {
            self.spare.clear();
        }
        self.early.insert(first_block, scores);
        let columns = &mut self.scores.by_statistic;
        while let Some(scores) = self.early.remove(&self.blocks_recorded) {
            self.blocks_recorded += (scores.len() / columns.len()) as u64;
            for (score, column) in scores.into_iter().zip((0..columns.len()).cycle()) {
                columns[column].push(score);
            }
        }
    }
}
