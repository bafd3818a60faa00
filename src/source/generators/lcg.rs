//! The linear congruential generator.

use super::arithmetic::{Arithmetic, with_arithmetic};
use super::modulus::{self, Modulus};
use super::seeding::given_state;
use super::{Generator, GeneratorKind};
use crate::source::{Range, Recurrence};
use crate::spec::{ArgError, Args, Param};
use dashu_int::IBig;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "lcg",
    summary: "linear congruential generator, with any modulus up to 2^128",
    about: "X(n) = (a·X(n-1) + c) mod m. X0 is `state`, or else the seed, reduced mod m if it is \
        m or more. An output is X(n) without its `shift` low bits; when m is not a multiple of \
        2^shift, the largest output is rarer than the others. Tuples of outputs lie on few \
        hyperplanes, and when m is a power of two the low bits have short periods: unfit for \
        simulation in many dimensions and for secrets. Lehmer (1951); Knuth, The Art of Computer \
        Programming, vol. 2, section 3.2.1.",
    params: &[
        modulus::M,
        Param::required("a", "the multiplier, taken mod m"),
        modulus::C,
        modulus::SHIFT,
        Param::with_default("include_seed", "false", "whether the first output is X0, not X1"),
        Param::optional("state", "X0, in place of the seed"),
    ],
    build,
};

/// Outputs computed side by side, so that no multiplication waits for the one before.
const LANES: usize = 4;

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let modulus = Modulus::from_args(args, 128)?;
    with_arithmetic!(modulus, |arithmetic| Ok(Box::new(Lcg::new(arithmetic, modulus, args, seed)?)))
}

/// The map x → a·x + c.
#[derive(Clone, Copy)]
struct Affine<A: Arithmetic> {
    arithmetic: A,
    a: A::Word,
    c: A::Word,
}

impl<A: Arithmetic> Affine<A> {
    #[inline(always)]
    fn apply(self, x: A::Word) -> A::Word {
        self.arithmetic.mul_add(self.a, x, self.c)
    }

    /// The map that applies this one twice.
    fn squared(self) -> Self {
        let a = self.arithmetic.mul_add(self.a, self.a, self.arithmetic.word(0));
        Self { a, c: self.apply(self.c), ..self }
    }
}

struct Lcg<A: Arithmetic> {
    step: Affine<A>,
    /// `LANES` steps at once.
    leap: Affine<A>,
    /// The X of the next output.
    next: A::Word,
    shift: u32,
    range: Range,
    recurrence: Recurrence,
}

impl<A: Arithmetic> Lcg<A> {
    fn new(arithmetic: A, modulus: Modulus, args: &Args, seed: u128) -> Result<Self, ArgError> {
        let word = |key| args.get::<IBig>(key).map(|value| arithmetic.word(modulus.reduce(value)));
        let step = Affine { arithmetic, a: word("a")?, c: word("c")? };
        let (shift, range) = modulus.output_shift(args)?;
        let x0 = given_state(args, modulus, 1)?.map_or(modulus.reduce(seed), |state| state[0]);
        let start = arithmetic.word(x0);
        // The sequence is on its cycle after log₂ m steps at most.
        let on_cycle = (0..modulus.width()).fold(start, |x, _| step.apply(x));
        if step.apply(on_cycle) == on_cycle {
            let fate = if on_cycle == start { "is" } else { "falls to" };
            return Err(ArgError::general(format!(
                "X0 = {x0} {fate} a fixed point, where the outputs are constant; choose another \
                 seed or state, or an `a` that has no factor in common with m, or another `c`"
            )));
        }
        let next = if args.get("include_seed")? { start } else { step.apply(start) };
        let leap = (0..LANES.ilog2()).fold(step, |map, _| map.squared());
        let residue = |key| args.get::<IBig>(key).map(|value| modulus.reduce(value).into());
        let recurrence = Recurrence {
            modulus: modulus.size(),
            multipliers: vec![residue("a")?],
            increment: residue("c")?,
            is_equivalent: false,
        };
        Ok(Self { step, leap, next, shift, range, recurrence })
    }
}

impl<A: Arithmetic> Generator for Lcg<A> {
    fn range(&self) -> Range {
        self.range
    }

    fn recurrence(&self) -> Option<Recurrence> {
        Some(self.recurrence.clone())
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        let Self { step, leap, shift, .. } = *self;
        let mut lanes = [self.next; LANES];
        for lane in 1..LANES {
            lanes[lane] = step.apply(lanes[lane - 1]);
        }
        let (groups, rest) = outputs.as_chunks_mut::<LANES>();
        for group in groups {
            for (output, x) in group.iter_mut().zip(&mut lanes) {
                *output = leap.arithmetic.output(*x, shift);
                *x = leap.apply(*x);
            }
        }
        let last = lanes;
        for (output, x) in rest.iter_mut().zip(last) {
            *output = leap.arithmetic.output(x, shift);
        }
        self.next = last[rest.len()];
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{any_modulus, outputs};
    use crate::testing::seeded;
    use dashu_int::UBig;
    use proptest::prelude::*;

    #[test]
    fn minstd_gives_the_value_in_the_cpp_standard() {
        assert_eq!(outputs("lcg(m=2^31-1,a=48271)", 1, 10_000)[9_999], 399_268_537);
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn equals_the_plain_recurrence(modulus in any_modulus(128), a: u128, c: u128, seed: u128) {
            let m = modulus.size();
            let spec = format!("lcg(m={m},a={a},c={c},include_seed=true)");
            let step = |x: &UBig| Some((x * a + c) % &m);
            let plain: Vec<_> = std::iter::successors(Some(UBig::from(seed) % &m), step).take(200).collect();
            if plain[198] == plain[199] {
                prop_assert!(super::super::build(&spec, seed).is_err());
            } else {
                let shift = modulus.width().saturating_sub(64) as usize;
                let expected: Vec<u64> = plain.iter().map(|x| (x >> shift).try_into().unwrap()).collect();
                prop_assert_eq!(outputs(&spec, seed, 200), expected);
            }
        }
    }
}
