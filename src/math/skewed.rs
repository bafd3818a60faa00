//! A gamma distribution matched to three cumulants: for sums whose exact distribution is out of
//! reach.

use super::{PValue, Tails, gamma};

/// A right-skewed distribution on a grid.
#[derive(Clone, Copy, Debug)]
pub struct Skewed {
    pub mean: f64,
    pub variance: f64,
    /// The third cumulant, which must be positive.
    pub third: f64,
    /// The distance between neighbouring values.
    pub step: f64,
}

impl Skewed {
    pub fn tails(self, value: f64) -> Tails {
        Tails::between(self.upper(value - self.step / 2.0), self.upper(value + self.step / 2.0))
    }

    pub fn upper(self, value: f64) -> PValue {
        // Rounding to the grid adds step²/12 to the variance of the continuous distribution.
        let variance = self.variance - self.step * self.step / 12.0;
        let scale = self.third / (2.0 * variance);
        let shape = variance / (scale * scale);
        gamma::upper(shape, shape + (value - self.mean) / scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::exp;

    #[test]
    fn is_close_to_a_poisson_law() {
        let tails = Skewed { mean: 27.0, variance: 27.0, third: 27.0, step: 1.0 }.tails(26.0);
        // scipy.stats.poisson(27).sf(25)
        assert!((exp(tails.ln_at_least()) - 0.602_137).abs() < 3e-4);
    }
}
