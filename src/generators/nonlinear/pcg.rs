//! Permuted congruential generators.

use crate::generators::seed_sequence::numpy_words;
use crate::generators::seeding::narrow;
use crate::generators::{GeneratorKind, Period, SteppedState};
use crate::spec::Param;
use crate::stream::Range;
use dashu_int::UBig;
use rand_core::Rng;
use rand_pcg::{Pcg32, Pcg64};

macro_rules! pcg {
    ($kind:ident, $name:literal, $type:ty, $state:ty, $range:ident, $next:ident, $stream:literal, $summary:literal) => {
        pub static $kind: GeneratorKind = GeneratorKind {
            name: $name,
            summary: $summary,
            about: "An LCG modulo a power of two. To make an output, a xorshift reduces the state \
                to half its width, and the state's top bits say how far to rotate the result. The \
                seed and `stream` are initstate and initseq of the author's srandom. A jump skips \
                0.618 of the period. Unfit for secrets. O'Neill, report HMC-CS-2014-0905 (2014).",
            params: &[Param::with_default("stream", $stream, "the increment is 2·stream + 1")],
            build: |args, seed| <$type>::new(narrow(seed)?, args.get("stream")?).built(),
        };

        impl SteppedState for $type {
            fn range(&self) -> Range {
                Range::$range
            }

            #[inline]
            fn step(&mut self) -> u64 {
                self.$next().into()
            }

            fn period(&self) -> Period {
                Period::exactly(UBig::from(<$state>::MAX) + 1u8)
            }

            fn jumped(&self) -> Option<Self> {
                let mut copy = self.clone();
                copy.advance(self.period().golden_jump() as $state);
                Some(copy)
            }
        }
    };
}

pcg!(
    PCG32,
    "pcg32",
    Pcg32,
    u64,
    U32,
    next_u32,
    "721347520444481703",
    "permuted 64-bit LCG with 32-bit outputs (XSH RR)"
);
pcg!(
    PCG64,
    "pcg64",
    Pcg64,
    u128,
    U64,
    next_u64,
    "0x2c28fa16a64abf968a02bdbf7bb3c0a7",
    "permuted 128-bit LCG with 64-bit outputs (XSL RR)"
);

pub static NUMPY: GeneratorKind = GeneratorKind {
    name: "pcg64-numpy",
    summary: "pcg64 seeded as NumPy's default_rng(seed)",
    about: "pcg64 with NumPy's seeding: SeedSequence hashes the seed into the state and the \
        stream. The outputs are those of default_rng(seed).bit_generator.random_raw(), and a jump \
        is that of PCG64.jumped(). Unfit for secrets. O'Neill, report HMC-CS-2014-0905 (2014).",
    params: &[],
    build: |_, seed| {
        let words = numpy_words::<4>(seed).map(u128::from);
        Pcg64::new(words[0] << 64 | words[1], words[2] << 64 | words[3]).built()
    },
};

#[cfg(test)]
mod tests {
    use crate::generators::build;
    use crate::generators::tests::outputs;

    #[test]
    fn seeds_and_jumps_are_those_of_numpy() {
        // From NumPy 2.4: default_rng(seed).bit_generator.random_raw(2).
        for (seed, expected) in [
            (0, [11_749_869_230_777_074_271, 4_976_686_463_289_251_617]),
            (42, [14_276_969_152_011_380_360, 8_095_878_257_575_067_585]),
            (1 << 32, [16_412_783_775_159_424_549, 10_277_383_025_879_800_780]),
            (u128::MAX, [4_480_973_156_916_348_641, 12_910_314_733_789_139_919]),
        ] {
            assert_eq!(outputs("pcg64-numpy", seed, 2), expected, "seed {seed}");
        }
        // PCG64(42).jumped().random_raw(2).
        let mut found = [0; 2];
        build("pcg64-numpy", 42).unwrap().jumped().unwrap().fill(&mut found);
        assert_eq!(found, [13_948_710_574_210_763_863, 11_637_761_307_587_064_314]);
    }
}
