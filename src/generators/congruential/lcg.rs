//! The linear congruential generator.

use crate::generators::arithmetic::{Arithmetic, with_arithmetic};
use crate::generators::modulus::{self, Modulus};
use crate::generators::seeding::given_state;
use crate::generators::{Generator, GeneratorKind, Period, Walk, period};
use crate::spec::{ArgError, Args, Param};
use crate::stream::{Range, Recurrence};
use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use std::iter::successors;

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
    let residue = |key| args.get::<IBig>(key).map(|value| modulus.reduce(value));
    let plain =
        Parameters::new(modulus, residue("a")?, residue("c")?, modulus.output_shift(args)?.0);
    Parameters { include_seed: args.get("include_seed")?, ..plain }.build(args, seed)
}

/// An LCG without its state.
#[derive(Clone, Copy)]
pub struct Parameters {
    pub modulus: Modulus,
    pub a: u128,
    pub c: u128,
    pub shift: u32,
    pub include_seed: bool,
    /// Turns a seed into X0, before it is reduced mod m.
    pub seeding: fn(u128) -> u128,
    /// The period of every live state, where finding it would take factoring.
    pub known_period: Option<u128>,
    pub is_equivalent: bool,
}

impl Parameters {
    pub fn new(modulus: Modulus, a: u128, c: u128, shift: u32) -> Self {
        Self {
            modulus,
            a,
            c,
            shift,
            include_seed: false,
            seeding: |seed| seed,
            known_period: None,
            is_equivalent: false,
        }
    }

    pub fn build(self, args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
        match given_state(args, self.modulus, 1)? {
            Some(state) => self.start(state[0], None),
            None => self.start(self.modulus.reduce((self.seeding)(seed)), Some(self.seeding)),
        }
    }

    /// The generator at `x0`, which `seeding` made if it came straight from a seed.
    pub fn start(
        self,
        x0: u128,
        seeding: Option<fn(u128) -> u128>,
    ) -> Result<Box<dyn Generator>, ArgError> {
        with_arithmetic!(self.modulus, |arithmetic| {
            let step =
                Affine { arithmetic, a: arithmetic.word(self.a), c: arithmetic.word(self.c) };
            let leap = (0..LANES.ilog2()).fold(step, |map, _| map.squared());
            let start = arithmetic.word(x0);
            let mut lcg = Lcg { step, leap, start, next: start, seeding, parameters: self };
            if !lcg.restart(start) {
                let fate = if step.apply(start) == start { "is" } else { "falls to" };
                return Err(ArgError::general(format!(
                    "X0 = {x0} {fate} a fixed point, where the outputs are constant; choose another \
                     seed or state, or an `a` that has no factor in common with m, or another `c`"
                )));
            }
            Ok(Box::new(lcg))
        })
    }

    /// The Hull–Dobell conditions. Every prime of m divides a − 1 if m divides (a − 1)^128.
    fn has_full_period(self) -> bool {
        let (m, below_a) = (self.modulus.size(), UBig::from(self.a) + self.modulus.max);
        (&m).gcd(UBig::from(self.c)) == UBig::ONE
            && below_a.pow(128) % &m == UBig::ZERO
            && (self.modulus.max % 4 != 3 || self.a % 4 == 1)
    }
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

#[derive(Clone)]
struct Lcg<A: Arithmetic> {
    step: Affine<A>,
    /// `LANES` steps at once.
    leap: Affine<A>,
    /// X0.
    start: A::Word,
    /// The X of the next output.
    next: A::Word,
    seeding: Option<fn(u128) -> u128>,
    parameters: Parameters,
}

impl<A: Arithmetic> Lcg<A> {
    /// The sequence is on its cycle after log₂ m steps at most.
    fn on_cycle(&self) -> A::Word {
        (0..self.parameters.modulus.width()).fold(self.start, |x, _| self.step.apply(x))
    }

    /// Starts from X0 = `start`, and says whether the outputs keep changing from there.
    fn restart(&mut self, start: A::Word) -> bool {
        self.start = start;
        self.next = if self.parameters.include_seed { start } else { self.step.apply(start) };
        let on_cycle = self.on_cycle();
        self.step.apply(on_cycle) != on_cycle
    }
}

impl<A: Arithmetic> Generator for Lcg<A> {
    fn range(&self) -> Range {
        let Parameters { modulus, shift, .. } = self.parameters;
        Range::new((modulus.max >> shift) + 1).expect("the shift leaves 1 to 64 bits")
    }

    fn recurrence(&self) -> Option<Recurrence> {
        let Parameters { modulus, a, c, is_equivalent, .. } = self.parameters;
        Some(Recurrence {
            modulus: modulus.size(),
            multipliers: vec![a.into()],
            increment: c.into(),
            is_equivalent,
        })
    }

    fn period(&self) -> Option<Period> {
        let Parameters { modulus, known_period, .. } = self.parameters;
        Some(if modulus.is_power_of_two() {
            // Every cycle is a power of two long.
            let (x, maps) =
                (self.on_cycle(), successors(Some(self.step), |map| Some(map.squared())));
            let doublings = maps.take(128).take_while(|map| map.apply(x) != x).count();
            Period::exactly(UBig::ONE << doublings)
        } else if self.parameters.has_full_period() {
            Period::exactly(modulus.size())
        } else {
            known_period.map_or(Period::at_most(modulus.max), Period::exactly)
        })
    }

    fn walk(&self, limit: u64) -> Walk {
        period::walk(&self.start, limit, |x| *x = self.step.apply(*x))
    }

    fn jumped(&self) -> Option<Box<dyn Generator>> {
        let (distance, mut map, mut start) = (self.period()?.golden_jump(), self.step, self.start);
        for bit in 0..=distance.ilog2() {
            if distance >> bit & 1 == 1 {
                start = map.apply(start);
            }
            map = map.squared();
        }
        let mut copy = self.clone();
        copy.restart(start);
        Some(Box::new(copy))
    }

    fn reseed(&mut self, seed: u128) -> bool {
        self.seeding.is_some_and(|seeding| {
            self.restart(self.step.arithmetic.word(self.parameters.modulus.reduce(seeding(seed))))
        })
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        let (step, leap, shift) = (self.step, self.leap, self.parameters.shift);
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
    use crate::generators::tests::{any_modulus, outputs};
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
                prop_assert!(crate::generators::build(&spec, seed).is_err());
            } else {
                let shift = modulus.width().saturating_sub(64) as usize;
                let expected: Vec<u64> = plain.iter().map(|x| (x >> shift).try_into().unwrap()).collect();
                prop_assert_eq!(outputs(&spec, seed, 200), expected);
            }
        }
    }
}
