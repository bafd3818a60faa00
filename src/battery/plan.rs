//! A battery fitted to one source: each test sized and built for it, or skipped with a reason.

use super::chain::{self, Link};
use super::definition::Battery;
use super::entry::{Sizes, TestEntry};
use super::layout::ItemLayout;
use super::size_limits::{self, SizeLimits};
use crate::catalog::{AnyTest, Outcome, Setup, Unfit};
use crate::error::{Error, Result};
use crate::math::Recurrence;
use crate::source::{LOOKAHEAD_BYTES, Opened};
use crate::spec::{human, unknown_name};
use crate::stream::Range;
use twox_hash::XxHash3_64;

pub(super) const MOST_BITS: u64 = 1 << 63;
/// Why a share leaves out a test.
pub const IN_ANOTHER_SHARE: &str = "it belongs to another share";

/// What a plan must know of a source.
pub struct SourceInfo {
    pub range: Range,
    /// How many outputs there are, if the source is known to end.
    pub len: Option<u64>,
    pub recurrence: Option<Recurrence>,
}

impl SourceInfo {
    pub fn of(source: &Opened) -> Self {
        Self {
            range: source.stream.range(),
            len: source.len,
            recurrence: source.stream.recurrence(),
        }
    }

    pub fn endless(range: Range) -> Self {
        Self { range, len: None, recurrence: None }
    }
}

pub struct Plan<'b> {
    pub battery: &'b Battery,
    pub range: Range,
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

pub struct Slot<'b> {
    pub entry: &'b TestEntry,
    pub sizes: Sizes,
    /// The plan, or the reason to skip the test.
    pub planned: Result<Planned, String>,
}

/// A test and its place in the stream.
pub struct Planned {
    pub test: Box<dyn AnyTest>,
    pub statistics: Vec<String>,
    /// The place of each statistic among the test's own, and how many those are.
    pub picked: (Vec<usize>, usize),
    /// Tells this test's tie-breaks from those of the others.
    pub key: u64,
    pub layout: ItemLayout,
    /// The position of the first step.
    pub(super) start: u64,
    /// The steps in a block.
    pub block_len: u64,
    /// The blocks from `first_block` up to `blocks` are tested.
    pub first_block: u64,
    pub blocks: u64,
    /// `None` in the shared layout.
    pub link: Option<Link>,
}

impl<'b> Slot<'b> {
    /// The test as the battery has it for the `available` outputs.
    pub(super) fn fitted(
        battery: &Battery,
        entry: &'b TestEntry,
        source: &SourceInfo,
        available: Option<u64>,
    ) -> Result<Self> {
        let bits = available.map(|outputs| outputs.saturating_mul(source.range.fair_bits().into()));
        let entry = entry.for_bits(bits.unwrap_or(8 * LOOKAHEAD_BYTES));
        Self::new(battery, entry, source, available, entry.len, entry.blocks)
    }

    /// The test with the largest sizes that `len`, `blocks` and the `available` outputs allow.
    pub(super) fn new(
        battery: &Battery,
        entry: &'b TestEntry,
        source: &SourceInfo,
        available: Option<u64>,
        len: SizeLimits,
        blocks: SizeLimits,
    ) -> Result<Self> {
        let (words, is_shared) = (battery.words_of(entry), battery.layout.is_shared());
        let layout = ItemLayout::new(&entry.kind, words, &entry.views, source.range, battery.mode);
        let sizes = layout
            .as_ref()
            .map_or(entry.least_sizes(), |&layout| fit(entry, len, blocks, layout, available));
        let planned = match layout
            .map_err(Unfit::Skip)
            .and_then(|layout| build(battery, entry, source, layout, sizes))
        {
            Ok(planned) => match available {
                // It may need less than its whole block.
                _ if !is_shared && planned.test.stops_early() => Ok(planned),
                Some(available) if available < planned.outputs() => {
                    Err(planned.shortage(available) + if is_shared { "" } else { " left" })
                }
                _ => Ok(planned),
            },
            Err(Unfit::Skip(reason)) => Err(reason),
            Err(Unfit::Argument(error)) => return Err(Error::invalid(error).at(&entry.place)),
        };
        Ok(Self { entry, sizes, planned })
    }
}

