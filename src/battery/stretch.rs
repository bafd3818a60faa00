//! A test's place on one stretch of an open-ended run. Positions count from the stream's start.

use super::definition::Battery;
use super::entry::{Sizes, TestEntry};
use super::size_limits::SizeLimits;
use super::skip::Skip;
use super::slot::{Slot, SourceInfo};
use crate::catalog::{Cost, CountsMaker};
use crate::error::Result;
use std::ops::Range;

/// The caps hold as written up to a stretch of this many bytes, unless the battery says otherwise.
const USUAL_GROW_FROM: u64 = 1 << 30;
/// The test that feeds the counts is built for the first of these lengths that it and its view
/// allow, so that no lower restriction keeps it from counting the first stretches.
const FEEDING_LENS: [u64; 3] = [1 << 40, 1 << 30, 1 << 20];
/// A search that more data cannot deepen is repeated after this many doublings.
const DOUBLINGS_PER_SEARCH: u32 = 4;
/// A share of a stretch is a multiple of this length, so that pieces of words stay aligned.
const SHARE_GRANULE: u64 = 64;

impl TestEntry {
    /// `Some` if an open-ended run keeps this test's counts from stretch to stretch.
    pub fn counts(&self) -> Option<CountsMaker> {
        let is_open = self.is_one_block() && !self.len.is_fixed();
        self.kind.counts_with(&self.args).filter(|_| is_open)
    }
}

/// Some consecutive outputs of a source, on which a battery is to run.
pub struct Stretch<'b, 's> {
    pub battery: &'b Battery,
    pub source: &'s SourceInfo,
    pub outputs: Range<u64>,
}

impl<'b> Stretch<'b, '_> {
    /// How often the time for this test has doubled since its cap began to grow.
    pub fn doublings(&self, entry: &TestEntry) -> u32 {
        let times = self.round_bytes(self.outputs.end - self.outputs.start)
            / entry.grow_from.or(self.battery.grow_from).map_or(USUAL_GROW_FROM, |it| it.0);
        times.max(1).ilog2()
    }

    /// A test of this stretch alone, whose cap allows for `doublings` of its time.
    pub fn fresh(&self, entry: &'b TestEntry, doublings: u32) -> Result<Slot<'b>> {
        let (len, blocks) = match entry.len.is_fixed() {
            true => (entry.len, entry.blocks.doubled(doublings)),
            // Any number of blocks reads the whole stretch already.
            false if entry.blocks.most.is_none() => (entry.len, entry.blocks),
            false => (entry.len.doubled(entry.kind.cost.doublings(doublings)), entry.blocks),
        };
        let mut slot = self.fresh_within(entry, len, blocks)?;
        let Range { start, end } = self.outputs;
        let is_due = self.round_bytes(end).max(1).ilog2().is_multiple_of(DOUBLINGS_PER_SEARCH);
        if entry.kind.cost == Cost::Fixed && !is_due && start > 0 {
            // Where the ends were rounded, the stretch before may have been a little shorter.
            let margin = if start.is_power_of_two() { 0 } else { start / 16 };
            let before = Self { outputs: start / 2 + margin..start, ..*self };
            let before = before.fresh_within(entry, len, blocks)?;
            if before.planned.is_ok() && before.sizes.len >= slot.sizes.len {
                slot.planned = Err(Skip::Because("it has searched an earlier stretch".into()));
            }
        }
        Ok(slot)
    }

    /// A test of this stretch alone, with these limits in place of its own.
    pub fn fresh_within(
        &self,
        entry: &'b TestEntry,
        len: SizeLimits,
        blocks: SizeLimits,
    ) -> Result<Slot<'b>> {
        let Range { start, end } = self.outputs;
        let fresh = end - start;
        let slot = Slot::new(self.battery, entry, self.source, Some(fresh), len, blocks)?;
        let mut slot = slot.skipped_for(|planned| {
            (fresh < planned.outputs())
                .then(|| format!("{} at once; this doubling adds {fresh}", planned.need()))
        });
        slot.sizes.after = start;
        if let Ok(planned) = &mut slot.planned {
            planned.start += start * planned.layout.output_bits;
        }
        Ok(slot)
    }

    /// A test that adds its share of this stretch to the steps that it has `counted` before.
    /// Its one block is all those steps, laid out so that the new ones begin with the stretch.
    pub fn feeding(&self, entry: &'b TestEntry, counted: u64) -> Result<Slot<'b>> {
        let mut slot = self.one_block(entry, FEEDING_LENS[0])?;
        for &len in &FEEDING_LENS[1..] {
            if slot.planned.is_err() {
                slot = self.one_block(entry, len)?;
            }
        }
        slot.sizes = entry.least_sizes();
        if let Ok(planned) = &mut slot.planned {
            let passed = planned.steps_within(self.outputs.start);
            let offered = planned.whole_steps_within(self.outputs.end).saturating_sub(passed);
            let share = entry.len.doubled(self.doublings(entry)).most.map_or(offered, |most| {
                let most = most.min(1 << 56).next_multiple_of(SHARE_GRANULE);
                planned.layout.steps(most, entry.in_bits).min(offered)
            });
            planned.start += (passed - counted) * planned.layout.stride;
            planned.block_len = counted + share;
        }
        Ok(slot)
    }

    /// The test that scores the `steps` which `feeding` has counted up to the stretch's end.
    pub fn scoring(&self, feeding: Slot<'b>, steps: u64) -> Result<Slot<'b>> {
        let (entry, Ok(planned)) = (feeding.entry, &feeding.planned) else { return Ok(feeding) };
        let len = planned.layout.len(steps, entry.in_bits);
        let reason = if len < entry.len.least {
            let unit = if entry.in_bits { "bits" } else { planned.layout.unit() };
            format!("needs {} {unit}, and has read {len}", entry.len.least)
        } else if steps > planned.whole_steps_within(self.outputs.end) {
            "the source ended within a word".into()
        } else {
            return self.one_block(entry, len);
        };
        Ok(Slot {
            entry,
            sizes: Sizes { len: len.max(entry.len.least), ..feeding.sizes },
            planned: Err(Skip::Because(reason)),
        })
    }

    /// Outputs of an odd width fall just short of a round size, so this is a little more.
    fn round_bytes(&self, outputs: u64) -> u64 {
        let bytes = self.source.range.bytes(outputs);
        bytes + bytes / 16
    }

    fn one_block(&self, entry: &'b TestEntry, len: u64) -> Result<Slot<'b>> {
        let [len, blocks] = [len, 1].map(SizeLimits::exactly);
        Slot::new(self.battery, entry, self.source, None, len, blocks)
    }
}
