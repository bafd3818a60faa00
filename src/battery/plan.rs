//! A battery fitted to one source.

use super::chain::{self, CHAINS};
use super::definition::Battery;
use super::planned::Planned;
use super::skip::Skip;
use super::slot::{Slot, SourceInfo};
use crate::distribution::Model;
use crate::error::Result;
use crate::stream::Range;
use std::sync::Arc;

pub struct Plan<'b> {
    pub battery: &'b Battery,
    pub range: Range,
    pub model: Arc<Model>,
    /// One for each of the battery's tests.
    pub slots: Vec<Slot<'b>>,
    /// Stop once a test has failed.
    pub fail_fast: bool,
    /// How many such runs share the battery's `alpha`.
    pub alpha_shares: u32,
    /// The share of the work that the plan is restricted to, if any.
    pub share: Option<Share>,
    /// The fingerprint of this many outputs is wanted too, even if no test reads so far.
    pub fingerprint_at: Option<u64>,
    /// It is wanted of the cells of this range, as an early baseline of a sampler has it.
    pub baseline_cells: Option<Range>,
}

/// A share of one source's work. Positions count outputs, at the ends of the fingerprint's stretches.
#[derive(Clone, Debug)]
pub struct Share {
    /// Which blocks of which slots.
    pub blocks: Vec<(usize, std::ops::Range<u64>)>,
    /// Slots whose tests run only so that later ones find their place.
    pub pacers: Vec<usize>,
    pub read: std::ops::Range<u64>,
    /// Earlier outputs go into the fingerprint with another share.
    pub hash_from: u64,
}

impl<'b> Plan<'b> {
    pub fn new(battery: &'b Battery, source: &SourceInfo) -> Result<Self> {
        let slot = |entry| Slot::fitted(battery, entry, source, source.len);
        let slots = match battery.layout.is_shared() {
            true => battery.tests.iter().map(slot).collect::<Result<_>>()?,
            false => chain::lay_out(battery, source)?,
        };
        Ok(Self::of_slots(battery, source, slots))
    }

    /// In the shared layout, without the tests whose parameters do not go with so little data.
    pub fn of_those_that_fit(battery: &'b Battery, source: &SourceInfo) -> Self {
        let slot = |entry| Slot::fitted(battery, entry, source, source.len).ok();
        Self::of_slots(battery, source, battery.tests.iter().filter_map(slot).collect())
    }

    pub fn of_slots(battery: &'b Battery, source: &SourceInfo, slots: Vec<Slot<'b>>) -> Self {
        Self {
            battery,
            range: source.range,
            model: source.model.clone(),
            slots,
            fail_fast: false,
            alpha_shares: source.runs,
            share: None,
            fingerprint_at: None,
            baseline_cells: None,
        }
    }

    /// Makes this a further run on a stream, of which `outputs` have been read before.
    pub fn continue_after(&mut self, outputs: u64) {
        self.slots.iter_mut().for_each(|slot| slot.sizes.after = outputs);
    }

    pub fn restricted_to(mut self, share: &Share) -> Self {
        for (index, slot) in self.slots.iter_mut().enumerate() {
            match (&mut slot.planned, share.blocks.iter().find(|(slot, _)| *slot == index)) {
                (Ok(test), Some((_, blocks))) => {
                    (test.first_block, test.blocks) = (blocks.start, blocks.end)
                }
                (Ok(_), None) if share.pacers.contains(&index) => {}
                (planned @ Ok(_), None) => *planned = Err(Skip::InAnotherShare),
                (Err(_), _) => {}
            }
        }
        Self { share: Some(share.clone()), ..self }
    }

    /// The tests that will run.
    pub fn tests(&self) -> impl Iterator<Item = &Planned> {
        self.slots.iter().filter_map(|slot| slot.planned.as_ref().ok())
    }

    /// The outputs that the hungriest test reads.
    pub fn outputs(&self) -> u64 {
        self.tests().map(Planned::outputs).max().unwrap_or(0)
    }

    /// The slots of each chain's tests, in order.
    pub fn chains(&self) -> [Vec<usize>; CHAINS] {
        let mut chains: [Vec<usize>; CHAINS] = Default::default();
        for (index, slot) in self.slots.iter().enumerate() {
            if let Some(link) = slot.planned.as_ref().ok().and_then(|test| test.link) {
                chains[link.chain].push(index);
            }
        }
        chains
    }

    /// Whether the test in `slot` has to run for the later ones to find their place.
    pub fn sets_the_pace(&self, slot: usize) -> bool {
        self.slots[slot].planned.as_ref().is_ok_and(|test| test.stops_early())
    }

    /// The size of `outputs` outputs when packed.
    pub fn bytes(&self, outputs: u64) -> u64 {
        self.range.bytes(outputs)
    }
}
