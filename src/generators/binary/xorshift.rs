//! Marsaglia's xorshift generators, and xorshift128+.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{
    expand, given_state, nonzero_register, refuse_zeros, splitmix_words,
};
use crate::generators::{GeneratorKind, Period, SteppedState};
use crate::spec::{ArgError, Param};
use crate::stream::Range;

macro_rules! one_word {
    ($kind:ident, $name:literal, $type:ident($word:ty), $range:ident, $a:literal, $b:literal, $c:literal) => {
        pub static $kind: GeneratorKind = GeneratorKind {
            name: $name,
            summary: concat!("Marsaglia's xorshift on one word, shifts ", $a, ", ", $b, ", ", $c),
            about: concat!(
                "x ^= x << ",
                $a,
                "; x ^= x >> ",
                $b,
                "; x ^= x << ",
                $c,
                ". The first x is the seed's low bits, as many as fit. Every bit is linear over \
                GF(2): unfit for demanding simulation and for secrets. Marsaglia, \"Xorshift \
                RNGs\" (2003)."
            ),
            params: &[Param::optional("state", "x, in place of the seed")],
            build: |args, seed| {
                $type(nonzero_register(args, seed, Modulus { max: <$word>::MAX.into() })? as $word)
                    .built()
            },
        };

        #[derive(Clone, PartialEq)]
        struct $type($word);

        impl SteppedState for $type {
            fn range(&self) -> Range {
                Range::$range
            }

            fn step(&mut self) -> u64 {
                self.0 ^= self.0 << $a;
                self.0 ^= self.0 >> $b;
                self.0 ^= self.0 << $c;
                self.0.into()
            }

            fn period(&self) -> Period {
                Period::exactly(<$word>::MAX)
            }
        }
    };
}
one_word!(XORSHIFT32, "xorshift32", Xorshift32(u32), U32, 13, 17, 5);
one_word!(XORSHIFT64, "xorshift64", Xorshift64(u64), U64, 13, 7, 17);

pub static XORSHIFT128: GeneratorKind = GeneratorKind {
    name: "xorshift128",
    summary: "Marsaglia's xorshift on four 32-bit words, with any shifts",
    about: "With t = x(n-4) ^ x(n-4) << a, x(n) = t ^ t >> b ^ x(n-1) ^ x(n-1) >> c. Without \
        `state`, the words are drawn from ChaCha20 keyed with the seed. Every bit is linear over \
        GF(2): unfit for demanding simulation and for secrets. Marsaglia, \"Xorshift RNGs\" (2003).",
    params: &[
        Param::with_default("shifts", "[11,8,19]", "[a,b,c], each from 1 to 31"),
        Param::optional("state", "four 32-bit words, oldest first"),
    ],
    build: |args, seed| {
        let shifts = <[u32; 3]>::try_from(args.get::<Vec<u32>>("shifts")?).ok();
        let shifts = shifts.filter(|shifts| shifts.iter().all(|shift| (1..32).contains(shift)));
        let shifts = shifts.ok_or_else(|| ArgError::new("shifts", "give three, from 1 to 31"))?;
        let word = Modulus { max: u32::MAX.into() };
        let state = given_state(args, word, 4)?.unwrap_or_else(|| expand(seed, word, 4));
        refuse_zeros(&state)?;
        Xorshift128 { words: std::array::from_fn(|place| state[place] as u32), shifts }.built()
    },
};

#[derive(Clone, PartialEq)]
struct Xorshift128 {
    words: [u32; 4],
    shifts: [u32; 3],
}

impl SteppedState for Xorshift128 {
    fn range(&self) -> Range {
        Range::U32
    }

    fn step(&mut self) -> u64 {
        let ([x, y, z, w], [a, b, c]) = (self.words, self.shifts);
        let t = x ^ x << a;
        self.words = [y, z, w, t ^ t >> b ^ w ^ w >> c];
        self.words[3].into()
    }

    fn period(&self) -> Period {
        Period { is_exact: self.shifts == [11, 8, 19], ..Period::maximal(128) }
    }
}

pub static XORSHIFT128_PLUS: GeneratorKind = GeneratorKind {
    name: "xorshift128+",
    summary: "the sum of two 64-bit xorshift words, shifts 23, 18, 5",
    about: "An output is x(n-2) + x(n-1); then, with t = x(n-2) ^ x(n-2) << 23, x(n) = t ^ t >> 18 \
        ^ x(n-1) ^ x(n-1) >> 5. splitmix64 fills the state from the seed. A jump skips 2^64 steps. \
        The lowest bit is linear over GF(2): unfit for secrets. Vigna (2017).",
    params: &[Param::optional("state", "two 64-bit words, oldest first")],
    build: |args, seed| Xorshift128Plus(splitmix_words(args, seed)?).built(),
};

#[derive(Clone, PartialEq)]
struct Xorshift128Plus([u64; 2]);

impl SteppedState for Xorshift128Plus {
    fn range(&self) -> Range {
        Range::U64
    }

    fn step(&mut self) -> u64 {
        let [old, new] = self.0;
        let t = old ^ old << 23;
        self.0 = [new, t ^ t >> 18 ^ new ^ new >> 5];
        old.wrapping_add(new)
    }

    fn period(&self) -> Period {
        Period::maximal(128)
    }

    fn jumped(&self) -> Option<Self> {
        /// x^(2^64) modulo the characteristic polynomial.
        const JUMP: u128 = 0x121f_d215_5c47_2f96_8a5c_d789_635d_2dff;
        let horner = |mut sum: Self, power: u32| {
            sum.step();
            let term = self.0.map(|word| word * (JUMP >> power & 1) as u64);
            Self([sum.0[0] ^ term[0], sum.0[1] ^ term[1]])
        };
        Some((0..128).rev().fold(Self([0; 2]), horner))
    }
}
