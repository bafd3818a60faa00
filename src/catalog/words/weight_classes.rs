//! Words with few, about half or many ones, and the patterns of those classes.

use crate::math::real::exp;
use crate::math::{Tails, binomial, normal};

#[derive(Clone, Copy)]
pub struct WeightClasses {
    /// A word is light with at most so many ones, and heavy with at least so many.
    light: u32,
    heavy: u32,
    /// The share of the words that are one or the other.
    outer: f64,
}

impl WeightClasses {
    pub fn of_width(width: u32) -> Self {
        let share =
            |heavy: u32| exp(binomial::tails(heavy.into(), width.into(), 0.5).ln_at_least());
        let heavy = (width / 2 + 1..=width).find(|&heavy| share(heavy) < 0.37).unwrap_or(width);
        Self { light: width - heavy, heavy, outer: 2.0 * share(heavy) }
    }

    /// 0, 1 or 2.
    #[inline(always)]
    pub fn class(self, ones: u32) -> u8 {
        u8::from(ones > self.light).wrapping_add((ones >= self.heavy).into())
    }

    /// Turns sums by the classes of some words, as base-3 digits, into sums by orthonormal pattern.
    /// A pattern's digit is 0 if it ignores that word, 1 for heavy against light, and 2 for either
    /// against the middle.
    pub fn to_patterns(self, sums: &mut [f64]) {
        let outer = self.outer;
        for stride in (0..sums.len().ilog(3)).map(|digit| 3usize.pow(digit)) {
            for start in (0..sums.len()).filter(|index| index / stride % 3 == 0) {
                let [light, middling, heavy] = [0, 1, 2].map(|class| sums[start + class * stride]);
                sums[start] = light + middling + heavy;
                sums[start + stride] = (heavy - light) / outer.sqrt();
                sums[start + 2 * stride] = ((heavy + light) * (1.0 - outer) - middling * outer)
                    / (outer * (1.0 - outer)).sqrt();
            }
        }
    }
}

/// The place and the value of the largest of normal `scores`, and its tails. The scores move in
/// steps of about `step`, so a largest one of 0 is rare but no proof.
pub fn largest(scores: &[f64], step: f64) -> (usize, f64, Tails) {
    let all = scores.iter().copied().enumerate();
    let (place, z) = all.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap_or_default();
    let null = |z: f64| normal::two_sided(z).least_of(scores.len() as u64);
    (place, z, Tails::between(null(z), null(z.abs() + step)))
}

/// The places of the digits of `pattern` that are not 0, counted from 1: `1, 4`.
pub fn lags_of(pattern: usize, base: usize) -> String {
    let rests = std::iter::successors(Some(pattern), |rest| Some(rest / base));
    let lags = (1..).zip(rests.take_while(|&rest| rest > 0)).filter(|(_, rest)| rest % base > 0);
    Vec::from_iter(lags.map(|(lag, _): (u32, _)| lag.to_string())).join(", ")
}
