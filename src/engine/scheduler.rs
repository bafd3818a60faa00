//! Shares the work between threads.
//!
//! The calling thread reads segments into a window of bounded length, and tests whenever the
//! window is full. The other threads only test, oldest data first, and return to the pool when
//! nothing is ready. No pool thread ever blocks, so runs may nest inside rayon.

use super::board::{Board, Step, Work};
use super::segment::Segment;
use super::segmenter::Segmenter;
use super::{Hooks, Scores};
use crate::battery::Plan;
use crate::error::Result;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The most segments in memory at once.
pub fn window_len(threads: usize) -> usize {
    if threads == 1 { 1 } else { 4 * threads }
}

/// Runs the plan's tests until they or the stream end. Returns their scores in order, and the
/// length past which tests were called off.
pub fn run(plan: &Plan, segmenter: &mut Segmenter, hooks: Hooks) -> Result<(Vec<Scores>, u64)> {
    let board = Board::new(plan);
    let team = Team {
        board: Mutex::new(board),
        changed: Condvar::new(),
        threads: rayon::current_num_threads(),
    };
    rayon::in_place_scope(|scope| team.lead(scope, segmenter, hooks))?;
    let board = team.board.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok((board.jobs.into_iter().map(|job| job.scores).collect(), board.horizon))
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
        hooks: Hooks,
    ) -> Result<()> {
        let _stop = StopOnDrop(self);
        let mut spare: Vec<Segment> = Vec::new();
        let mut board = self.lock();
        while !board.stopped {
            board.call_off_needless(hooks.ends_run);
            segmenter.stop_at(board.horizon);
            spare.extend(std::iter::from_fn(|| board.retire_segment()));
            if !segmenter.is_finished() && board.window.len() < window_len(self.threads) {
                drop(board);
                let segment =
                    segmenter.next(spare.pop().map(|used| used.data).unwrap_or_default())?;
                (hooks.progress)(segment.end)?;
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
