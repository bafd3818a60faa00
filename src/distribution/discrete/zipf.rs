//! Zipf's distribution: P(k) is proportional to k^−a, for the k from 1 that fit a signed 64-bit word.

use super::steps::Steps;
use crate::distribution::sides::Sides;
use crate::math::real::{exp_m1, ln};
use libm::pow;

const LAST: i128 = i64::MAX as i128;
/// The terms up to this one are added one by one. From there Euler and Maclaurin's formula is exact
/// enough for every a that is allowed.
const SUMMED: usize = 1024;

pub fn steps(a: f64) -> Steps {
    let mut beyond = vec![sum_beyond(a, SUMMED as f64); SUMMED + 1];
    for k in (0..SUMMED).rev() {
        beyond[k] = beyond[k + 1] + pow(k as f64 + 1.0, -a);
    }
    Steps::new(1..=LAST, move |k| {
        let listed = usize::try_from(k).ok().and_then(|k| beyond.get(k).copied());
        Sides::of_above(listed.unwrap_or_else(|| sum_beyond(a, k as i64 as f64)) / beyond[0])
    })
}

/// Σ j^−a over the j above k, by the midpoint form of the formula.
fn sum_beyond(a: f64, k: f64) -> f64 {
    let x = k + 0.5;
    let integral = -exp_m1((1.0 - a) * ln(LAST as f64 / x)) / (a - 1.0);
    let curvature = a / (24.0 * x * x) * (1.0 - 7.0 * (a + 1.0) * (a + 2.0) / (240.0 * x * x));
    pow(x, 1.0 - a) * (integral - curvature).max(0.0)
}
