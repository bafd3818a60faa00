//! The Small Fast Chaotic generator.

use crate::source::generators::seeding::{le_bytes, splitmix_words};
use crate::source::generators::{GeneratorKind, Period, SteppedState};
use crate::spec::Param;
use crate::stream::Range;
use dashu_int::UBig;
use rand_core::{Rng, SeedableRng};
use rand_sfc::Sfc64;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "sfc64",
    summary: "Doty-Humphrey's Small Fast Chaotic generator",
    about: "Additions, shifts and a rotation mix three 64-bit words with a counter, which makes \
        the period a multiple of 2^64. splitmix64 fills the words from the seed, the counter \
        starts at 1, and 18 outputs are dropped. No statistical flaw is known; unfit for secrets. \
        Doty-Humphrey, PractRand.",
    params: &[Param::optional("state", "the three words, before the outputs that are dropped")],
    build: |args, seed| Sfc64::from_seed(le_bytes(&splitmix_words::<3>(args, seed)?)).built(),
};

impl SteppedState for Sfc64 {
    fn range(&self) -> Range {
        Range::U64
    }

    #[inline]
    fn step(&mut self) -> u64 {
        self.next_u64()
    }

    fn period(&self) -> Period {
        Period::at_most(UBig::ONE << 256)
    }
}
