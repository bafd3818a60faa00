//! The subtract-with-borrow generator.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{given_state, narrow};
use crate::generators::{Generator, GeneratorKind, Period, SteppedState};
use crate::spec::{ArgError, Args, Param};
use crate::stream::{Range, Recurrence};
use dashu_int::UBig;
use std::collections::VecDeque;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "swb",
    summary: "subtract-with-borrow; by default C++'s ranlux24_base",
    about: "x(n) = (x(n-s) - x(n-r) - borrow) mod b, and the next borrow is 1 if the difference \
        was negative. The seed, below 2^32, fills the state as in C++'s \
        subtract_with_carry_engine. It is equivalent to an LCG with modulus b^r - b^s + 1, whose \
        tuples lie on planes that are very far apart: unfit for simulation and for secrets. \
        Marsaglia and Zaman (1991).",
    params: &[
        Param::with_default("b", "2^24", "the base, from 2 to 2^64"),
        Param::with_default("lags", "[10,24]", "the lags [s,r], the shorter first"),
        Param::optional("state", "the r values before the first output, oldest first"),
        Param::optional("carry", "the first borrow; by default 1 if the newest value is 0, else 0"),
    ],
    build,
};

const MOST_LAG: usize = 1 << 13;

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let base = Modulus::named("b", args, 64)?;
    let (short, long) = match args.get::<Vec<usize>>("lags")?[..] {
        [s, r] if 0 < s && s < r && r <= MOST_LAG => (s, r),
        _ => return Err(ArgError::new("lags", format!("give [s,r] with 0 < s < r ≤ {MOST_LAG}"))),
    };
    let values: VecDeque<u64> = match given_state(args, base, long)? {
        Some(state) => state.into_iter().map(|value| value as u64).collect(),
        None => seeded_values(narrow(seed)?, base).take(long).collect(),
    };
    let borrow = match args.optional::<u64>("carry")? {
        Some(_) => args.within("carry", 0..=1u64)? == 1,
        None => values[long - 1] == 0,
    };
    let swb = Swb { borrow, values, short, max: base.max as u64 };
    // The state is on its cycle after r + 1 steps.
    let mut later = swb.clone();
    (0..=long).for_each(|_| _ = later.step());
    if later.is_stuck() {
        return Err(ArgError::general("the outputs become constant; choose another seed or state"));
    }
    swb.built()
}

/// The seeding that the C++ standard defines in [rand.eng.sub].
fn seeded_values(seed: u32, base: Modulus) -> impl Iterator<Item = u64> {
    const M: u64 = 2_147_483_563;
    let mut x = (if seed == 0 { 19_780_503 } else { u64::from(seed) } % M).max(1);
    std::iter::repeat_with(move || {
        let words = (0..base.width().div_ceil(32)).map(|word| {
            x = x * 40_014 % M;
            u128::from(x) << (32 * word)
        });
        (words.sum::<u128>() % (base.max + 1)) as u64
    })
}

#[derive(Clone, PartialEq)]
struct Swb {
    borrow: bool,
    values: VecDeque<u64>,
    short: usize,
    /// b − 1.
    max: u64,
}

impl Swb {
    fn modulus(&self) -> UBig {
        let base = UBig::from(self.max) + 1u8;
        base.pow(self.values.len()) - base.pow(self.short) + 1u8
    }
}

impl SteppedState for Swb {
    fn range(&self) -> Range {
        Range::new(u128::from(self.max) + 1).expect("b is from 2 to 2^64")
    }

    #[inline]
    fn step(&mut self) -> u64 {
        let recent = i128::from(self.values[self.values.len() - self.short]);
        let oldest = i128::from(self.values.pop_front().unwrap_or_default());
        let difference = recent - oldest - i128::from(self.borrow);
        self.borrow = difference < 0;
        let output = (difference + i128::from(self.borrow) * (i128::from(self.max) + 1)) as u64;
        self.values.push_back(output);
        output
    }

    fn period(&self) -> Period {
        Period::at_most(self.modulus() - 1u8)
    }

    fn recurrence(&self) -> Option<Recurrence> {
        Recurrence::of_carry(self.range(), self.values.len(), || self.modulus())
    }

    fn heap_bytes(&self) -> usize {
        8 * self.values.capacity()
    }
}
