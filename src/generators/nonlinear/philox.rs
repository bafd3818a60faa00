//! The counter-based Philox4x32-10.

use crate::generators::seeding::narrow;
use crate::generators::{GeneratorKind, Period, SteppedState};
use crate::stream::Range;
use dashu_int::UBig;
use rand_philox::philox4x32_10;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "philox4x32",
    summary: "the counter-based Philox4x32-10, common on GPUs",
    about: "Ten rounds of multiplications and xors turn each value of a 128-bit counter into four \
        outputs. The counter starts at 0. The key is the seed, below 2^64; a 32-bit seed works as \
        in C++'s std::philox4x32. A jump adds 2^64 to the counter. No statistical flaw is known; \
        unfit for secrets. Salmon, Moraes, Dror and Shaw (2011).",
    params: &[],
    build: |_, seed| {
        let key: u64 = narrow(seed)?;
        Philox { counter: 0, lane: 0, block: [0; 4], key: [key as u32, (key >> 32) as u32] }.built()
    },
};

#[derive(Clone, PartialEq)]
struct Philox {
    counter: u128,
    lane: u8,
    block: [u32; 4],
    key: [u32; 2],
}

impl SteppedState for Philox {
    fn range(&self) -> Range {
        Range::U32
    }

    #[inline]
    fn step(&mut self) -> u64 {
        if self.lane == 0 {
            let counter = std::array::from_fn(|word| (self.counter >> (32 * word)) as u32);
            self.block = philox4x32_10(counter, self.key);
            self.counter = self.counter.wrapping_add(1);
        }
        let output = self.block[usize::from(self.lane % 4)];
        self.lane = (self.lane + 1) % 4;
        output.into()
    }

    fn period(&self) -> Period {
        Period::exactly(UBig::ONE << 130)
    }

    fn jumped(&self) -> Option<Self> {
        Some(Self { counter: self.counter.wrapping_add(1 << 64), ..*self })
    }
}
