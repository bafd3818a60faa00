//! How much memory a plan needs, checked before any work starts.

mod ceiling;

use super::batch::{self, chunk_len};
use super::measured::BlockScore;
use super::queue::MOST_UNSCORED_BYTES;
use super::scheduler::window_len;
use super::segmenter::SEGMENT_BYTES;
use super::threads::Threads;
use crate::battery::{Plan, Planned, Slot};
use crate::error::{Error, Problem, Result};
use crate::spec::human;
use ceiling::Ceiling;

/// An upper estimate in bytes.
pub fn estimate(plan: &Plan, threads: &Threads) -> u64 {
    if plan.battery.layout.is_shared() {
        let of_tests = plan.tests().map(|test| of_test(test, threads));
        return of_tests.fold(window_bytes(threads), u64::saturating_add);
    }
    // Each chain feeds one block, while those before it wait for their scores.
    let threads_and_one = threads.count() as u64 + 1;
    let of_block = |test: &Planned| {
        state_bytes(test).saturating_mul(if batch::is_divided(test) { threads_and_one } else { 1 })
    };
    let largest = plan.tests().map(of_block).max().unwrap_or(0);
    let chains = plan.chains().iter().filter(|chain| !chain.is_empty()).count() as u64;
    let unscored = MOST_UNSCORED_BYTES.min(largest.saturating_mul(2 * threads_and_one));
    let in_progress = [largest.saturating_mul(chains + 1), unscored];
    plan.tests()
        .map(score_bytes)
        .chain(in_progress)
        .fold(window_bytes(threads), u64::saturating_add)
}

/// One test's share of the [`estimate`].
pub fn of_test(planned: &Planned, threads: &Threads) -> u64 {
    // Each thread works on one block, and one more may wait for the next segment.
    with_blocks_at_once(planned, threads.count() as u64 + 1)
}

/// As [`of_test`], for choices that must not depend on the number of threads.
pub fn on_any_machine(planned: &Planned) -> u64 {
    with_blocks_at_once(planned, 16)
}

fn with_blocks_at_once(planned: &Planned, blocks: u64) -> u64 {
    let states = planned.blocks.min(blocks);
    state_bytes(planned).saturating_mul(states).saturating_add(score_bytes(planned))
}

fn state_bytes(planned: &Planned) -> u64 {
    planned.test.memory().saturating_add(batch::bytes(planned, chunk_len(planned)))
}

fn score_bytes(planned: &Planned) -> u64 {
    // Doubled for a vector's growth and for the second level's copy.
    planned.blocks.saturating_mul((2 * size_of::<BlockScore>() * planned.statistics.len()) as u64)
}

/// Memory that a run holds beside the plan that is running.
#[derive(Default)]
pub struct KeptBytes {
    pub bytes: u64,
    /// What it goes to and how to need less, to follow "most goes to".
    pub advice: &'static str,
}

/// Refuses a plan that cannot fit in the memory that this process may use.
pub fn check(plan: &Plan, threads: &Threads) -> Result<()> {
    check_beside(plan, &KeptBytes::default(), threads)
}

/// As [`check`], with room for what is `kept`. The message names what takes the most.
pub fn check_beside(plan: &Plan, kept: &KeptBytes, threads: &Threads) -> Result<()> {
    let needed = estimate(plan, threads).saturating_add(kept.bytes);
    let Some(ceiling) = Ceiling::below(needed, threads) else { return Ok(()) };
    let refusal = |what, advice: &str| refusal(what, needed, ceiling, advice);
    let share = |slot: &Slot| slot.planned.as_ref().map_or(0, |test| of_test(test, threads));
    let of_tests = plan.slots.iter().map(share).fold(0, u64::saturating_add);
    Err(match plan.slots.iter().max_by_key(|slot| share(slot)) {
        Some(Slot { entry, sizes, .. }) if of_tests >= kept.bytes.max(window_bytes(threads)) => {
            let (test, params) = (entry.kind.name, entry.params(*sizes));
            let advice = format!("`{test}` with {params}, so lower its block length or `r`");
            refusal("battery", &advice).at(&entry.place)
        }
        _ if kept.bytes > window_bytes(threads) => refusal("run", kept.advice),
        _ => refusal("run", "the threads, so lower <<threads>> or raise the limit"),
    })
}

/// Refuses to keep what cannot fit even though no plan runs.
pub fn check_kept(kept: &KeptBytes, threads: &Threads) -> Result<()> {
    let ceiling = Ceiling::below(kept.bytes, threads);
    ceiling.map_or(Ok(()), |ceiling| Err(refusal("run", kept.bytes, ceiling, kept.advice)))
}

fn refusal(what: &str, needed: u64, ceiling: Ceiling, advice: &str) -> Error {
    let needed = human::bytes(needed);
    Error::Memory(Problem::new(format!(
        "the {what} needs {needed} of memory and {ceiling}; most goes to {advice}"
    )))
}

fn window_bytes(threads: &Threads) -> u64 {
    (2 * SEGMENT_BYTES * window_len(threads.count())) as u64
}
