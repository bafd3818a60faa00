//! Shares the work between threads.
//!
//! The calling thread reads segments into a window of bounded length, and tests whenever the
//! window is full. The other threads only test, oldest data first, and return to the pool when
//! nothing is ready. No pool thread ever blocks, so runs may nest inside rayon.

use super::chance::Salt;
use super::segment::Segment;
use super::segmenter::Segmenter;
use super::strand::{Strand, Workspace};
use super::{BlockScore, Scores};
use crate::battery::{Plan, Planned};
use crate::error::Result;
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The most segments in memory at once.
pub fn window_len(threads: usize) -> usize {
    if threads == 1 { 1 } else { 4 * threads }
}

/// Runs the plan's tests until they or the stream end, and returns their scores in order.
pub fn run(
    plan: &Plan,
    segmenter: &mut Segmenter,
    progress: &mut dyn FnMut(u64),
) -> Result<Vec<Scores>> {
    let board = Board { jobs: plan.tests().map(Job::new).collect(), ..Board::default() };
    let team = Team {
        board: Mutex::new(board),
        changed: Condvar::new(),
        threads: rayon::current_num_threads(),
    };
    rayon::in_place_scope(|scope| team.lead(scope, segmenter, progress))?;
    let board = team.board.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok(board.jobs.into_iter().map(|job| job.scores).collect())
}

struct Team<'p> {
    board: Mutex<Board<'p>>,
    /// Wakes the leader when a helper has ended a step.
    changed: Condvar,
    threads: usize,
}

impl<'p> Team<'p> {
    fn lock(&self) -> MutexGuard<'_, Board<'p>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lead<'t>(
        &'t self,
        scope: &rayon::Scope<'t>,
        segmenter: &mut Segmenter,
        progress: &mut dyn FnMut(u64),
    ) -> Result<()> {
        let _stop = StopOnDrop(self);
        let mut spare: Vec<Segment> = Vec::new();
        let mut board = self.lock();
        while !board.stopped {
            spare.extend(std::iter::from_fn(|| board.retire_segment()));
            if !segmenter.is_finished() && board.window.len() < window_len(self.threads) {
                drop(board);
                let segment =
                    segmenter.next(spare.pop().map(|used| used.data).unwrap_or_default())?;
                progress(segment.end);
                board = self.lock();
                board.read = segment.end;
                board.salt.get_or_insert_with(|| Arc::new(segment.salt.clone()));
                board.window.push_back(Arc::new(segment));
                self.recruit(scope, &mut board);
            } else if let Some(step) = board.take_step(!segmenter.is_finished()) {
                self.recruit(scope, &mut board);
                board = self.perform(step, board);
            } else if board.running > 0 {
                board = self.changed.wait(board).unwrap_or_else(PoisonError::into_inner);
            } else {
                break;
            }
        }
        Ok(())
    }

    fn recruit<'t>(&'t self, scope: &rayon::Scope<'t>, board: &mut Board<'p>) {
        if board.helpers + 1 < self.threads && board.has_step() {
            board.helpers += 1;
            scope.spawn(|scope| self.help(scope));
        }
    }

    fn help<'t>(&'t self, scope: &rayon::Scope<'t>) {
        let on_panic = StopOnDrop(self);
        let mut board = self.lock();
        while let Some(step) = board.take_step(false) {
            self.recruit(scope, &mut board);
            board = self.perform(step, board);
            self.changed.notify_one();
        }
        board.helpers -= 1;
        std::mem::forget(on_panic);
    }

    /// Does `step` without the lock, and records it.
    fn perform<'t>(
        &'t self,
        step: Step<'p>,
        board: MutexGuard<Board>,
    ) -> MutexGuard<'t, Board<'p>> {
        drop(board);
        let Step { job, mut strand, work } = step;
        let (started, first_block) = (Instant::now(), strand.blocks.start);
        let mut board;
        match work {
            Work::Feed(segment) => {
                strand.feed(&segment);
                board = self.lock();
                // Only under the lock, or the window could move past the strand meanwhile.
                drop(segment);
                if strand.is_fed() {
                    board.fed.push_back((job, strand));
                } else {
                    board.waiting.insert((strand.next_output(), job, first_block), strand);
                }
            }
            Work::Finish(salt) => {
                let (scores, workspace) = strand.finish(&salt);
                board = self.lock();
                board.jobs[job].record(first_block, scores, workspace);
            }
        }
        board.jobs[job].scores.time += started.elapsed();
        board.running -= 1;
        board
    }
}

/// Ends the run when a thread leaves by an error or a panic, so that no other waits for it.
struct StopOnDrop<'t, 'p>(&'t Team<'p>);

impl Drop for StopOnDrop<'_, '_> {
    fn drop(&mut self) {
        self.0.lock().stopped = true;
        self.0.changed.notify_one();
    }
}

struct Step<'p> {
    job: usize,
    strand: Strand<'p>,
    work: Work,
}

enum Work {
    Feed(Arc<Segment>),
    Finish(Arc<Salt>),
}

/// What the threads share.
#[derive(Default)]
struct Board<'p> {
    jobs: Vec<Job<'p>>,
    window: VecDeque<Arc<Segment>>,
    /// The outputs read so far.
    read: u64,
    salt: Option<Arc<Salt>>,
    /// Strands in mid-course, by next output, job and first block.
    waiting: BTreeMap<(u64, usize, u64), Strand<'p>>,
    /// Strands that have only their last step left.
    fed: VecDeque<(usize, Strand<'p>)>,
    running: usize,
    helpers: usize,
    stopped: bool,
}

impl<'p> Board<'p> {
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

    fn has_step(&self) -> bool {
        !self.stopped && (!self.fed.is_empty() || self.earliest_need() < self.read)
    }

    /// Takes the oldest segment out of the window, if no strand needs it any more.
    fn retire_segment(&mut self) -> Option<Segment> {
        let need = self.earliest_need();
        // A strand that is being fed holds its segment, and so keeps the later ones too.
        let is_free = |oldest: &&Arc<Segment>| oldest.end <= need && Arc::strong_count(oldest) == 1;
        self.window.front().filter(is_free)?;
        Arc::into_inner(self.window.pop_front()?)
    }

    /// Picks the next step. A last step can be long, so the thread that must go on reading
    /// (`is_reader`) leaves one to the helpers while it has anything else to do.
    fn take_step(&mut self, is_reader: bool) -> Option<Step<'p>> {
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
struct Job<'p> {
    planned: &'p Planned,
    blocks_begun: u64,
    blocks_recorded: u64,
    /// Scores that came before those of earlier blocks, by first block.
    early: BTreeMap<u64, Vec<BlockScore>>,
    spare: Vec<Workspace<'p>>,
    scores: Scores,
}

impl<'p> Job<'p> {
    fn new(planned: &'p Planned) -> Self {
        let by_statistic = vec![Vec::new(); planned.statistics.len()];
        let mut job = Self {
            planned,
            blocks_begun: 0,
            blocks_recorded: 0,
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
