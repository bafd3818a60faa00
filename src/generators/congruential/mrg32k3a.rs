//! L'Ecuyer's combination of two multiple recursive generators.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{dead_state, expand, given_state};
use crate::generators::{Generator, GeneratorKind, Period, SteppedState};
use crate::spec::{ArgError, Args, Param};
use crate::stream::{Range, Recurrence};
use dashu_int::UBig;
use num_modular::ModularUnaryOps;
use std::array::from_fn;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "mrg32k3a",
    summary: "L'Ecuyer's combined multiple recursive generator",
    about: "x(n) = (1403580·x(n-2) - 810728·x(n-3)) mod (2^32 - 209) and \
        y(n) = (527612·y(n-1) - 1370589·y(n-3)) mod (2^32 - 22853); an output is (x(n) - y(n)) mod \
        (2^32 - 209). Without `state`, the six values are drawn from ChaCha20 keyed with the seed. \
        A jump skips 2^127 steps. It is good for simulation, but linear: unfit for secrets. \
        L'Ecuyer (1999).",
    params: &[Param::optional("state", "three values of x and then three of y, oldest first")],
    build,
};

const M1: u64 = (1 << 32) - 209;
const M2: u64 = (1 << 32) - 22_853;
/// The multipliers of each component, for the oldest value first.
const A1: [u64; 3] = [M1 - 810_728, 1_403_580, 0];
const A2: [u64; 3] = [M2 - 1_370_589, 0, 527_612];

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let drawn =
        || expand(seed, Modulus { max: (M2 - 2).into() }, 6).iter().map(|x| x + 1).collect();
    let state = given_state(args, Modulus { max: (M1 - 1).into() }, 6)?.unwrap_or_else(drawn);
    let [x, y] = [0, 3].map(|first| from_fn(|place| state[first + place] as u64));
    if x == [0; 3] || y == [0; 3] || y.iter().any(|&value| value >= M2) {
        return Err(dead_state("has a half that is all zeros, or a y of 2^32 - 22853 or more"));
    }
    Mrg32k3a { x, y }.built()
}

#[derive(Clone, PartialEq)]
struct Mrg32k3a {
    x: [u64; 3],
    y: [u64; 3],
}

/// One component 2^127 steps later, by squaring its companion matrix.
fn leap(state: [u64; 3], multipliers: [u64; 3], m: u64) -> [u64; 3] {
    let dot = |a: [u64; 3], b: [u64; 3]| (0..3).map(|k| a[k] * b[k] % m).sum::<u64>() % m;
    let mut matrix = [[0, 1, 0], [0, 0, 1], multipliers];
    for _ in 0..127 {
        matrix = matrix.map(|row| from_fn(|column| dot(row, matrix.map(|other| other[column]))));
    }
    matrix.map(|row| dot(row, state))
}

impl SteppedState for Mrg32k3a {
    fn range(&self) -> Range {
        Range::new(M1.into()).expect("m1 is a range")
    }

    #[inline]
    fn step(&mut self) -> u64 {
        let Self { x, y } = *self;
        let new_x = (A1[1] * x[1] + (M1 - A1[0]) * (M1 - x[0])) % M1;
        let new_y = (A2[2] * y[2] + (M2 - A2[0]) * (M2 - y[0])) % M2;
        *self = Self { x: [x[1], x[2], new_x], y: [y[1], y[2], new_y] };
        (new_x + M1 - new_y) % M1
    }

    fn period(&self) -> Period {
        let [first, second] = [M1, M2].map(|m| UBig::from(m).pow(3) - 1u8);
        Period::exactly(first * second / 2u8)
    }

    fn jumped(&self) -> Option<Self> {
        Some(Self { x: leap(self.x, A1, M1), y: leap(self.y, A2, M2) })
    }

    /// Each multiplier joins those of the components by the Chinese remainder theorem.
    fn recurrence(&self) -> Option<Recurrence> {
        let inverse = M2.invm(&M1)?;
        let join = |k: usize| A2[k] + M2 * ((A1[k] + M1 - A2[k]) % M1 * inverse % M1);
        Some(Recurrence {
            modulus: (M1 * M2).into(),
            multipliers: (0..3).rev().map(|k| join(k).into()).collect(),
            increment: UBig::ZERO,
            is_equivalent: true,
        })
    }
}
