//! The parts of Loader's saddle-point form of a probability mass (2000), which avoids the
//! cancellation between huge log-factorials.

use super::real::ln;
use std::f64::consts::TAU;

/// ln a! − ln(√(2πa)·(a/e)ᵃ), for a > 0.
pub fn stirling_error(a: f64) -> f64 {
    if a < 16.0 {
        return libm::lgamma(a + 1.0) - 0.5 * ln(TAU * a) - a * (ln(a) - 1.0);
    }
    let series = [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0];
    polynomial(&series, 1.0 / (a * a)) / a
}

/// x·ln(x/mean) + mean − x, for x ≥ 0 and mean > 0.
pub fn deviance(x: f64, mean: f64) -> f64 {
    if x == 0.0 {
        return mean;
    }
    let v = (x - mean) / (x + mean);
    if v.abs() < 0.1 {
        // ln(x/mean) = 2·artanh v, whose first term cancels against mean − x.
        let rest = (1..=8).rev().fold(0.0, |sum, j| (sum + 1.0 / f64::from(2 * j + 1)) * v * v);
        return v * (x - mean + 2.0 * x * rest);
    }
    let ratio = x / mean;
    x * if ratio.is_normal() { ln(ratio) } else { ln(x) - ln(mean) } + mean - x
}

/// ln(meanᵃ·e^(−mean) / a!), for a > 0 and mean > 0.
pub fn ln_poisson_term(a: f64, mean: f64) -> f64 {
    -stirling_error(a) - deviance(a, mean) - 0.5 * ln(TAU * a)
}

/// Σ coefficients\[i\]·xⁱ.
pub fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}
