//! Reads a stream in passes, and carries the counting tests from one pass to the next.
//!
//! Positions count from the stream's start, and chunks run on across passes. So the counts are
//! those of one long block, wherever the passes end.

use super::batch::BlockBatch;
use super::measured::{Measured, Scores};
use super::queue::WorkQueue;
use super::running_counts::{RunningCounts, SavedCounts};
use super::scheduler;
use super::segmenter::Segmenter;
use super::threads::Threads;
use super::tie_breaker::{HASHED_BITS, TieBreaker};
use crate::battery::{Battery, Plan, Skip};
use crate::error::Result;
use crate::platform::Instant;
use crate::stream::{OnProgress, Stream};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// All that one pass leaves to the next. `C` is a counter, or its saved form.
#[derive(Serialize, Deserialize)]
pub struct Carried<C = RunningCounts> {
    /// The outputs read so far. Unless the stream is over, a multiple of the fingerprint's stretch.
    pub position: u64,
    /// As many as the tie-breaker depends on.
    pub first_outputs: Vec<u64>,
    /// For each of the battery's tests that accumulates.
    pub counters: Vec<Option<C>>,
}

impl Carried {
    pub fn new(battery: &Battery) -> Self {
        let counters = battery.tests.iter().map(|entry| entry.counts().map(RunningCounts::new));
        Self { position: 0, first_outputs: Vec::new(), counters: counters.collect() }
    }

    /// Reads up to the output `end`, or to the stream's end, and adds what it finds to `so_far`.
    /// That is `None` for a stretch's first pass, which must cover the tests that do not accumulate.
    pub fn pass(
        &mut self,
        plan: &Plan,
        so_far: &mut Option<Measured>,
        end: u64,
        stream: &mut dyn Stream,
        threads: &Threads,
        progress: OnProgress,
    ) -> Result<()> {
        let planned = || {
            let slots = plan.slots.iter().enumerate();
            slots.filter_map(|(index, slot)| Some((index, slot.planned.as_ref().ok()?)))
        };
        let is_fresh = |slot: usize| so_far.is_none() && self.counters[slot].is_none();
        let mut queue = WorkQueue::new(planned().filter(|&(slot, _)| is_fresh(slot)));
        for (slot, test) in planned() {
            if let Some(counter) = self.counters[slot].take_if(|it| it.steps < test.block_len) {
                queue.carry(slot, test, counter);
            }
        }
        let start = self.position - so_far.as_ref().map_or(0, |it| it.outputs_read);
        let mut segmenter =
            Segmenter::over(plan.battery.mode, plan.tests(), stream, self.position..end);
        segmenter.continue_stretch(start, self.tie_breaker(plan));
        let progress = &mut |outputs| progress(plan.bytes(outputs));
        let mut queue = scheduler::run(queue, &mut segmenter, threads, progress, &|_, _| false)?;

        if self.position == 0 {
            self.first_outputs = segmenter.sample.iter().copied().take(HASHED_BITS).collect();
        }
        self.position = segmenter.position();
        let measured =
            so_far.get_or_insert_with(|| unscored(plan, std::mem::take(&mut segmenter.sample)));
        measured.outputs_read = self.position - start;
        measured.fingerprint.absorb(segmenter.fingerprint);
        measured.source_time += segmenter.source_time();
        for (slot, counter) in queue.take_counters() {
            self.counters[slot] = Some(counter);
        }
        for test in queue.tests {
            match &mut measured.tests[test.slot] {
                Ok(scores) if self.counters[test.slot].is_some() => scores.time += test.scores.time,
                scores if test.is_finished() && test.planned.outputs() <= self.position => {
                    *scores = Ok(test.scores)
                }
                scores => *scores = Err(Skip::Because(test.planned.shortage(self.position))),
            }
        }
        Ok(())
    }

    /// Scores a copy of each counter, by its test in `plan`, which is built for the length counted.
    pub fn look(&mut self, plan: &Plan, measured: &mut Measured, threads: &Threads) {
        let tie_breaker = self.tie_breaker(plan);
        let tests = self.counters.par_iter_mut().zip(&plan.slots).zip(&mut measured.tests);
        threads.install(|| {
            tests.for_each(|((counter, slot), scores)| {
                if let (Some(counter), Ok(planned), Ok(scores)) = (counter, &slot.planned, scores) {
                    let started = Instant::now();
                    let (block, _) =
                        BlockBatch::carrying(planned, counter.clone()).finish(&tie_breaker);
                    scores.by_statistic = block.into_iter().map(|score| vec![score]).collect();
                    scores.time += started.elapsed();
                }
            })
        });
    }

    pub fn save(&self) -> Option<Carried<SavedCounts>> {
        let save = |counter: &Option<RunningCounts>| {
            counter.as_ref().map_or(Some(None), |it| it.save().map(Some))
        };
        let counters = self.counters.iter().map(save).collect::<Option<_>>()?;
        Some(Carried {
            position: self.position,
            first_outputs: self.first_outputs.clone(),
            counters,
        })
    }

    /// `None` if the counters are not those of this battery's tests.
    pub fn restore(saved: Carried<SavedCounts>, battery: &Battery) -> Option<Self> {
        let Carried { position, first_outputs, counters } = saved;
        if counters.len() != battery.tests.len() {
            return None;
        }
        let pairs = counters.into_iter().zip(battery.tests.iter().map(|entry| entry.counts()));
        let counters = pairs.map(|pair| match pair {
            (Some(saved), Some(maker)) => RunningCounts::restore(saved, maker).map(Some),
            (None, None) => Some(None),
            _ => None,
        });
        Some(Self { position, first_outputs, counters: counters.collect::<Option<_>>()? })
    }

    fn tie_breaker(&self, plan: &Plan) -> TieBreaker {
        TieBreaker::new(&self.first_outputs, plan.range.width())
    }
}

fn unscored(plan: &Plan, sample: Vec<u64>) -> Measured {
    let empty = |_| Scores { by_statistic: Vec::new(), time: Duration::ZERO };
    let tests = plan.slots.iter().map(|slot| slot.planned.as_ref().map(empty).map_err(Skip::clone));
    Measured { tests: tests.collect(), sample, ..Measured::default() }
}
