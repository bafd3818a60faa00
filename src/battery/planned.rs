//! A test that is built for a source, and its place in the stream.

use super::layout::ItemLayout;
use crate::catalog::{AnyTest, Outcome, Traits};
use crate::spec::human;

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

/// A test's place in a chain.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub chain: usize,
    /// Tests start at multiples of this many outputs, where a word begins.
    pub grain: u64,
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

    /// The traits of one of its [`statistics`](Self::statistics).
    pub fn traits(&self, statistic: usize) -> Traits {
        self.test.traits(self.picked.0[statistic])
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
        format!("{}; the source has {available}", self.need())
    }

    /// `needs 400 outputs (1.56 KiB)`.
    pub(super) fn need(&self) -> String {
        let needed = self.outputs();
        let size = human::bytes(bytes(needed, self.layout.output_bits));
        format!("needs {needed} outputs ({size})")
    }
}

fn bytes(outputs: u64, width: u64) -> u64 {
    (u128::from(outputs) * u128::from(width)).div_ceil(8) as u64
}
