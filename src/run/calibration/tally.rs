//! Counts many p-values of a perfect source, and tells whether they are uniform.

use crate::math::real::ln;
use crate::math::{PValue, binomial, kolmogorov};

/// The levels at which each tail's rate is counted.
pub const LEVELS: [f64; 3] = [1e-2, 1e-3, 1e-4];
/// The distribution function is compared with the diagonal at this many points.
const BINS: usize = 1000;

#[derive(Clone, Debug)]
pub struct PValueCounts {
    pub count: u64,
    bins: Vec<u64>,
    /// For p and then for 1 − p, how many were below each level.
    below: [[u64; LEVELS.len()]; 2],
}

/// How often something happened that should have a chance of `promised` at most.
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    pub events: u64,
    pub trials: u64,
    pub promised: f64,
}

impl Default for PValueCounts {
    fn default() -> Self {
        Self { count: 0, bins: vec![0; BINS], below: Default::default() }
    }
}

impl PValueCounts {
    pub fn add(&mut self, p: PValue) {
        self.count += 1;
        self.bins[((p.p() * BINS as f64) as usize).min(BINS - 1)] += 1;
        for (counts, ln_tail) in self.below.iter_mut().zip([p.ln_p, p.ln_q]) {
            if ln_tail < -4.0 || ln_tail.is_nan() {
                counts.iter_mut().zip(LEVELS).for_each(|(count, level)| {
                    *count += u64::from(ln_tail < ln(level) || ln_tail.is_nan())
                });
            }
        }
    }

    /// Kolmogorov's D.
    pub fn distance(&self) -> f64 {
        let at_most = self.bins.iter().scan(0, |sum, count| {
            *sum += count;
            Some(*sum as f64 / self.count as f64)
        });
        at_most
            .zip(1..)
            .map(|(share, bin)| (share - f64::from(bin) / BINS as f64).abs())
            .fold(0.0, f64::max)
    }

    /// The p-value of the distance, less the error that the test has declared.
    pub fn uniformity(&self, declared_error: f64) -> PValue {
        kolmogorov::exact((self.distance() - declared_error).max(0.0), self.count)
    }

    /// The rates of p below each level, then those of 1 − p.
    pub fn rates(&self) -> impl Iterator<Item = Rate> {
        let of_tail = |counts: [u64; LEVELS.len()]| counts.into_iter().zip(LEVELS);
        self.below.into_iter().flat_map(of_tail).map(|(events, promised)| Rate {
            events,
            trials: self.count,
            promised,
        })
    }
}

impl Rate {
    pub fn share(self) -> f64 {
        self.events as f64 / self.trials as f64
    }

    /// ln P(this many events or more), if the promise holds.
    pub fn ln_surprise(self) -> f64 {
        binomial::tails(self.events, self.trials, self.promised).ln_at_least()
    }

    /// The 95% confidence interval of Clopper and Pearson.
    pub fn interval(self) -> [f64; 2] {
        let tails = |probability| binomial::tails(self.events, self.trials, probability);
        let first_where = |holds: &dyn Fn(f64) -> bool| {
            let halve = |(low, high): (f64, f64), _| {
                if holds(low.midpoint(high)) {
                    (low, low.midpoint(high))
                } else {
                    (low.midpoint(high), high)
                }
            };
            (0..50).fold((0.0, 1.0), halve).0
        };
        [
            first_where(&|probability| tails(probability).ln_at_least() > ln(0.025)),
            first_where(&|probability| tails(probability).ln_at_most() < ln(0.025)),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_scipys() {
        // scipy.stats.binomtest(10, 1000).proportion_ci()
        let [low, high] = Rate { events: 10, trials: 1000, promised: 0.01 }.interval();
        assert!(
            (low - 0.004_805_511).abs() < 1e-8 && (high - 0.018_313_243).abs() < 1e-8,
            "{low} {high}"
        );
    }
}
