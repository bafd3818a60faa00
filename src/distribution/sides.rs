//! The probability on each side of a point.

use crate::math::PValue;
use crate::math::real::{exp, exp_m1};
use std::f64::consts::FRAC_1_SQRT_2;

/// P(X ≤ x) and P(X > x). The smaller of the two keeps all its digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sides {
    pub below: f64,
    pub above: f64,
}

impl Sides {
    pub const NONE_BELOW: Self = Self { below: 0.0, above: 1.0 };
    pub const ALL_BELOW: Self = Self { below: 1.0, above: 0.0 };

    pub fn of_below(below: f64) -> Self {
        Self { below, above: 1.0 - below }
    }

    pub fn of_above(above: f64) -> Self {
        Self::of_below(above).flipped()
    }

    pub fn of_ln_above(ln_above: f64) -> Self {
        match ln_above {
            ..-0.5 => Self::of_above(exp(ln_above)),
            _ => Self::of_below(-exp_m1(ln_above)),
        }
    }

    /// At an `offset` from the centre of a symmetric distribution, with this `tail` beyond it.
    pub fn mirrored(offset: f64, tail: f64) -> Self {
        if offset < 0.0 { Self::of_below(tail) } else { Self::of_above(tail) }
    }

    pub fn of_normal(z: f64) -> Self {
        Self::mirrored(z, 0.5 * libm::erfc(z.abs() * FRAC_1_SQRT_2))
    }

    pub fn flipped(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    pub fn tail(self) -> f64 {
        self.below.min(self.above)
    }

    /// The probability between this point and a `later` one.
    pub fn mass_until(self, later: Self) -> f64 {
        if self.below < 0.5 { later.below - self.below } else { self.above - later.above }.max(0.0)
    }

    pub fn midway_to(self, other: Self) -> Self {
        Self { below: self.below.midpoint(other.below), above: self.above.midpoint(other.above) }
    }
}

impl From<PValue> for Sides {
    fn from(upper: PValue) -> Self {
        match upper.ln_p < upper.ln_q {
            true => Self::of_above(exp(upper.ln_p)),
            false => Self::of_below(exp(upper.ln_q)),
        }
    }
}
