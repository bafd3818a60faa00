//! The distribution of the two-sided Kolmogorov–Smirnov distance Dₙ.

mod durbin;
mod pelz_good;
mod smirnov;

use super::PValue;
use super::gamma::ln_factorial;
use super::real::{exp, ln, ln_1p};
use std::f64::consts::{LN_2, PI, TAU};

/// Up to this n, Durbin's matrix gives the whole distribution.
const SMALL_N: u64 = 140;
/// Above this √n·D, crossing both bounds is 1e-10 times as likely as crossing one.
const UPPER_TAIL: f64 = 2.0;
/// Below this √n·D, only the first term of the theta series counts.
const LOWER_TAIL: f64 = 0.45;
/// Up to this n·D, Durbin's matrix is cheap at any n.
const NARROW_BAND: f64 = 8.0;

/// The largest distance between the uniform distribution on [0, 1] and that of an ascending sample.
pub fn distance(sorted: &[f64]) -> f64 {
    let n = sorted.len() as f64;
    let (mut widest, mut any_nan) = (0.0_f64, false);
    for (rank, &u) in sorted.iter().enumerate() {
        let lead = u * n - rank as f64;
        widest = widest.max(lead.max(1.0 - lead));
        any_nan |= u.is_nan();
    }
    if any_nan { f64::NAN } else { widest / n }
}

/// P(√n·Dₙ ≥ x) as n grows without bound.
pub fn limiting(x: f64) -> PValue {
    if x <= 0.0 {
        PValue::new(1.0)
    } else if x < 1.0 {
        let rate = PI * PI / (x * x);
        let ratio = exp(-rate);
        PValue::from_ln_q(0.5 * ln(TAU) - ln(x) - rate / 8.0 + ln_1p(ratio * (1.0 + ratio * ratio)))
    } else {
        let rest: f64 = [(1.0, 48.0), (-1.0, 30.0), (1.0, 16.0), (-1.0, 6.0)]
            .iter()
            .map(|(sign, rate)| sign * exp(-rate * x * x))
            .sum();
        PValue::from_ln_p(LN_2 - 2.0 * x * x + ln_1p(rest))
    }
}

/// P(Dₙ ≥ d): exact for n ≤ 140, and beyond that within 1e-5, with both tails right in
/// relative terms.
pub fn exact(d: f64, n: u64) -> PValue {
    let size = n as f64;
    let (band, x) = (d * size, d * size.sqrt());
    if d.is_nan() || n == 0 {
        PValue::new(f64::NAN)
    } else if d >= 1.0 {
        PValue::new(0.0)
    } else if band <= 1.0 {
        // Ruben and Gambino. Rounding hides a smaller gap, so it must not count as impossible.
        let gap = (2.0 * d - 1.0 / size).max(f64::EPSILON);
        PValue::from_ln_q(ln_factorial(n) + size * ln(gap))
    } else if d >= 0.5 || x >= UPPER_TAIL {
        PValue::from_ln_p(LN_2 + smirnov::ln_upper(d, n))
    } else if n <= SMALL_N || band <= NARROW_BAND && x < LOWER_TAIL {
        PValue::from_ln_q(durbin::ln_lower(band, n))
    } else if x < LOWER_TAIL {
        PValue::from_ln_q(pelz_good::ln_far_lower(x, size))
    } else {
        PValue::from_ln_q(ln(pelz_good::lower(x, size)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_distance_looks_at_both_sides_of_each_step() {
        assert_eq!(distance(&[0.125, 0.25]), 0.75);
        assert_eq!(distance(&[0.625, 0.75]), 0.625);
        assert!(distance(&[0.1, f64::NAN, 0.9]).is_nan());
    }

    #[test]
    fn the_smallest_distance_has_a_finite_tail() {
        for n in [1, 2, 10, 1024, 1 << 30] {
            let ln_q = exact(0.5 / n as f64, n).ln_q;
            assert!(ln_q.is_finite() && ln_q < -30.0, "n = {n}: {ln_q}");
        }
    }

    #[test]
    fn the_shortcuts_agree_with_durbins_matrix() {
        for n in [141, 400, 1024, 10_000] {
            for x in (2..42).map(|step| 0.05 * f64::from(step) + 0.003) {
                let size = n as f64;
                if n > 1024 && x > 0.5 {
                    break;
                }
                let truth = PValue::from_ln_q(durbin::ln_lower(x * size.sqrt(), n));
                let found = exact(x / size.sqrt(), n);
                let context = format!("n = {n}, x = {x}: {found:?}, {truth:?}");
                assert!((found.p() - truth.p()).abs() < 1e-5, "{context}");
                assert!((found.ln_p - truth.ln_p).abs() < 0.01, "{context}");
                assert!((found.ln_q - truth.ln_q).abs() < 0.01, "{context}");
            }
        }
    }
}
