//! The xoshiro and xoroshiro generators.

use crate::generators::seeding::{le_bytes, splitmix_words};
use crate::generators::{GeneratorKind, Period, SteppedState};
use crate::spec::Param;
use crate::stream::Range;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::{Xoroshiro128Plus, Xoshiro256PlusPlus, Xoshiro256StarStar};

macro_rules! xoshiro {
    ($kind:ident, $name:literal, $type:ty, $words:literal, $summary:literal, $about:literal) => {
        pub static $kind: GeneratorKind = GeneratorKind {
            name: $name,
            summary: $summary,
            about: concat!(
                "Xors, shifts and rotations update ",
                $words,
                " 64-bit words, which splitmix64 \
                fills from the seed. ",
                $about,
                " Unfit for secrets. Blackman and Vigna, \
                \"Scrambled linear pseudorandom number generators\" (2021)."
            ),
            params: &[Param::optional("state", concat!("the ", $words, " 64-bit words"))],
            build: |args, seed| {
                <$type>::from_seed(le_bytes(&splitmix_words::<$words>(args, seed)?)).built()
            },
        };

        impl SteppedState for $type {
            fn range(&self) -> Range {
                Range::U64
            }

            #[inline]
            fn step(&mut self) -> u64 {
                self.next_u64()
            }

            fn period(&self) -> Period {
                Period::maximal(64 * $words)
            }

            fn jumped(&self) -> Option<Self> {
                let mut copy = self.clone();
                copy.jump();
                Some(copy)
            }
        }
    };
}

xoshiro!(
    XOROSHIRO128_PLUS,
    "xoroshiro128+",
    Xoroshiro128Plus,
    2,
    "a small fast generator for floats, with weak low bits",
    "An output is their sum, whose lowest bit is linear over GF(2). A jump skips 2^64 steps."
);
xoshiro!(
    XOSHIRO256_PLUS_PLUS,
    "xoshiro256++",
    Xoshiro256PlusPlus,
    4,
    "a fast all-purpose generator, scrambled by additions",
    "Two additions and a rotation make the output. A jump skips 2^128 steps."
);
xoshiro!(
    XOSHIRO256_STAR_STAR,
    "xoshiro256**",
    Xoshiro256StarStar,
    4,
    "a fast all-purpose generator, scrambled by multiplications",
    "Two multiplications and a rotation make the output. A jump skips 2^128 steps."
);
