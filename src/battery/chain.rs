//! The consecutive layout, in which each test starts where the one before it stopped.
//!
//! The plan gives every block its full length. When a test stops early, the engine moves all that
//! follows forward.

use super::definition::Battery;
use super::entry::TestEntry;
use super::planned::Link;
use super::skip::Skip;
use super::slot::{MOST_BITS, Slot, SourceInfo};
use super::words::Words;
use crate::error::Result;

/// The tests of each half of the outputs form a chain of their own, from the first output on.
pub const CHAINS: usize = Words::HALVES.len();

fn chain_of(battery: &Battery, entry: &TestEntry) -> usize {
    Words::HALVES.iter().position(|&half| battery.words_of(entry) == Some(half)).unwrap_or(0)
}

/// The battery's tests, end to end. One that is skipped takes no place.
pub(super) fn lay_out<'b>(battery: &'b Battery, source: &SourceInfo) -> Result<Vec<Slot<'b>>> {
    // What each chain surely takes.
    let (mut least, mut slots) = ([0u64; CHAINS], Vec::new());
    for entry in &battery.tests {
        let least = &mut least[chain_of(battery, entry)];
        let left = source.len.map(|len| len.saturating_sub(*least));
        let slot = Slot::fitted(battery, entry, source, left)?;
        let fixed = slot.planned.iter().filter(|test| !test.test.stops_early());
        *least = fixed.fold(*least, |least, test| least.saturating_add(test.outputs()));
        slots.push(slot);
    }
    let tests = slots.iter().flat_map(|slot| &slot.planned);
    let grain = tests.map(|test| test.layout.grain()).max().unwrap_or(1);
    let mut ends = [0u64; CHAINS];
    for slot in &mut slots {
        let chain = chain_of(battery, slot.entry);
        let Some(test) = slot.planned.as_mut().ok().filter(|test| test.block_len > 0) else {
            continue;
        };
        if (ends[chain] + test.outputs()).saturating_mul(test.layout.output_bits) > MOST_BITS {
            slot.planned = Err(Skip::Because("would end after more than 2^63 bits".into()));
            continue;
        }
        test.start += ends[chain] * test.layout.output_bits;
        test.link = Some(Link { chain, grain });
        ends[chain] = test.outputs().next_multiple_of(grain);
    }
    Ok(slots)
}
