//! The distribution of the longest run of ones in stretches of a thousand bits or more.

use crate::catalog::classes::Classes;
use crate::catalog::{Mode, Outcome, Setup, Unfit, testu01};
use crate::math::real::{exp, ln_1p};
use crate::math::{PValue, Tails};
use std::f64::consts::LN_2;

const LEAST_STRETCH: u64 = 1000;
/// A longer run counts as one of this length.
const LONGEST: u32 = 500;

pub struct LongStretches {
    pub m: u64,
    stretches: u64,
    mode: Mode,
    pub classes: Classes,
}

impl LongStretches {
    /// `None` if neither `m` nor `stretches` is given.
    pub fn if_asked_for(setup: &Setup) -> Result<Option<Self>, Unfit> {
        let given = setup.optional_within("m", LEAST_STRETCH..=1 << 30)?;
        let m = match (given, setup.optional_within("stretches", 20..=1u64 << 30)?) {
            (None, None) => return Ok(None),
            (Some(m), None) => m,
            (None, Some(stretches)) => {
                setup.require_len((stretches * 1024).next_multiple_of(600))?;
                setup.require_at_most(stretches << 30)?;
                // Rabbit rounds the block to a multiple of 600 bits, and a stretch to whole words.
                setup.len / 600 * 600 / stretches / 32 * 32
            }
            _ => return Err(Unfit::bad_param("stretches", "give it or `m`, not both")),
        };
        let (mode, stretches) = (setup.mode, setup.len / m);
        let at_most = |run| if run < LONGEST { exp(ln_at_most(mode, run, m)) } else { 1.0 };
        let mass = |run: u32| at_most(run) - run.checked_sub(1).map_or(0.0, at_most);
        let masses: Vec<f64> = (0..=LONGEST).map(mass).collect();
        let classes = Classes::of_neighbours(setup, stretches, "stretches", &masses)?;
        Ok(Some(Self { m, stretches, mode, classes }))
    }

    /// The outcome of the longest run of all, from the stretches' counts `by_length`.
    pub fn of_longest(&self, by_length: &[u64]) -> Outcome {
        let longest = by_length.iter().rposition(|&count| count > 0).unwrap_or(0) as u32;
        let above =
            |run| PValue::from_ln_q(self.stretches as f64 * ln_at_most(self.mode, run, self.m));
        let at_least = longest.checked_sub(1).map_or(PValue::new(1.0), above);
        testu01::count(self.mode, longest.into(), Tails::between(at_least, above(longest)))
    }
}

/// ln P(no run of ones in `m` bits is longer than `run`).
fn ln_at_most(mode: Mode, run: u32, m: u64) -> f64 {
    let (m, forbidden) = (m as f64, f64::from(run) + 1.0);
    let rate = libm::exp2(-forbidden - 1.0);
    match (mode, run) {
        (Mode::Reference, _) => -m * rate,
        (Mode::Exact, 0) => -m * LN_2,
        (Mode::Exact, _) => {
            // Feller, vol. 1, XIII.7: the smallest root 1 + δ of the generating function's denominator.
            let next = |excess: f64, _| rate * exp((forbidden + 1.0) * ln_1p(excess));
            let excess = (0..if run < 10 { 100 } else { 8 }).fold(rate, next);
            ln_1p(-excess) - ln_1p(-forbidden * excess) - (m + 1.0) * ln_1p(excess)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::nist::longest_run::no_run_over;

    #[test]
    fn fellers_formula_is_the_recurrence() {
        for run in [2, 5, 9, 10, 14, 30] {
            let plain = no_run_over(run as usize, 1000);
            assert!((exp(ln_at_most(Mode::Exact, run, 1000)) / plain - 1.0).abs() < 1e-9, "{run}");
        }
    }
}
