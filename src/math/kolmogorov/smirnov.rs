//! Smirnov's sum for the one-sided distance Dₙ⁺.

use crate::math::binomial;
use crate::math::real::{exp, ln};

/// ln P(Dₙ⁺ ≥ d), for d < 1 in the upper tail.
///
/// The terms form one smooth hump, so a few dozen evenly spaced ones give the sum at any n.
pub fn ln_upper(d: f64, n: u64) -> f64 {
    let ln_term = |j: u64| {
        let p = d + j as f64 / n as f64;
        if p < 1.0 { ln(d / p) + binomial::ln_pmf(j, n, p) } else { f64::NEG_INFINITY }
    };
    let (mut mode, mut end) = (0, (n as f64 * (1.0 - d)) as u64);
    while end - mode > 2 {
        let third = (end - mode) / 3;
        if ln_term(mode + third) < ln_term(end - third) {
            mode += third;
        } else {
            end -= third;
        }
    }
    let ln_peak = (mode..=end).map(ln_term).fold(f64::NEG_INFINITY, f64::max);
    let mut stride = 1;
    while stride < n / 512 && 4 * stride < mode && ln_term(mode - 4 * stride) > ln_peak - 0.5 {
        stride *= 2;
    }
    let side = |indices: &mut dyn Iterator<Item = u64>| -> f64 {
        let terms = indices.step_by(stride as usize).skip(1).map(|j| exp(ln_term(j) - ln_peak));
        terms.take_while(|&term| term > 1e-17).sum()
    };
    let sum = exp(ln_term(mode) - ln_peak) + side(&mut (0..=mode).rev()) + side(&mut (mode..n));
    ln_peak + ln(sum * stride as f64)
}
