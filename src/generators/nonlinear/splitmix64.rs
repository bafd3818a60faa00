//! SplitMix64.

use crate::generators::seeding::narrow;
use crate::generators::{GeneratorKind, Period, SteppedState};
use crate::platform::simd::wide_kernel;
use crate::stream::Range;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "splitmix64",
    summary: "a hashed 64-bit counter, Java's SplittableRandom",
    about: "A counter starts at the seed and grows by 0x9e3779b97f4a7c15; xorshifts and \
        multiplications hash it. A jump skips 0.618 of the period. No output repeats within the \
        period, and one output predicts all later ones: unfit for secrets. Steele, Lea and Flood \
        (2014).",
    params: &[],
    build: |_, seed| HashedCounter::at(narrow(seed)?).built(),
};

const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

/// The counter is kept here too, as `SplitMix64` cannot jump.
#[derive(Clone, PartialEq)]
struct HashedCounter(u64, SplitMix64);

impl HashedCounter {
    fn at(counter: u64) -> Self {
        Self(counter, SplitMix64::from_seed(counter.to_le_bytes()))
    }
}

impl SteppedState for HashedCounter {
    fn range(&self) -> Range {
        Range::U64
    }

    #[inline(always)]
    fn step(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GAMMA);
        self.1.next_u64()
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        *self = fill_from(self.clone(), outputs);
    }

    fn period(&self) -> Period {
        Period::exactly(1u128 << 64)
    }

    fn jumped(&self) -> Option<Self> {
        Some(Self::at(self.0.wrapping_add(GAMMA.wrapping_mul(self.period().golden_jump() as u64))))
    }
}

wide_kernel! {
    /// No output waits for the one before, so wide instructions make several at once.
    fn fill_from(start: HashedCounter, outputs: &mut [u64]) -> HashedCounter {
        let mut state = start;
        for output in outputs {
            *output = state.step();
        }
        state
    }
}
