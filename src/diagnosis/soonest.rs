//! Finds the least data from which a source fails, by running its failing tests on shorter starts.

use super::failure::Failure;
use crate::battery::{Battery, Layout, Plan, SourceInfo};
use crate::catalog::Mode;
use crate::engine::{self, Threads};
use crate::error::{Error, Result};
use crate::math::StableSort;
use crate::source::Replay;
use crate::stream::OnProgress;
use crate::verdict::{self, PearsonCache};

const FEWEST_BYTES: u64 = 16;
/// Beyond the outputs that are held, only so many tests are run again: those that should fail soonest.
const MOST_RERUN: usize = 2;
/// They read up to half as much as the run did, but no more than this.
const MOST_BYTES_AGAIN: u64 = 16 << 30;

/// The outputs that a failing run has read, and how it read them.
#[derive(Clone, Copy)]
pub enum Reach {
    /// In one pass.
    Run(u64),
    /// At doubling lengths, of which this is the first that failed.
    Look(u64),
    /// Over many seeds, none of which fails alone.
    Seeds(u64),
}

/// A power of two of bytes, or `None` if the failing tests read no outputs.
pub fn fails_from(
    plan: &Plan,
    failures: &[Failure],
    replay: &Replay,
    reach: Reach,
    threads: &Threads,
    progress: OnProgress,
) -> Result<Option<u64>> {
    let ends = failures.iter().filter(|it| it.span() > 0).map(|it| it.planned.outputs());
    let Some(first_end) = ends.min() else { return Ok(None) };
    let (known, budget) = match reach {
        Reach::Seeds(outputs) => return Ok(Some(plan.bytes(outputs).next_power_of_two())),
        // A look may end a little past its round size.
        Reach::Look(outputs) => (plan.bytes(outputs - outputs / 64), 0),
        Reach::Run(outputs) => {
            let is_retest = |it: &Failure| it.scored.is_on_later_data;
            let end = if failures.iter().all(is_retest) {
                outputs.saturating_add(4 * first_end)
            } else {
                first_end.min(outputs)
            };
            (plan.bytes(end), MOST_BYTES_AGAIN.min(plan.bytes(outputs) / 2))
        }
    };
    // A test that counts until it has enough would fail a short block for being short.
    let mut tests = Vec::from_iter(
        failures.iter().filter(|it| it.span() > 0 && !it.planned.test.stops_early()),
    );
    // A user's own test may count on the size that its battery gives.
    tests.retain(|it| !it.slot.entry.kind.is_own);
    // The values behind a sampler's outputs cannot always be had again.
    tests.retain(|it| {
        !it.slot.entry.kind.takes_values
            || plan.model.is_plain()
            || plan.model.distribution.rows().is_some()
            || replay.keys.is_some()
    });
    tests.order_by(|a, b| a.outputs_needed().total_cmp(&b.outputs_needed()));
    let mut seen = std::collections::HashSet::new();
    tests.retain(|it| seen.insert(it.scored.entry));
    let mut search = StartSearch { plan, replay, threads, progress, tests };
    let (known, held) = (known.next_power_of_two(), plan.bytes(replay.held()));
    let mut bytes = FEWEST_BYTES;
    while bytes < known && bytes <= held.saturating_add(8) {
        if search.fails(bytes)? {
            return Ok(Some(bytes));
        }
        bytes *= 2;
    }
    search.tests.truncate(MOST_RERUN);
    search.between(bytes, known, budget).map(Some)
}

struct StartSearch<'s, 'p> {
    plan: &'s Plan<'s>,
    replay: &'s Replay,
    threads: &'s Threads,
    progress: OnProgress<'p>,
    /// One failure of each test, the one that should fail soonest first.
    tests: Vec<&'s Failure<'s>>,
}

impl StartSearch<'_, '_> {
    /// The least size from `low` to `high` that is seen to fail, as `high` does, within a `budget`
    /// of bytes to read. It starts where the evidence points.
    fn between(&mut self, mut low: u64, mut high: u64, mut budget: u64) -> Result<u64> {
        let Some(first) = self.tests.first() else { return Ok(high) };
        let mut next = self.plan.bytes(first.outputs_needed() as u64).next_power_of_two();
        while low < high {
            let bytes = next.clamp(low, high / 2);
            let Some(left) = budget.checked_sub(bytes) else { break };
            budget = left;
            if self.fails(bytes)? {
                (high, next) = (bytes, bytes / 2)
            } else {
                (low, next) = (2 * bytes, 2 * bytes)
            }
        }
        Ok(high)
    }

    /// Whether any of the tests FAILs on the first `bytes`, with the evidence that the run asked for.
    fn fails(&mut self, bytes: u64) -> Result<bool> {
        let range = self.replay.range;
        let outputs = range.outputs_in(bytes);
        let model = self.plan.model.clone();
        let source = SourceInfo { len: Some(outputs), model, ..SourceInfo::endless(range) };
        // A test that had all its data at half this size would only give the same result again.
        let growing = self.tests.iter().filter(|it| it.span() > outputs / 2);
        let battery = Battery {
            tests: growing.map(|it| it.slot.entry.at_most(it.slot.sizes)).collect(),
            // A textbook's approximation may not hold for a shorter block.
            mode: Mode::Exact,
            layout: Layout::Shared,
            ..self.plan.battery.clone()
        };
        let plan = Plan::of_those_that_fit(&battery, &source);
        let Some(mut stream) = (plan.outputs() > 0).then(|| self.replay.open(outputs)).flatten()
        else {
            return Ok(false);
        };
        let measured = match engine::measure(
            &plan,
            &mut *stream,
            self.threads,
            self.progress,
            &|_, _| false,
        ) {
            Ok(measured) => measured,
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            // The run has its verdict, which a file that has gone meanwhile must not take away.
            Err(_) => return Ok(false),
        };
        let rows =
            self.threads.install(|| verdict::judge(&plan, &measured, &PearsonCache::default()));
        let level = verdict::ln_failing_level(self.plan);
        Ok(rows.iter().any(|row| row.ln_evidence() < level))
    }
}
