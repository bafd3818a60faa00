//! The Small Fast Chaotic generator.

use crate::generators::seed_sequence::numpy_words;
use crate::generators::seeding::splitmix_words;
use crate::generators::{GeneratorKind, Period, SteppedState};
use crate::spec::Param;
use crate::stream::Range;
use dashu_int::UBig;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "sfc64",
    summary: "Doty-Humphrey's Small Fast Chaotic generator",
    about: "Additions, shifts and a rotation mix three 64-bit words with a counter, which makes \
        the period a multiple of 2^64. splitmix64 fills the words from the seed, the counter \
        starts at 1, and the first 18 outputs are dropped. sfc64-numpy has NumPy's seeding. No \
        statistical flaw is known; unfit for secrets. Doty-Humphrey, PractRand.",
    params: &[Param::optional("state", "the three words, before the first 18 outputs are dropped")],
    build: |args, seed| Sfc64::new(splitmix_words(args, seed)?, 18).built(),
};

pub static NUMPY: GeneratorKind = GeneratorKind {
    name: "sfc64-numpy",
    summary: "sfc64 seeded as NumPy's SFC64(seed)",
    about: "sfc64 with NumPy's seeding: SeedSequence hashes the seed into the three words, and the \
        first 12 outputs are dropped. The outputs are those of SFC64(seed).random_raw(). No \
        statistical flaw is known; unfit for secrets. Doty-Humphrey, PractRand.",
    params: &[],
    build: |_, seed| Sfc64::new(numpy_words(seed), 12).built(),
};

/// `rand_sfc` always drops 18 outputs, so it cannot start where NumPy does.
#[derive(Clone, PartialEq)]
struct Sfc64 {
    words: [u64; 3],
    counter: u64,
}

impl Sfc64 {
    fn new(words: [u64; 3], dropped: usize) -> Self {
        let mut sfc = Self { words, counter: 1 };
        (0..dropped).for_each(|_| _ = sfc.step());
        sfc
    }
}

impl SteppedState for Sfc64 {
    fn range(&self) -> Range {
        Range::U64
    }

    #[inline]
    fn step(&mut self) -> u64 {
        let [a, b, c] = self.words;
        let output = a.wrapping_add(b).wrapping_add(self.counter);
        self.words = [b ^ b >> 11, c.wrapping_mul(9), c.rotate_left(24).wrapping_add(output)];
        self.counter = self.counter.wrapping_add(1);
        output
    }

    fn period(&self) -> Period {
        Period::at_most(UBig::ONE << 256)
    }
}

#[cfg(test)]
mod tests {
    use crate::generators::seeding::le_bytes;
    use crate::generators::tests::outputs;
    use rand_core::{Rng, SeedableRng};

    #[test]
    fn a_given_state_runs_as_in_rand_sfc() {
        let mut peer = rand_sfc::Sfc64::from_seed(le_bytes(&[1, 2, u64::MAX]));
        let expected: Vec<_> = (0..1000).map(|_| peer.next_u64()).collect();
        assert_eq!(outputs("sfc64(state=[1,2,2^64-1])", 0, 1000), expected);
    }

    #[test]
    fn seeds_are_those_of_numpy() {
        // From NumPy 2.4: SFC64(seed).random_raw(2).
        for (seed, expected) in [
            (0, [10_490_465_040_999_277_362, 4_331_856_608_414_834_465]),
            (42, [9_775_594_601_838_723_485, 6_977_463_094_773_878_866]),
            (u128::MAX, [1_912_245_401_307_185_196, 10_887_759_663_498_356_189]),
        ] {
            assert_eq!(outputs("sfc64-numpy", seed, 2), expected, "seed {seed}");
        }
    }
}
