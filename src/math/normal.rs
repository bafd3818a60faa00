//! The standard normal distribution.

use super::real::{exp, ln};
use super::{PValue, fraction};
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, TAU};

/// From here on the continued fraction needs few terms; `erfc` underflows near 38.
const FAR: f64 = 12.0;

/// P(Z ≥ z).
pub fn upper(z: f64) -> PValue {
    let tail = PValue::from_ln_p(ln_upper(z.abs()));
    if z < 0.0 { tail.flipped() } else { tail }
}

/// P(|Z| ≥ |z|).
pub fn two_sided(z: f64) -> PValue {
    if z.abs() < 0.5 {
        PValue::from_ln_q(ln(libm::erf(z.abs() * FRAC_1_SQRT_2)))
    } else {
        PValue::from_ln_p(LN_2 + ln_upper(z.abs()))
    }
}

fn ln_upper(z: f64) -> f64 {
    if z < FAR {
        ln(0.5 * libm::erfc(z * FRAC_1_SQRT_2))
    } else if z == f64::INFINITY {
        f64::NEG_INFINITY
    } else {
        ln(mills_ratio(z)) - 0.5 * (z * z + ln(TAU))
    }
}

/// P(Z ≥ z) over the density at z, for finite z ≥ 0.
pub(super) fn mills_ratio(z: f64) -> f64 {
    if z < FAR {
        0.5 * libm::erfc(z * FRAC_1_SQRT_2) * exp(0.5 * z * z) * TAU.sqrt()
    } else {
        1.0 / fraction::evaluate(z, |m| (m, z))
    }
}
