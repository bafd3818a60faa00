//! Distributions of integers that are too wide for a table, and nearly normal.

use super::steps::{Steps, by_ratio};
use crate::distribution::family::Member;
use crate::distribution::sides::Sides;
use std::ops::RangeInclusive;

/// Up to this variance a table has at most 250,000 values. Beyond it, the expansion is right to
/// about 1e-12.
const MOST_TABULATED: f64 = (1 << 26) as f64;

/// The first four cumulants.
pub struct Bell {
    /// The mean is `centre + offset`, since a float cannot hold it well enough.
    pub centre: i128,
    pub offset: f64,
    pub variance: f64,
    pub skewness: f64,
    pub excess_kurtosis: f64,
}

impl Bell {
    /// By a table from the `ratio` P(k + 1)/P(k) if it is narrow, and else by its expansion.
    pub fn member(
        self,
        support: RangeInclusive<i128>,
        ratio: impl Fn(i128) -> f64,
    ) -> Member<Steps> {
        match self.variance <= MOST_TABULATED {
            true => by_ratio(support, self.centre + self.offset as i128, ratio),
            false => self.expanded(support),
        }
    }

    /// Cornish and Fisher's normalising expansion (1937), with Sheppard's correction for the steps.
    pub fn expanded(self, support: RangeInclusive<i128>) -> Member<Steps> {
        let Self { centre, offset, variance, skewness, excess_kurtosis } = self;
        let per_step = 1.0 / (variance - 1.0 / 12.0).sqrt();
        let sides = move |value: i128| {
            let distance = (value - centre).clamp(i64::MIN.into(), i64::MAX.into()) as i64;
            // Further out the tail is below the smallest float.
            let z = ((distance as f64 + 0.5 - offset) * per_step).clamp(-45.0, 45.0);
            let second = skewness * skewness * (4.0 * z * z - 7.0) / 36.0
                - excess_kurtosis * (z * z - 3.0) / 24.0;
            Sides::of_normal(z - skewness * (z * z - 1.0) / 6.0 + z * second)
        };
        Member::of(Steps::new(support, sides)).with_moments(centre as f64 + offset, variance)
    }
}
