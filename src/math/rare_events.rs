//! The most surprising of many independent binomial counts, however few events each expects.
//!
//! Pearson's X² must pool rare cells, and then misses 20 events where one is expected.

use super::real::{ln_add, ln_complement};
use super::{PValue, Tails, binomial};
use std::f64::consts::LN_2;

/// With a larger mean, a count's tails are taken to have no steps, which errs on the safe side.
const SMOOTH_MEAN: f64 = 1e6;
/// Tails whose logarithms are this close, in proportion, are equal but for rounding.
const TOLERANCE: f64 = 1e-9;

/// How often an event was seen.
#[derive(Clone, Copy, Debug)]
pub struct EventCount {
    pub seen: u64,
    pub trials: u64,
    pub probability: f64,
}

impl EventCount {
    pub fn expected(self) -> f64 {
        self.trials as f64 * self.probability
    }

    fn tails(self, count: u64) -> Tails {
        binomial::tails(count, self.trials, self.probability)
    }

    fn ln_smaller_tail(self) -> f64 {
        let tails = self.tails(self.seen);
        tails.ln_at_least().min(tails.ln_at_most())
    }

    /// ln P(the smaller tail of a random count is at most e^`ln_level`).
    fn ln_reaches(self, ln_level: f64) -> f64 {
        if self.expected() > SMOOTH_MEAN {
            return (LN_2 + ln_level).min(0.0);
        }
        let high = self.first(|count| self.tails(count).ln_at_least() <= ln_level);
        let past_low = self.first(|count| self.tails(count).ln_at_most() > ln_level);
        let upper = (high <= self.trials).then(|| self.tails(high).ln_at_least());
        let lower = past_low.checked_sub(1).map(|low| self.tails(low).ln_at_most());
        upper.into_iter().chain(lower).fold(f64::NEG_INFINITY, ln_add).min(0.0)
    }

    /// The least count from which on `holds` is true, or one more than the trials.
    fn first(self, holds: impl Fn(u64) -> bool) -> u64 {
        let (mut low, mut high) = (0, 2 * self.expected() as u64 + 2);
        while high <= self.trials && !holds(high) {
            (low, high) = (high + 1, 2 * high);
        }
        high = high.min(self.trials + 1);
        while low < high {
            let middle = low.midpoint(high);
            if holds(middle) { high = middle } else { low = middle + 1 }
        }
        low
    }
}

/// The place of the count with the smallest tail, and how that surprise stands among those of a
/// good source. There must be at least one count.
pub fn most_surprising(counts: &[EventCount]) -> (usize, Tails) {
    let tails = counts.iter().map(|count| count.ln_smaller_tail()).enumerate();
    let (place, ln_least) = tails.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let any_reaches = |ln_level: f64| {
        let each: Vec<f64> = counts.iter().map(|count| count.ln_reaches(ln_level)).collect();
        match each.iter().copied().fold(f64::NEG_INFINITY, ln_add) {
            ln_sum @ ..-30.0 => PValue::from_ln_p(ln_sum),
            _ => PValue::from_ln_q(each.into_iter().map(ln_complement).sum()),
        }
    };
    let margin = TOLERANCE * ln_least.abs();
    (place, Tails::between(any_reaches(ln_least + margin), any_reaches(ln_least - margin)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::exp;

    #[test]
    fn the_tails_are_those_of_an_enumeration() {
        let kinds = [(12, 0.25), (12, 0.25), (9, 0.02)];
        let all = (0..13 * 13 * 10).map(|index| [index % 13, index / 13 % 13, index / 169]);
        let counts = |seen: [u64; 3]| {
            [0, 1, 2].map(|at| EventCount {
                seen: seen[at],
                trials: kinds[at].0,
                probability: kinds[at].1,
            })
        };
        let least =
            |seen| counts(seen).map(EventCount::ln_smaller_tail).into_iter().fold(0.0, f64::min);
        let weight = |seen| {
            exp(counts(seen)
                .iter()
                .map(|it| binomial::ln_pmf(it.seen, it.trials, it.probability))
                .sum())
        };
        for seen in [[3, 3, 0], [0, 3, 0], [3, 9, 1], [2, 4, 5], [12, 0, 9]] {
            let share = |slack: f64| -> f64 {
                all.clone().filter(|&other| least(other) <= least(seen) + slack).map(weight).sum()
            };
            let (_, tails) = most_surprising(&counts(seen));
            assert!((exp(tails.ln_at_least()) / share(1e-7) - 1.0).abs() < 1e-6, "{seen:?}");
            assert!((exp(tails.ln_above) - share(-1e-7)).abs() <= 1e-6 * share(1e-7), "{seen:?}");
        }
    }
}
