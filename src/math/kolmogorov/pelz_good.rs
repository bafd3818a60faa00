//! Pelz and Good's expansion (1976) of P(√n·Dₙ < x) in powers of 1/√n.

use crate::math::real::{exp, ln};
use crate::math::saddle_point::polynomial;
use std::f64::consts::{PI, TAU};

/// The expansion as published, for x ≤ 2.
pub fn lower(x: f64, n: f64) -> f64 {
    let s = x * x;
    let mut sums = [0.0; 4];
    for j in 1..=14 {
        let w = f64::from(j * j) * PI * PI / 4.0;
        let terms = if j % 2 == 1 {
            let second = [s * s * (6.0 * s + 2.0), s * (2.0 * s - 5.0), 1.0 - 2.0 * s];
            let third = [
                -s * s * s * (30.0 + 90.0 * s),
                s * s * (135.0 - 96.0 * s),
                s * (212.0 * s - 60.0),
                5.0 - 30.0 * s,
            ];
            [1.0, (w - s) / 6.0, polynomial(&second, w) / 72.0, polynomial(&third, w) / 6480.0]
        } else {
            [0.0, 0.0, -w * s * s / 36.0, w * s * s * (3.0 * s - w) / 216.0]
        };
        let weight = exp(-w / (2.0 * s));
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum += weight * term;
        }
    }
    TAU.sqrt() / x * polynomial(&sums, 1.0 / (s * x * n.sqrt()))
}

/// The logarithm of the expansion's first theta term, expanded in its turn. This holds for
/// small x as long as x·√n is large, where the published form can even turn negative.
pub fn ln_far_lower(x: f64, n: f64) -> f64 {
    let (s, w) = (x * x, PI * PI / 4.0);
    let series = [
        -w / 2.0,
        (w - s) / 6.0,
        (6.0 * s * s + s + (2.0 * s - 3.0) * w - 2.0 * w * w) / 72.0,
        (152.0 * w * w + (60.0 - 156.0 * s) * w - 10.0 * s) / 6480.0,
    ];
    0.5 * ln(TAU / s) + polynomial(&series, 1.0 / (x * n.sqrt())) / s
}
