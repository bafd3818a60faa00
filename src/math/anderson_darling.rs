//! The distribution of the Anderson–Darling statistic A² for a fully specified distribution.

use super::real::{exp, ln};
use super::saddle_point::polynomial;
use super::{PValue, normal};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Where the limiting distribution passes from the series for its lower tail to the integral for
/// its upper.
const FAR: f64 = 12.0;
/// Where p is about 0.01. Beyond it the fitted correction outgrows the tail itself.
const HAND_OVER: f64 = 3.9;

/// Marsaglia and Marsaglia's fits (2004) of the finite-n error, below and above `UPPER_KNOT`.
const MIDDLE_FIT: [f64; 6] = [0.0, 6.54034, -14.6538, 14.458, -8.259, 1.91864];
const UPPER_FIT: [f64; 6] = [-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844];
const UPPER_KNOT: f64 = 0.8;

/// A² of a sample in ascending order, each value given with its complement.
pub fn statistic(sorted: impl ExactSizeIterator<Item = PValue>) -> f64 {
    let n = sorted.len() as f64;
    // Each term carries its share of −n, which keeps the running sum small and precise.
    let term = |(index, u): (usize, PValue)| {
        let place = (index as f64 + 0.5) / n;
        -1.0 - 2.0 * (place * u.ln_p + (1.0 - place) * u.ln_q)
    };
    sorted.enumerate().map(term).sum()
}

/// P(A² ≥ a2) for a sample of n ≥ 2. Both far tails err on the large side.
pub fn upper(a2: f64, n: u64) -> PValue {
    let n = n as f64;
    let limit = limiting(a2);
    if a2.is_nan() || a2 == f64::INFINITY {
        return limit;
    }
    if a2 > HAND_OVER {
        // The true tail tends to √(2/(πn))·e⁻ˣ, and the limiting one to √(3/(πx))·e⁻ˣ.
        let p = limiting(HAND_OVER).p();
        let ratio = 1.0 - correction(1.0 - p, n) / p;
        return PValue::from_ln_p(
            limit.ln_p + 0.5 * ln(ratio * ratio + (a2 - HAND_OVER) / (1.5 * n)),
        );
    }
    // Further down the fit would turn negative. The true ratio keeps falling, so holding it is safe.
    let q = exp(limit.ln_q).max(0.25 * lower_knot(n));
    PValue::from_ln_q(limit.ln_q + ln(1.0 + correction(q, n) / q))
}

/// How far the distribution function of [`upper`]'s p-values may be from the diagonal.
pub fn error(n: u64) -> f64 {
    // Fitted: 1/n² is the order that the published correction leaves, and the factor covers the
    // calibration at n = 8. The constant is assumed, as it is too small to measure.
    0.055 / (n as f64 * n as f64) + 5e-5
}

fn lower_knot(n: f64) -> f64 {
    0.01265 + 0.1757 / n
}

/// What a sample of n adds to the limiting lower tail q.
fn correction(q: f64, n: f64) -> f64 {
    let knot = lower_knot(n);
    if q < knot {
        let t = q / knot;
        t.sqrt()
            * (1.0 - t)
            * (49.0 * t - 102.0)
            * polynomial(&[0.0, 0.00006, 0.00078, 0.0037], 1.0 / n)
    } else if q < UPPER_KNOT {
        let middle = |t| polynomial(&MIDDLE_FIT, t) * (0.04213 + 0.01365 / n);
        let t = (q - knot) / (UPPER_KNOT - knot);
        // The published pieces miss each other slightly; a tilt joins them.
        (middle(t) + t * (polynomial(&UPPER_FIT, UPPER_KNOT) - middle(1.0))) / n
    } else {
        polynomial(&UPPER_FIT, q) / n
    }
}

pub(super) fn limiting(x: f64) -> PValue {
    // Below this the logarithm of the lower tail overflows.
    if x < 1e-300 {
        PValue::new(1.0)
    } else if x < FAR {
        PValue::from_ln_q(ln_lower_series(x))
    } else if x == f64::INFINITY {
        PValue::new(0.0)
    } else {
        PValue::from_ln_p(ln_upper_integral(x))
    }
}

/// Anderson and Darling's series (1954).
fn ln_lower_series(x: f64) -> f64 {
    let first_rate = PI * PI / (8.0 * x);
    let (mut sum, mut coefficient) = (0.0, 1.0);
    for j in (0..6).map(f64::from) {
        let root = 4.0 * j + 1.0;
        let rate = root * root * first_rate;
        if rate - first_rate > 40.0 {
            break;
        }
        sum += coefficient * root * exp(first_rate - rate) * series_integral(x, rate);
        coefficient *= -(j + 0.5) / (j + 1.0);
    }
    ln(TAU.sqrt() * sum / x) - first_rate
}

/// ∫₀^∞ exp(x/(8(1 + w²)) − rate·w²) dw, as Σ (x/8)ᵐ/m! · ∫₀^∞ exp(−rate·w²)/(1 + w²)ᵐ dw.
fn series_integral(x: f64, rate: f64) -> f64 {
    let scale = x / 8.0;
    let mut previous = 0.5 * (PI / rate).sqrt();
    let mut term = scale * FRAC_PI_2.sqrt() * normal::mills_ratio((2.0 * rate).sqrt());
    let mut sum = previous + term;
    for m in (1..24).map(f64::from) {
        let next =
            ((m - 0.5 - rate) * term + rate * scale * previous / m) * (scale / (m * (m + 1.0)));
        (previous, term) = (term, next);
        sum += term;
    }
    sum
}

/// The first of Smirnov's integrals, over u from 2 to 6, by the midpoint rule in y = √(x(u − 2)/2).
fn ln_upper_integral(x: f64) -> f64 {
    let integrand = |y: f64| {
        let past = 2.0 * y * y / x;
        let angle = TAU * past / (3.0 + (9.0 + 4.0 * past).sqrt());
        y * exp(-y * y) / (PI * (2.0 + past) * libm::sin(angle)).sqrt()
    };
    let sum: f64 = (0..10).map(|i| integrand(0.25 + 0.5 * f64::from(i))).sum();
    ln(2.0 * sum / x) - x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_and_the_integral_meet() {
        assert!(
            (PValue::from_ln_q(ln_lower_series(FAR)).ln_p - ln_upper_integral(FAR)).abs() < 1e-7
        );
    }

    #[test]
    fn small_samples_follow_simulation() {
        // From numpy: 2·10⁶ samples in the bulk, importance sampling (±2%) in the far tail.
        for (n, a2, p) in [(5, 0.5, 0.7378), (5, 2.5, 0.05185), (10, 0.2, 0.9911), (10, 0.8, 0.477)]
        {
            assert!((upper(a2, n).p() - p).abs() < 1e-3, "n = {n}, A² = {a2}");
        }
        for (n, a2, p) in [(2, 20.0, 1.082e-9), (5, 12.0, 2.34e-6), (10, 40.0, 1.059e-18)] {
            assert!((1.0..1.2).contains(&(upper(a2, n).p() / p)), "n = {n}, A² = {a2}");
        }
    }

    #[test]
    fn the_tails_are_monotone() {
        for n in [2, 3, 5, 10, 100, 1_000_000] {
            let null: Vec<_> =
                (-6000..6000).map(|i| upper(exp(f64::from(i) / 1000.0), n)).collect();
            let falls =
                |pair: &[PValue]| pair[1].ln_p <= pair[0].ln_p && pair[1].ln_q >= pair[0].ln_q;
            assert!(null.windows(2).all(falls), "n = {n}");
        }
    }
}
