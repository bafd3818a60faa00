//! A battery fitted to one source: each test built for its range, or skipped with a reason.

use super::{Battery, TestEntry};
use crate::catalog::{AnyTest, Lane, Mode, Unfit};
use crate::error::{Error, Result};
use crate::source::Range;
use crate::spec::human;
use xxhash_rust::xxh3::xxh3_64;

pub struct Plan<'b> {
    pub battery: &'b Battery,
    pub range: Range,
    /// The bits that each output gives to the tests of bits.
    pub width: u32,
    /// For each of the battery's tests, the plan or the reason to skip it.
    pub tests: Vec<Result<Planned, String>>,
}

/// A test and its place in the stream, counted in the items of its lane.
pub struct Planned {
    pub test: Box<dyn AnyTest>,
    pub statistics: Vec<String>,
    /// Tells this test's pseudo-chance from that of the others.
    pub key: u64,
    pub lane: Lane,
    pub items_per_output: u64,
    pub start: u64,
    pub block_len: u64,
    pub blocks: u64,
}

impl<'b> Plan<'b> {
    /// Plans for a source of `range` that has `available` outputs, if that is known.
    pub fn new(battery: &'b Battery, range: Range, available: Option<u64>) -> Result<Self> {
        let width = if battery.mode == Mode::Exact { range.whole_bits() } else { range.width() };
        let mut plan = Self { battery, range, width, tests: Vec::new() };
        for entry in &battery.tests {
            let planned = match plan.build(entry) {
                Ok(planned) => match available {
                    Some(available) if available < planned.outputs() => {
                        Err(planned.shortage(available, width))
                    }
                    _ => Ok(planned),
                },
                Err(Unfit::Skip(reason)) => Err(reason),
                Err(Unfit::Argument(error)) => return Err(Error::invalid(error).at(&entry.place)),
            };
            plan.tests.push(planned);
        }
        Ok(plan)
    }

    fn build(&self, entry: &TestEntry) -> Result<Planned, Unfit> {
        let setup = entry.setup(self.range, self.width, self.battery.mode);
        let test = (entry.kind.build)(&setup)?;
        setup.require_len(1)?;
        let statistics = test.statistics();
        if statistics.is_empty() {
            return Err(Unfit::skip("it has no statistics"));
        }
        let items_per_output = if setup.lane == Lane::Bits { self.width.into() } else { 1 };
        Ok(Planned {
            statistics,
            test,
            key: xxh3_64(format!("{} {}", entry.kind.name, setup.len).as_bytes()),
            lane: setup.lane,
            items_per_output,
            start: entry.offset * items_per_output,
            block_len: setup.len,
            blocks: entry.blocks,
        })
    }

    /// The outputs that the hungriest test reads.
    pub fn outputs(&self) -> u64 {
        self.tests.iter().flatten().map(Planned::outputs).max().unwrap_or(0)
    }

    /// The information in `outputs` outputs, in bytes.
    pub fn bytes(&self, outputs: u64) -> u64 {
        bytes(outputs, self.width)
    }
}

impl Planned {
    /// The outputs that the source must have.
    pub fn outputs(&self) -> u64 {
        (self.start + self.block_len * self.blocks).div_ceil(self.items_per_output)
    }

    /// Why the test is skipped when the source ends after `available` outputs.
    pub fn shortage(&self, available: u64, width: u32) -> String {
        let needed = self.outputs();
        let size = human::bytes(bytes(needed, width));
        format!("needs {needed} outputs ({size}); the source has {available}")
    }
}

fn bytes(outputs: u64, width: u32) -> u64 {
    (u128::from(outputs) * u128::from(width)).div_ceil(8) as u64
}
