//! Sizes the tests for one stretch. Only the battery, the range and the limit on memory decide
//! that, and never the clock, the threads or the machine.

use crate::battery::{Plan, Planned, SizeLimits, Sizes, Slot, Stretch, TestEntry};
use crate::engine::memory;
use crate::error::{Error, Problem, Result};
use crate::spec::human;

/// Caps grow within this much memory, unless the run is given a limit.
const USUAL_MEMORY: u64 = 1 << 30;
/// A cap does not grow to where its test's p-values are declared to be further off than this.
const MOST_ERROR: f64 = 0.01;
/// Counts are held once, and copied twice more to be scored or saved.
pub const COPIES_OF_COUNTS: u64 = 3;

/// The plan for a stretch, where each test that accumulates has `counted` so many steps.
pub fn plan<'b>(
    stretch: &Stretch<'b, '_>,
    counted: &[u64],
    limit: Option<u64>,
) -> Result<Plan<'b>> {
    let (mut slots, mut floors) = (Vec::new(), Vec::new());
    for (entry, &counted) in stretch.battery.tests.iter().zip(counted) {
        let (slot, floor) = if entry.counts().is_some() {
            (stretch.feeding(entry, counted)?, None)
        } else {
            let as_written = stretch.fresh(entry, 0)?;
            // Only a limit that the user gave may take away from what the battery asks for.
            let floor = if limit.is_some() { entry.least_sizes() } else { as_written.sizes };
            (grown(stretch, entry, as_written)?, Some(floor))
        };
        slots.push(slot);
        floors.push(floor);
    }
    let total = |slots: &[Slot]| slots.iter().map(bytes).fold(0, u64::saturating_add);
    while total(&slots) > limit.unwrap_or(USUAL_MEMORY) {
        let open = floors.iter().enumerate().filter_map(|(index, floor)| Some((index, (*floor)?)));
        let Some((index, floor)) = open.max_by_key(|&(index, _)| bytes(&slots[index])) else {
            break;
        };
        match smaller(stretch, &slots[index], floor)? {
            Some(slot) => slots[index] = slot,
            None => floors[index] = None,
        }
    }
    match limit {
        Some(limit) if total(&slots) > limit => Err(Error::Memory(Problem::new(format!(
            "the tests need {} of memory at their smallest, and the limit is {}; raise <<memory>>",
            human::bytes(total(&slots)),
            human::bytes(limit)
        )))),
        _ => Ok(Plan::of_slots(stretch.battery, stretch.source, slots)),
    }
}

/// The largest form of the test that its share of the time and its own restrictions allow.
fn grown<'b>(
    stretch: &Stretch<'b, '_>,
    entry: &'b TestEntry,
    as_written: Slot<'b>,
) -> Result<Slot<'b>> {
    let error = |test: &Planned| test.test.approximation().map_or(0.0, |limit| limit.error());
    let most_error = as_written.planned.as_ref().map_or(0.0, error).max(MOST_ERROR);
    for doublings in (1..=stretch.doublings(entry)).rev() {
        let slot = stretch.fresh(entry, doublings)?;
        if slot.planned.as_ref().is_ok_and(|test| error(test) <= most_error) {
            return Ok(slot);
        }
    }
    Ok(as_written)
}

/// The test at the first halving of its size that saves memory, unless that is below `floor`.
fn smaller<'b>(
    stretch: &Stretch<'b, '_>,
    slot: &Slot<'b>,
    floor: Sizes,
) -> Result<Option<Slot<'b>>> {
    let Sizes { mut len, mut blocks, .. } = slot.sizes;
    loop {
        if len > floor.len {
            len = floor.len.max(len / 2);
        } else if blocks > floor.blocks {
            blocks = floor.blocks.max(blocks / 2);
        } else {
            return Ok(None);
        }
        let next = stretch.fresh_within(
            slot.entry,
            SizeLimits::exactly(len),
            SizeLimits::exactly(blocks),
        )?;
        if next.planned.is_ok() && bytes(&next) < bytes(slot) {
            return Ok(Some(next));
        }
    }
}

pub fn bytes(slot: &Slot) -> u64 {
    let copies = if slot.entry.counts().is_some() { COPIES_OF_COUNTS } else { 1 };
    slot.planned.as_ref().map_or(0, memory::on_any_machine).saturating_mul(copies)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::battery::{Battery, SourceInfo};
    use crate::stream::Range;

    /// The block lengths on a stretch of 2^`log2_bytes` bytes.
    fn lengths(tests: &str, log2_bytes: u32, limit: Option<u64>) -> Vec<u64> {
        let battery = Battery::from_toml(&format!("test = [{tests}]")).unwrap();
        let (source, outputs) = (SourceInfo::endless(Range::U64), 1 << (log2_bytes - 3));
        let stretch = Stretch { battery: &battery, source: &source, outputs: outputs..2 * outputs };
        let plan = plan(&stretch, &vec![0; battery.tests.len()], limit).unwrap();
        plan.slots.iter().map(|slot| slot.sizes.len).collect()
    }

    #[test]
    fn caps_grow_by_the_cost_of_their_kind_and_stop_at_its_restriction() {
        let tests =
            "{ kind = 'cusum', bits = '100..2^20' }, { kind = 'large-rank', bits = '2^12..2^20' },
            { kind = 'bit-complexity', bits = '64..2^17' }, { kind = 'lattice', n = '2048..2^15' },
            { kind = 'cusum', bits = 1000 }";
        assert_eq!(lengths(tests, 24, None), [1 << 20, 1 << 20, 1 << 17, 1 << 15, 1000]);
        assert_eq!(lengths(tests, 36, None), [1 << 26, 1 << 24, 1 << 20, 1 << 15, 1000]);
        assert_eq!(lengths(tests, 48, Some(1 << 32)), [1 << 38, 1 << 32, 1 << 22, 1 << 15, 1000]);
    }

    #[test]
    fn memory_stops_the_growth_and_only_a_given_limit_undercuts_the_battery() {
        // `ad` takes 8 bytes for each output, and a little more for its chunk.
        assert_eq!(lengths("{ kind = 'ad', n = '8..2^20' }", 50, None), [1 << 26]);
        assert_eq!(lengths("{ kind = 'ad', n = 'all' }", 33, None), [1 << 30]);
        assert_eq!(lengths("{ kind = 'ad', n = 'all' }", 33, Some(9 << 20)), [1 << 20]);
    }
}
