//! The state of a run that the threads share: which batch of blocks is where, and what comes next.

use super::batch::{BlockBatch, Workspace};
use super::measured::{BlockScore, Scores};
use super::running_counts::RunningCounts;
use super::segment::Segment;
use super::test_progress::TestProgress;
use super::tie_breaker::TieBreaker;
use crate::battery::{CHAINS, Planned};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

/// In the consecutive layout, feeding pauses while the blocks that wait for their scores hold more.
pub const MOST_UNSCORED_BYTES: u64 = 1 << 30;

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
    /// For each test with blocks not yet begun, the output that it needs next, and the test. Of a
    /// chain only the next test is here, and only once its place is known.
    unbegun: BTreeSet<(u64, usize)>,
    /// Each chain's last test, and the outputs that its tests have left over so far.
    chain_ends: [Option<(usize, u64)>; CHAINS],
    /// What the batches that are being scored hold, as far as that is limited.
    scoring_bytes: u64,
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
        let mut tests: Vec<_> =
            tests.map(|(slot, planned)| TestProgress::new(slot, planned)).collect();
        let (mut unbegun, mut chain_ends) = (BTreeSet::new(), [None; CHAINS]);
        for test in 0..tests.len() {
            let link = tests[test].planned.link;
            match link.and_then(|link| chain_ends[link.chain].replace((test, 0))) {
                Some((before, _)) => tests[before].successor = Some(test),
                None => unbegun.extend(tests[test].next_output().map(|next| (next, test))),
            }
        }
        Self {
            unbegun,
            chain_ends,
            scoring_bytes: 0,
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
                test.call_off();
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
            if self.tests[test].planned.stops_early() {
                self.close_up(test, batch.steps_left_over());
            }
            self.fed.extend(self.tests[test].complete(batch).map(|batch| (test, batch)));
        } else {
            self.waiting.insert((batch.next_output(), test, batch.blocks.start), batch);
        }
    }

    /// Moves what follows a block of `test` forward by the `steps` that it did not need.
    fn close_up(&mut self, test: usize, steps: u64) {
        let Planned { link: Some(link), layout, .. } = self.tests[test].planned else { return };
        let outputs = steps * layout.stride / layout.output_bits / link.grain * link.grain;
        self.tests[test].early_by += outputs;
        self.chain_ends[link.chain].iter_mut().for_each(|(_, early_by)| *early_by += outputs);
        self.line_up(test);
    }

    /// Lines up the next batch of `test`, or else the first of the next test in its chain.
    fn line_up(&mut self, mut test: usize) {
        let TestProgress { successor, early_by, .. } = self.tests[test];
        if let Some(next) = successor.filter(|_| self.tests[test].next_output().is_none()) {
            (self.tests[next].early_by, test) = (early_by, next);
        }
        self.unbegun.extend(self.tests[test].next_output().map(|next| (next, test)));
    }

    /// The output at which the last chain ends if no more tests stop early, if there are chains.
    pub fn end_of_chains(&self) -> Option<u64> {
        let ends = self.chain_ends.iter().flatten();
        ends.map(|&(last, early_by)| self.tests[last].planned.outputs_less(early_by)).max()
    }

    /// Takes the scores of a batch of `test`.
    pub fn record(
        &mut self,
        test: usize,
        first_block: u64,
        scores: Vec<BlockScore>,
        used: Option<Workspace<'p>>,
    ) {
        self.scoring_bytes -= self.tests[test].held_bytes();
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

    fn may_feed(&self) -> bool {
        let waiting = self.fed.iter().map(|(test, _)| self.tests[*test].held_bytes());
        self.earliest_need() < self.read
            && waiting.fold(self.scoring_bytes, u64::saturating_add) <= MOST_UNSCORED_BYTES
    }

    pub fn has_task(&self) -> bool {
        !self.stopped && (!self.fed.is_empty() || self.may_feed())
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
    /// (`is_reader`) leaves to the helpers that of any test with one block outside a chain, and one
    /// more each while it has anything else to do.
    pub fn take_task(&mut self, is_reader: bool) -> Option<Task<'p>> {
        if !self.has_task() {
            return None;
        }
        let need = self.earliest_need();
        let left_to_helpers = if is_reader && self.may_feed() { self.helpers } else { 0 };
        let may_finish = |(test, _): &(usize, _)| {
            let planned = self.tests[*test].planned;
            !is_reader || planned.blocks > 1 || planned.link.is_some()
        };
        let newest = self.fed.iter().rposition(may_finish);
        let (test, batch, work) =
            if let Some(at) = newest.filter(|_| self.fed.len() > left_to_helpers) {
                let (test, batch) = self.fed.remove(at)?;
                self.scoring_bytes += self.tests[test].held_bytes();
                (test, batch, Work::Finish(Arc::clone(self.tie_breaker.as_ref()?)))
            } else {
                let segment = Arc::clone(self.window.iter().find(|segment| need < segment.end)?);
                let (test, batch) = match self.waiting.first_entry() {
                    Some(oldest) if oldest.key().0 == need => (oldest.key().1, oldest.remove()),
                    _ => {
                        let (_, test) = self.unbegun.pop_first()?;
                        let batch = self.tests[test].begin_batch();
                        if !self.tests[test].planned.stops_early() {
                            self.line_up(test);
                        }
                        (test, batch)
                    }
                };
                (test, batch, Work::Feed(segment))
            };
        self.running += 1;
        Some(Task { test, batch, work })
    }
}
