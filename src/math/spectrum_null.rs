//! The distribution of the number of high peaks in the spectrum of n fair bits.
//!
//! The m = n/2 squared magnitudes, in units of n, are nearly independent exponentials E, but their
//! sum is fixed (Parseval). Given that sum, the count of E > t has m times the cumulants of the
//! residual 1{E > t} − e⁻ᵗ − t·e⁻ᵗ·(E − 1). A gamma distribution is matched to the first three.

use super::real::exp;
use super::skewed::Skewed;
use super::spectrum::THRESHOLD as T;
use super::{Tails, binomial};

/// Below this length the terms that the model leaves out are too large.
pub const LEAST_BITS: u64 = 100;

/// e⁻ᵗ, the share of high peaks.
const SHARE: f64 = 0.05;
/// The regression of the indicator on E.
const SLOPE: f64 = T * SHARE;
const VARIANCE: f64 = SHARE * (1.0 - SHARE) - SLOPE * SLOPE;
/// E[(I − βY)³] for the centred indicator I and Y = E − 1, expanded term by term.
const THIRD_CUMULANT: f64 = SHARE * (1.0 - SHARE) * (1.0 - 2.0 * SHARE)
    - 3.0 * SLOPE * SLOPE * (1.0 - 2.0 * SHARE)
    + 3.0 * SLOPE * SLOPE * SLOPE * T
    - 2.0 * SLOPE * SLOPE * SLOPE;
/// The part of the variance that does not grow with n. It is not derived: simulations at
/// n = 100 to 256 give 0.04 to 0.06.
const EXTRA_VARIANCE: f64 = 0.045;

/// The standardised number of `low` peaks, and the one-sided tails of the number of high ones.
pub fn tails(low: u64, n: u64) -> (f64, Tails) {
    let peaks = (n / 2) as f64;
    let high = peaks - low as f64;
    let variance = peaks * VARIANCE + EXTRA_VARIANCE;
    let mean = mean_high(n);
    let null = Skewed { mean, variance, third: peaks * THIRD_CUMULANT, step: 1.0 };
    ((mean - high) / variance.sqrt(), null.tails(high))
}

/// A bound on how far the p-values' distribution function is from the diagonal.
pub fn error(n: u64) -> f64 {
    // Fitted: the factor covers the calibration at n = 100. The constant is assumed, as it is too
    // small to measure.
    0.9 / n as f64 + 2e-4
}

fn mean_high(n: u64) -> f64 {
    let length = n as f64;
    // ±1 has lighter tails than a normal variable; this is the first Edgeworth term.
    let share = SHARE * (1.0 - (T * T - 2.0 * T) / (2.0 * length));
    // Frequency 0 is the plain sum of the bits.
    let majority = ((length + (T * length).sqrt()) / 2.0).ceil() as u64;
    (n / 2 - 1) as f64 * share + 2.0 * exp(binomial::tails(majority, n, 0.5).ln_at_least())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_a_simulation_at_the_smallest_length() {
        // The shares of 0, 1, 2, … high peaks in 2·10⁶ blocks of 100 bits, transformed by SciPy.
        let simulated = [0.027_04, 0.160_93, 0.326_39, 0.302_63, 0.142_58, 0.035_39, 0.004_70];
        let mut at_most = 0.0;
        for (high, share) in simulated.iter().enumerate() {
            at_most += share;
            let null = exp(tails(50 - high as u64, 100).1.ln_at_most());
            assert!((null - at_most).abs() < 0.0062, "{high}: {null} against {at_most}");
        }
    }

    #[test]
    fn the_third_cumulant_is_scipys_integral() {
        assert!((THIRD_CUMULANT - 0.005_654_011_725).abs() < 1e-10);
    }
}
