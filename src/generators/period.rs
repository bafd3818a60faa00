//! How soon a generator repeats: known from theory, or found by walking its states.

use dashu_base::BitTest;
use dashu_int::UBig;
use std::fmt::{self, Display};

/// The length of the state's cycle, or an upper bound on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    pub steps: UBig,
    pub is_exact: bool,
}

impl Period {
    pub fn exactly(steps: impl Into<UBig>) -> Self {
        Self { steps: steps.into(), is_exact: true }
    }

    pub fn at_most(steps: impl Into<UBig>) -> Self {
        Self { steps: steps.into(), is_exact: false }
    }

    /// 2^`bits` − 1: every state but zero lies on one cycle.
    pub fn maximal(bits: usize) -> Self {
        Self::exactly((UBig::ONE << bits) - 1u8)
    }

    /// The odd jump of 0.618… periods, whose multiples spread evenly over the cycle however many
    /// there are. A jump by a power of two would leave the low bits of an LCG's streams equal.
    pub fn golden_jump(&self) -> u128 {
        const GOLDEN_FRACTION: u128 = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835;
        u128::try_from((&self.steps * GOLDEN_FRACTION) >> 128).unwrap_or(GOLDEN_FRACTION) | 1
    }
}

impl Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (bound, bits) = (if self.is_exact { "" } else { "at most " }, self.steps.bit_len());
        let gap = (UBig::ONE << bits) - &self.steps;
        match bits {
            ..=20 => write!(f, "{bound}{}", self.steps),
            _ if gap == self.steps => write!(f, "{bound}2^{}", bits - 1),
            _ if gap.bit_len() < 10 => write!(f, "{bound}2^{bits}-{gap}"),
            21..=64 => write!(f, "{bound}{}", self.steps),
            _ if self.is_exact => write!(f, "between 2^{} and 2^{bits}", bits - 1),
            _ => write!(f, "below 2^{bits}"),
        }
    }
}

/// What a walk through the states found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Walk {
    /// After `tail` steps the state is on a cycle of `length` steps.
    Cycle {
        tail: u64,
        length: u64,
    },
    PastLimit,
    /// The generator offers no walk, as its cycle is beyond any limit or it has none.
    NotTried,
}

/// Brent's method (BIT 20, 1980), on two copies of the state. It searches for `limit` steps,
/// which finds any cycle with tail + length ≤ `limit`/3, and one without a tail up to `limit`.
pub fn walk<S: Clone + PartialEq>(start: &S, limit: u64, step: impl Fn(&mut S)) -> Walk {
    let (mut marker, mut runner, mut length) = (start.clone(), start.clone(), 0);
    for steps in 1..=limit {
        step(&mut runner);
        length += 1;
        if runner == *start {
            return Walk::Cycle { tail: 0, length: steps };
        }
        if runner == marker {
            let (mut behind, mut ahead, mut tail) = (start.clone(), start.clone(), 0);
            (0..length).for_each(|_| step(&mut ahead));
            while behind != ahead {
                step(&mut behind);
                step(&mut ahead);
                tail += 1;
            }
            return Walk::Cycle { tail, length };
        }
        if steps.is_power_of_two() {
            marker.clone_from(&runner);
            length = 0;
        }
    }
    Walk::PastLimit
}

#[cfg(test)]
mod tests {
    use super::super::build;
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn walk_and_theory_agree_with_a_list_of_states(m in 2..300u64, a in 0..300u64, c in 0..9u64, seed in 0..300u64) {
            let Ok(lcg) = build(&format!("lcg({m},{a},{c})"), seed.into()) else { return Ok(()) };
            let (mut seen, mut x) = (Vec::new(), seed % m);
            while !seen.contains(&x) {
                seen.push(x);
                x = (a * x + c) % m;
            }
            let tail = seen.iter().position(|&earlier| earlier == x).unwrap() as u64;
            let length = seen.len() as u64 - tail;
            prop_assert_eq!(lcg.walk(3 * seen.len() as u64), Walk::Cycle { tail, length });
            let Period { steps, is_exact } = lcg.period().unwrap();
            prop_assert!(steps == length.into() || !is_exact && steps > length.into());
        }
    }

    #[test]
    fn small_generators_have_their_textbook_periods() {
        for (spec, length) in [
            ("lfsr(16,[16,14,13,11],galois)", 65_535),
            // The Pisano period of 10, and a primitive quadratic modulo 7.
            ("lfg(10,[1,2],state=[0,1])", 60),
            ("glcg(7,[1,4],state=[0,1])", 48),
            // The order of 10 modulo 59, 61 and 991.
            ("mwc(6,10)", 58),
            ("mwc(6,10,complement=true)", 60),
            ("swb(10,[1,3])", 495),
            ("counter(19,23,10)", 5),
        ] {
            let generator = build(spec, 1).unwrap();
            let walk = generator.walk(100_000);
            assert!(matches!(walk, Walk::Cycle { length: found, .. } if found == length), "{spec}");
            assert!(generator.period().unwrap().steps >= length.into(), "{spec}");
            assert_eq!(generator.walk(length - 1), Walk::PastLimit);
        }
    }
}
