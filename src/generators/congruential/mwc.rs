//! Multiply-with-carry generators, plain and complementary.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{dead_state, expand, given_state};
use crate::generators::{Generator, GeneratorKind, Period, SteppedState};
use crate::spec::{ArgError, Args, Param};
use crate::stream::{Range, Recurrence};
use dashu_int::UBig;
use std::collections::VecDeque;

const STATE: Param = Param::optional("state", "the values before the first output, oldest first");
const CARRY: Param = Param::with_default("carry", "1", "the first carry, below a");
const MOST_LAG: usize = 1 << 13;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "mwc",
    summary: "multiply-with-carry, with any base and lag",
    about: "t = a·x(n-lag) + carry; then x(n) = t mod b and carry = ⌊t/b⌋. With `complement`, \
        x(n) = b - 1 - (t mod b). Without `state`, the values are drawn from ChaCha20 keyed with \
        the seed. It is equivalent to an LCG with modulus a·b^lag - 1, or a·b^lag + 1 with \
        `complement`, and its tuples lie on the same lattice: unfit for secrets. Marsaglia (1994); \
        Couture and L'Ecuyer (1997).",
    params: &[
        Param::required("a", "the multiplier, from 2 to 2^64 - 1"),
        Param::required("b", "the base, from 2 to 2^64"),
        Param::optional("lag", "from 1 to 8192; by default the length of `state`, or 1"),
        STATE,
        CARRY,
        Param::with_default("complement", "false", "whether it is the complementary form"),
    ],
    build: |args, seed| {
        let given = args.optional("lag")?.or(args.optional::<Vec<u128>>("state")?.map(|x| x.len()));
        let lag = given.unwrap_or(1);
        if !(1..=MOST_LAG).contains(&lag) {
            return Err(ArgError::new("lag", format!("must be from 1 to {MOST_LAG}, not {lag}")));
        }
        let (a, max) = (args.within("a", 2..=u64::MAX)?, Modulus::named("b", args, 64)?.max as u64);
        Shape { a, max, lag, complement: args.get("complement")? }.build(args, seed)
    },
};

pub static MWC128: GeneratorKind = GeneratorKind {
    name: "mwc128",
    summary: "multiply-with-carry with 128 bits of state",
    about: "mwc(a=0xffebb71d94fcdaf9,b=2^64), with Vigna's multiplier. Linear: unfit for secrets.",
    params: &[STATE, CARRY],
    build: |args, seed| Shape::wide(0xffeb_b71d_94fc_daf9, 1).build(args, seed),
};

pub static MWC256: GeneratorKind = GeneratorKind {
    name: "mwc256",
    summary: "multiply-with-carry with 256 bits of state",
    about: "mwc(a=0xfff62cf2ccc0cdaf,b=2^64,lag=3), with Vigna's multiplier. Linear: unfit for \
        secrets.",
    params: &[STATE, CARRY],
    build: |args, seed| Shape::wide(0xfff6_2cf2_ccc0_cdaf, 3).build(args, seed),
};

pub static CMWC4096: GeneratorKind = GeneratorKind {
    name: "cmwc4096",
    summary: "Marsaglia's complementary multiply-with-carry of lag 4096",
    about: "mwc(a=18782,b=2^32-1,lag=4096,complement=true), so no output is 2^32 - 1. Linear: \
        unfit for secrets. Marsaglia (2003).",
    params: &[STATE, CARRY],
    build: |args, seed| {
        Shape { a: 18_782, max: (1 << 32) - 2, lag: 4096, complement: true }.build(args, seed)
    },
};

#[derive(Clone, Copy, PartialEq)]
struct Shape {
    a: u64,
    /// b − 1.
    max: u64,
    lag: usize,
    complement: bool,
}

impl Shape {
    fn wide(a: u64, lag: usize) -> Self {
        Self { a, max: u64::MAX, lag, complement: false }
    }

    fn build(self, args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
        let base = Modulus { max: self.max.into() };
        let given = given_state(args, base, self.lag)?;
        let is_given = given.is_some();
        let values = given.unwrap_or_else(|| expand(seed, base, self.lag));
        let values = values.into_iter().map(|value| value as u64).collect();
        let mut mwc = Mwc { carry: args.within("carry", 0..=self.a - 1)?, values, shape: self };
        // Steps can be undone, so no state falls to a fixed point; and a carry has one at most.
        if mwc.is_stuck() {
            if is_given {
                return Err(dead_state("is a fixed point with this carry"));
            }
            mwc.values[0] = mwc.values[0].checked_sub(1).unwrap_or(1);
        }
        mwc.built()
    }

    fn base(self) -> UBig {
        UBig::from(self.max) + 1u8
    }

    fn modulus(self) -> UBig {
        let product = self.base().pow(self.lag) * self.a;
        if self.complement { product + 1u8 } else { product - 1u8 }
    }
}

#[derive(Clone, PartialEq)]
struct Mwc {
    carry: u64,
    values: VecDeque<u64>,
    shape: Shape,
}

impl SteppedState for Mwc {
    fn range(&self) -> Range {
        Range::new(u128::from(self.shape.max) + 1).expect("b is from 2 to 2^64")
    }

    #[inline]
    fn step(&mut self) -> u64 {
        let Shape { a, max, complement, .. } = self.shape;
        let oldest = self.values.pop_front().unwrap_or_default();
        let (t, b) =
            (u128::from(a) * u128::from(oldest) + u128::from(self.carry), u128::from(max) + 1);
        let carry = match max {
            u64::MAX => t >> 64,
            _ if max & (max + 1) == 0 => t >> max.trailing_ones(),
            _ => t / b,
        };
        let digit = (t - carry * b) as u64;
        let output = if complement { max - digit } else { digit };
        self.carry = carry as u64;
        self.values.push_back(output);
        output
    }

    fn period(&self) -> Period {
        Period::at_most(self.shape.modulus() - 1u8)
    }

    fn recurrence(&self) -> Option<Recurrence> {
        Recurrence::of_carry(self.range(), self.shape.lag, || self.shape.modulus())
    }

    fn heap_bytes(&self) -> usize {
        8 * self.values.capacity()
    }
}
