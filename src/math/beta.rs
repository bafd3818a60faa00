//! The beta distribution.

use super::real::ln;
use super::saddle_point::{deviance, stirling_error};
use super::{PValue, fraction};
use std::f64::consts::TAU;

/// P(X ≥ x) for the shapes a and b. It takes y = 1 − x too, which may be known more exactly.
pub fn upper(a: f64, b: f64, x: f64, y: f64) -> PValue {
    if x <= 0.0 || y <= 0.0 {
        return PValue::new(if x <= 0.0 { 1.0 } else { 0.0 });
    }
    let n = a + b;
    // ln(xᵃ·yᵇ / B(a, b)).
    let ln_term = stirling_error(n)
        - stirling_error(a)
        - stirling_error(b)
        - deviance(a, n * x)
        - deviance(b, n * y)
        + 0.5 * ln(a * b / (TAU * n));
    let lack = a * y - b * x;
    // The fraction converges quickly for x below (a + 1)/(a + b + 2).
    if lack + y - x >= 0.0 {
        PValue::from_ln_q(ln_term - ln(continued_fraction(a, b, x, lack + 1.0)))
    } else {
        PValue::from_ln_p(ln_term - ln(continued_fraction(b, a, y, 1.0 - lack)))
    }
}

/// xᵃ(1 − x)ᵇ/B(a, b) over P(X ≤ x), by DiDonato and Morris's continued fraction (1992).
/// It takes the `offset` a + 1 − (a + b)x as given, so nothing cancels when x is close to 1.
pub(super) fn continued_fraction(a: f64, b: f64, x: f64, offset: f64) -> f64 {
    fraction::evaluate(a * offset / (a + 1.0), |m| {
        let width = a + 2.0 * m - 1.0;
        let shared = m * (b - m) * x / width;
        let numerator = (a + m - 1.0) * (a + b + m - 1.0) * shared * x / width;
        (numerator, m + shared + (a + m) * (offset + m * (2.0 - x)) / (width + 2.0))
    })
}
