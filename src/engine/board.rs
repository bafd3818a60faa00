//! The state of a run that the threads share: which strand is where, and what comes next.

use super::chance::Salt;
use super::segment::Segment;
use super::strand::{Strand, Workspace};
use super::{BlockScore, Scores};
use crate::battery::{Plan, Planned};
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

pub struct Step<'p> {
    pub job: usize,
    pub strand: Strand<'p>,
    pub work: Work,
}

pub enum Work {
    Feed(Arc<Segment>),
    Finish(Arc<Salt>),
}

/// What the threads share.
pub struct Board<'p> {
    pub jobs: Vec<Job<'p>>,
    pub window: VecDeque<Arc<Segment>>,
    /// The outputs read so far.
    pub read: u64,
    pub salt: Option<Arc<Salt>>,
    /// Strands in mid-course, by next output, job and first block.
    pub waiting: BTreeMap<(u64, usize, u64), Strand<'p>>,
    /// Strands that have only their last step left.
    pub fed: VecDeque<(usize, Strand<'p>)>,
    pub running: usize,
    pub helpers: usize,
    pub stopped: bool,
    /// Tests that need more outputs than this are called off.
    pub horizon: u64,
}

impl<'p> Board<'p> {
    pub fn new(plan: &'p Plan) -> Self {
        let slots = plan.slots.iter().enumerate();
        Self {
            jobs: slots
                .filter_map(|(index, slot)| Some(Job::new(index, slot.planned.as_ref().ok()?)))
                .collect(),
            window: VecDeque::new(),
            read: 0,
            salt: None,
            waiting: BTreeMap::new(),
            fed: VecDeque::new(),
            running: 0,
            helpers: 0,
            stopped: false,
            horizon: u64::MAX,
        }
    }

    /// Lowers the horizon to the end of any newly finished test that `ends_run`. All tests within
    /// it still finish, so the outcome does not depend on which thread was faster.
    pub fn call_off_needless(&mut self, ends_run: &dyn Fn(usize, &Scores) -> bool) {
        for job in self.jobs.iter_mut().filter(|job| job.blocks_recorded == job.planned.blocks) {
            if job.unjudged_slot.take().is_some_and(|slot| ends_run(slot, &job.scores)) {
                self.horizon = self.horizon.min(job.planned.outputs());
            }
        }
        if self.horizon < u64::MAX {
            let needed: Vec<bool> =
                self.jobs.iter().map(|job| job.planned.outputs() <= self.horizon).collect();
            self.waiting.retain(|&(_, job, _), _| needed[job]);
            self.fed.retain(|&(job, _)| needed[job]);
            for (job, _) in self.jobs.iter_mut().zip(needed).filter(|(_, needed)| !needed) {
                job.blocks_begun = job.planned.blocks;
            }
        }
    }

    /// The earliest output that a strand not yet begun needs, and that strand's job.
    fn next_new(&self) -> Option<(u64, usize)> {
        self.jobs
            .iter()
            .enumerate()
            .filter_map(|(index, job)| Some((job.next_output()?, index)))
            .min()
    }

    /// The earliest output that any strand at rest needs.
    fn earliest_need(&self) -> u64 {
        let waiting = self.waiting.keys().next().map(|key| key.0);
        waiting.into_iter().chain(self.next_new().map(|new| new.0)).min().unwrap_or(u64::MAX)
    }

    pub fn has_step(&self) -> bool {
        !self.stopped && (!self.fed.is_empty() || self.earliest_need() < self.read)
    }

    /// Takes the oldest segment out of the window, if no strand needs it any more.
    pub fn retire_segment(&mut self) -> Option<Segment> {
        let need = self.earliest_need();
        // A strand that is being fed holds its segment, and so keeps the later ones too.
        let is_free = |oldest: &&Arc<Segment>| oldest.end <= need && Arc::strong_count(oldest) == 1;
        self.window.front().filter(is_free)?;
        Arc::into_inner(self.window.pop_front()?)
    }

    /// Picks the next step. A last step can be long, so the thread that must go on reading
    /// (`is_reader`) leaves one to the helpers while it has anything else to do.
    pub fn take_step(&mut self, is_reader: bool) -> Option<Step<'p>> {
        if !self.has_step() {
            return None;
        }
        let need = self.earliest_need();
        let left_to_helpers = if is_reader && need < self.read { self.helpers } else { 0 };
        let (job, strand, work) = if self.fed.len() > left_to_helpers {
            let (job, strand) = self.fed.pop_back()?;
            (job, strand, Work::Finish(Arc::clone(self.salt.as_ref()?)))
        } else {
            let segment = Arc::clone(self.window.iter().find(|segment| need < segment.end)?);
            let (job, strand) = match self.waiting.first_entry() {
                Some(oldest) if oldest.key().0 == need => (oldest.key().1, oldest.remove()),
                _ => self.next_new().map(|(_, job)| (job, self.jobs[job].begin_strand()))?,
            };
            (job, strand, Work::Feed(segment))
        };
        self.running += 1;
        Some(Step { job, strand, work })
    }
}

/// One test's progress.
pub struct Job<'p> {
    planned: &'p Planned,
    /// The test's place in the plan, until its scores have been looked at.
    unjudged_slot: Option<usize>,
    blocks_begun: u64,
    blocks_recorded: u64,
    /// Scores that came before those of earlier blocks, by first block.
    early: BTreeMap<u64, Vec<BlockScore>>,
    spare: Vec<Workspace<'p>>,
    pub scores: Scores,
}

impl<'p> Job<'p> {
    fn new(slot: usize, planned: &'p Planned) -> Self {
        let by_statistic = vec![Vec::new(); planned.statistics.len()];
        let mut job = Self {
            planned,
            unjudged_slot: Some(slot),
            blocks_begun: planned.first_block,
            blocks_recorded: planned.first_block,
            early: BTreeMap::new(),
            spare: Vec::new(),
            scores: Scores { by_statistic, time: Duration::ZERO },
        };
        if planned.block_len == 0 {
            job.blocks_begun = planned.blocks;
            let outcomes = planned.test.tally().finish();
            job.record(0, outcomes.into_iter().map(|outcome| outcome.score(1.0)).collect(), None);
        }
        job
    }

    fn next_output(&self) -> Option<u64> {
        let planned = self.planned;
        (self.blocks_begun < planned.blocks)
            .then(|| planned.output_at(self.blocks_begun * planned.block_len))
    }

    fn begin_strand(&mut self) -> Strand<'p> {
        let strand = Strand::new(self.planned, self.blocks_begun, self.spare.pop());
        self.blocks_begun = strand.blocks.end;
        strand
    }

    pub fn record(
        &mut self,
        first_block: u64,
        scores: Vec<BlockScore>,
        used: Option<Workspace<'p>>,
    ) {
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