impl<'b> Plan<'b> {
    pub fn new(battery: &'b Battery, source: &SourceInfo) -> Result<Self> {
        let slot = |entry| Slot::fitted(battery, entry, source, source.len);
        let slots = match battery.layout.is_shared() {
            true => battery.tests.iter().map(slot).collect::<Result<_>>()?,
            false => chain::lay_out(battery, source)?,
        };
        Ok(Self::of_slots(battery, source.range, slots))
    }

    /// In the shared layout, without the tests whose parameters do not go with so little data.
    pub fn of_those_that_fit(battery: &'b Battery, source: &SourceInfo) -> Self {
        let slot = |entry| Slot::fitted(battery, entry, source, source.len).ok();
        Self::of_slots(battery, source.range, battery.tests.iter().filter_map(slot).collect())
    }

    pub fn of_slots(battery: &'b Battery, range: Range, slots: Vec<Slot<'b>>) -> Self {
        Self {
            battery,
            range,
            slots,
            fail_fast: false,
            alpha_shares: 1,
            share: None,
            fingerprint_at: None,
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
                (planned @ Ok(_), None) => *planned = Err(IN_ANOTHER_SHARE.into()),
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

    /// The size of `outputs` outputs when packed.
    pub fn bytes(&self, outputs: u64) -> u64 {
        self.range.bytes(outputs)
    }
}

fn fit(
    entry: &TestEntry,
    len: SizeLimits,
    blocks: SizeLimits,
    layout: ItemLayout,
    available: Option<u64>,
) -> Sizes {
    let least = Sizes { len: len.least, blocks: blocks.least, after: 0 };
    let bits = match available {
        _ if len.is_fixed() && blocks.is_fixed() => return least,
        Some(outputs) => outputs.saturating_mul(layout.output_bits),
        None if len.is_fixed() => {
            return Sizes { blocks: size_limits::endless_blocks(blocks), ..least };
        }
        None => 8 * LOOKAHEAD_BYTES + layout.start(entry.offset),
    };
    let bits = bits - bits % layout.group_bits();
    let steps = bits.saturating_sub(layout.start(entry.offset)) / layout.stride;
    let (len, blocks) = size_limits::fit(len, blocks, layout.len(steps, entry.in_bits));
    Sizes { len, blocks, after: 0 }
}

fn build(
    battery: &Battery,
    entry: &TestEntry,
    source: &SourceInfo,
    layout: ItemLayout,
    sizes: Sizes,
) -> Result<Planned, Unfit> {
    let (start, block_len) = (layout.start(entry.offset), layout.steps(sizes.len, entry.in_bits));
    let len = block_len * layout.items_per_step();
    let setup = Setup {
        args: &entry.args,
        unit: layout.unit(),
        len,
        range: layout.range,
        mode: battery.mode,
        recurrence: source.recurrence.as_ref(),
        items_per_word: layout.items_per_step(),
        is_consecutive: !battery.layout.is_shared(),
    };
    let test = (entry.kind.build)(&setup)?;
    setup.require_len(entry.kind.reads_outputs().into())?;
    let all = test.statistics();
    if all.is_empty() {
        return Err(Unfit::skip("it has no statistics"));
    }
    let picked = pick(&all, &entry.statistics)?;
    let bits =
        block_len.checked_mul(sizes.blocks).and_then(|steps| steps.checked_mul(layout.stride));
    if bits.and_then(|bits| bits.checked_add(start)).is_none_or(|end| end > MOST_BITS) {
        return Err(Unfit::skip("needs more than 2^63 bits"));
    }
    let key = XxHash3_64::oneshot(
        format!("{} {len} {}", entry.kind.name, entry.settings().join(" ")).as_bytes(),
    );
    Ok(Planned {
        test,
        statistics: picked.iter().map(|&place| all[place].clone()).collect(),
        picked: (picked, all.len()),
        key,
        layout,
        start,
        block_len,
        first_block: 0,
        blocks: sizes.blocks,
        link: None,
    })
}

/// The places among `all` statistics of the `wanted` ones, or of all if none is named.
fn pick(all: &[String], wanted: &[String]) -> Result<Vec<usize>, Unfit> {
    let place = |(index, name): (usize, &String)| {
        let problem = match all.iter().position(|own| own == name) {
            Some(place) if !wanted[..index].contains(name) => return Ok(place),
            Some(_) => format!("`{name}` is given twice; keep one"),
            None if all.len() == 1 => "this test has only one; leave the key out".into(),
            None => unknown_name("statistic", name, all.iter().map(String::as_str)),
        };
        Err(Unfit::bad_param("statistics", problem))
    };
    match wanted {
        [] => Ok((0..all.len()).collect()),
        _ => wanted.iter().enumerate().map(place).collect(),
    }
}

impl Planned {
    /// Whether the next block starts where this test stops, which may be before its block's end.
    pub fn stops_early(&self) -> bool {
        self.link.is_some() && self.test.stops_early()
    }

    /// The outcome of a `statistic` whose values have this `sum` over so many `blocks`, if the test
    /// knows the distribution of that.
    pub fn of_sum(&self, statistic: &str, sum: f64, blocks: u64) -> Option<Outcome> {
        let index = self.statistics.iter().position(|name| name == statistic)?;
        self.test.of_sum(self.picked.0[index], sum, blocks)
    }

    /// The position of the step numbered `step`, in bits.
    pub fn position(&self, step: u64) -> u64 {
        self.start + step * self.layout.stride
    }

    /// The output in which the step numbered `step` begins.
    pub fn output_at(&self, step: u64) -> u64 {
        self.position(step) / self.layout.output_bits
    }

    /// How many steps begin within the first `outputs` outputs.
    pub fn steps_within(&self, outputs: u64) -> u64 {
        (outputs * self.layout.output_bits).saturating_sub(self.start).div_ceil(self.layout.stride)
    }

    /// How many steps have all their bits within the first `outputs` outputs.
    pub fn whole_steps_within(&self, outputs: u64) -> u64 {
        let bits = (outputs * self.layout.output_bits).saturating_sub(self.start);
        (bits + self.layout.stride - self.layout.footprint()) / self.layout.stride
    }

    /// The outputs that the test looks at, in whole or in part.
    pub fn outputs_seen(&self) -> u64 {
        self.block_len * self.blocks * self.layout.footprint() / self.layout.output_bits
    }

    /// The outputs that the source must have.
    pub fn outputs(&self) -> u64 {
        self.outputs_through(self.blocks)
    }

    /// The outputs up to the end of the first `blocks` blocks.
    pub fn outputs_through(&self, blocks: u64) -> u64 {
        self.outputs_up_to(self.position(self.block_len * blocks))
    }

    /// The outputs that the source must have when the test ends so many outputs early.
    pub fn outputs_less(&self, early_by: u64) -> u64 {
        let end = self.position(self.block_len * self.blocks);
        self.outputs_up_to(end - early_by * self.layout.output_bits)
    }

    fn outputs_up_to(&self, position: u64) -> u64 {
        position.next_multiple_of(self.layout.group_bits()).div_ceil(self.layout.output_bits)
    }

    /// Why the test is skipped when the source ends after `available` outputs.
    pub fn shortage(&self, available: u64) -> String {
        let needed = self.outputs();
        let size = human::bytes(bytes(needed, self.layout.output_bits));
        format!("needs {needed} outputs ({size}); the source has {available}")
    }
}

fn bytes(outputs: u64, width: u64) -> u64 {
    (u128::from(outputs) * u128::from(width)).div_ceil(8) as u64
}
