//! How much memory a plan needs, checked before any work starts.

use super::batch::{self, chunk_len};
use super::measured::BlockScore;
use super::scheduler::window_len;
use super::segmenter::SEGMENT_BYTES;
use super::threads::Threads;
use crate::battery::{Plan, Planned};
use crate::error::{Error, Problem, Result};
use crate::spec::human;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// Any machine has this much, so smaller plans are not worth asking the system.
const SURELY_FITS: u64 = 64 << 20;

/// An upper estimate in bytes.
pub fn estimate(plan: &Plan, threads: &Threads) -> u64 {
    let window = 2 * SEGMENT_BYTES * window_len(threads.count());
    plan.tests().map(|test| of_test(test, threads)).fold(window as u64, u64::saturating_add)
}

/// One test's share of the [`estimate`].
pub fn of_test(planned: &Planned, threads: &Threads) -> u64 {
    let state = planned.test.memory().saturating_add(batch::bytes(planned, chunk_len(planned)));
    // Each thread works on one block, and one more may wait for the next segment.
    let states = planned.blocks.min(threads.count() as u64 + 1);
    // Doubled for a vector's growth and for the second level's copy.
    let per_block = 2 * size_of::<BlockScore>() * planned.statistics.len();
    state.saturating_mul(states).saturating_add(planned.blocks.saturating_mul(per_block as u64))
}

/// Refuses a plan that cannot fit in this machine's memory, naming its largest test.
pub fn check(plan: &Plan, threads: &Threads) -> Result<()> {
    let needed = estimate(plan, threads);
    if needed <= SURELY_FITS {
        return Ok(());
    }
    let Some(installed) = installed().filter(|&installed| needed > installed) else {
        return Ok(());
    };
    let largest = plan
        .slots
        .iter()
        .max_by_key(|slot| slot.planned.as_ref().map_or(0, |test| of_test(test, threads)));
    let Some(largest) = largest else { return Ok(()) };
    let problem = format!(
        "the battery needs {} of memory and this machine has {}; most goes to `{}` with {}, \
         so lower its block length or `r`",
        human::bytes(needed),
        human::bytes(installed),
        largest.entry.kind.name,
        largest.entry.params(largest.sizes),
    );
    Err(Error::Memory(Problem::new(problem)).at(&largest.entry.place))
}

/// The machine's memory, or the container's if that is less; `None` where the system does not say.
fn installed() -> Option<u64> {
    let system = System::new_with_specifics(
        RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    let total = Some(system.total_memory()).filter(|&total| total > 0)?;
    Some(system.cgroup_limits().map_or(total, |limits| limits.total_memory.min(total)))
}
