//! The linear feedback shift register.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::nonzero_register;
use crate::generators::{Generator, GeneratorKind, Period, SteppedState};
use crate::spec::{ArgError, Args, Param};
use crate::stream::Range;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "lfsr",
    summary: "linear feedback shift register, Fibonacci or Galois",
    about: "A register of n bits starts as the seed mod 2^n, and each step shifts its lowest bit \
        out as the output. In the Fibonacci form the new top bit is the xor of bit n - t for every \
        tap t. In the Galois form an output of 1 flips bit t - 1 for every tap t. With a primitive \
        polynomial the period is 2^n - 1. Any 2n consecutive outputs predict all later ones: unfit \
        for simulation and for secrets. Golomb, Shift Register Sequences (1967).",
    params: &[
        Param::required("n", "the length of the register, from 2 to 128"),
        Param::required("taps", "the exponents of the feedback polynomial, which must include n"),
        Param::with_default("form", "fibonacci", "fibonacci or galois"),
        Param::optional("state", "the register, in place of the seed"),
    ],
    build,
};

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let n = args.within("n", 2..=128u32)?;
    let is_galois = args.choice("form", &[("fibonacci", false), ("galois", true)])?;
    let taps: Vec<u32> = args.get("taps")?;
    let bit = |tap: u32| 1u128 << if is_galois { tap - 1 } else { n - tap };
    let mask =
        taps.iter().filter(|tap| (1..=n).contains(*tap)).fold(0, |mask, &tap| mask | bit(tap));
    if mask.count_ones() as usize != taps.len() || !taps.contains(&n) {
        return Err(ArgError::new(
            "taps",
            format!("give different values from 1 to {n}, with {n}"),
        ));
    }
    let register = nonzero_register(args, seed, Modulus { max: u128::MAX >> (128 - n) })?;
    let lfsr = Lfsr { register, mask, n, is_galois };
    if lfsr.is_stuck() {
        return Err(ArgError::general(
            "these taps never change this register; choose another seed",
        ));
    }
    lfsr.built()
}

#[derive(Clone, PartialEq)]
struct Lfsr {
    register: u128,
    mask: u128,
    n: u32,
    is_galois: bool,
}

impl SteppedState for Lfsr {
    fn range(&self) -> Range {
        Range::BIT
    }

    #[inline]
    fn step(&mut self) -> u64 {
        let output = self.register & 1;
        let feedback = if self.is_galois {
            self.mask & output.wrapping_neg()
        } else {
            u128::from((self.register & self.mask).count_ones() & 1) << (self.n - 1)
        };
        self.register = self.register >> 1 ^ feedback;
        output as u64
    }

    fn period(&self) -> Period {
        Period::at_most(u128::MAX >> (128 - self.n))
    }
}
