//! Permuted congruential generators.

use crate::source::generators::seeding::narrow;
use crate::source::generators::{GeneratorKind, Period, SteppedState};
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
            about: "An LCG modulo a power of two, whose state is folded to half its width by a \
                xorshift and rotated by its own top bits. The seed and `stream` are initstate and \
                initseq of the author's srandom. A jump is 0.618 periods. Unfit for secrets. \
                O'Neill, report HMC-CS-2014-0905 (2014).",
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
    "permuted 128-bit LCG with 64-bit outputs (XSL RR), as in NumPy"
);
