//! The χ² distribution with Hoel's 1/n term (1938), in Siotani and Fujikoshi's form (1984).

use super::multinomial::Multinomial;
use crate::math::real::{exp, ln_1p};
use crate::math::saddle_point::ln_poisson_term;
use crate::math::{PValue, Tails, gamma};

/// The most skewness beyond χ²'s that the 1/n term makes up for.
const MAX_EXTRA_SKEWNESS: f64 = 0.1;
/// The largest share that sparse, unequal cells may add to the variance.
const MAX_EXTRA_VARIANCE: f64 = 0.1;
/// The most kurtosis that rare cells may add.
const MAX_EXTRA_KURTOSIS: f64 = 0.02;
/// The largest relative correction of a tail.
const MAX_CORRECTION: f64 = 30.0;
/// The likelihood ratio holds back some of the p-values below this. The lattice of X² in four or
/// five cells costs as much.
const GUARD_ERROR: f64 = 1e-3;

#[derive(Debug)]
pub struct Expansion {
    df: f64,
    /// The weights of Q(df + 2) − Q(df), Q(df + 4) − Q(df + 2) and Q(df + 6) − Q(df + 4).
    weights: [f64; 3],
    /// Half the distance between the values of X² if the cells are equal. Unequal cells can make
    /// a finer lattice, which the same spreading all but hides.
    half_step: f64,
    /// How far the p-values' distribution function may be from the diagonal.
    pub error: f64,
}

impl Expansion {
    /// `None` if the counts are too sparse.
    pub fn new(model: &Multinomial) -> Option<Self> {
        let (n, df) = (model.n as f64, model.df());
        let k = df + 1.0;
        let s: f64 = model.expected.iter().map(|expected| n / expected).sum();
        let r0 = 2.0 * (1.0 - s);
        let r2 = -6.0 * (2.0 * s - k * k - 2.0 * k + 1.0);
        let r3 = 5.0 * s - 3.0 * k * k - 6.0 * k + 4.0;

        let variance = 2.0 * df;
        let skewness = 2.0 * r3 / n / (variance * variance.sqrt());
        let kurtosis =
            model.expected.iter().map(|e| 1.0 / (e * e * e)).sum::<f64>() / (variance * variance);
        // With equal cells the fixed total cancels what lone draws would add.
        let is_level = model.is_level(0.05);
        let extra_variance = (s - k * k - 2.0 * k + 2.0) / n / variance;
        let half_step = 1.0 / model.mean_count();
        let lattice = if model.is_level(1e-6) { 0.0 } else { 0.05 * half_step / df.sqrt() };
        let holds = skewness <= MAX_EXTRA_SKEWNESS
            && extra_variance <= MAX_EXTRA_VARIANCE
            && (is_level || kurtosis <= MAX_EXTRA_KURTOSIS);
        holds.then(|| Self {
            df,
            weights: [-r0, r2 + r3, r3].map(|r| r / (24.0 * n)),
            half_step,
            // The first term is derived, from the level of the guard. The others are fitted: each
            // has the order of what the expansion leaves out, with an empirical factor.
            error: GUARD_ERROR + lattice + 0.1 * extra_variance * extra_variance,
        })
    }

    pub fn tails(&self, value: f64) -> Tails {
        Tails::between(self.upper(value - self.half_step), self.upper(value + self.half_step))
    }

    fn upper(&self, x: f64) -> PValue {
        let plain = gamma::chi_square(x, self.df);
        if x <= 0.0 {
            return plain;
        }
        let [first, second, third] = self.weights;
        let factor = first + x / (self.df + 2.0) * (second + x / (self.df + 4.0) * third);
        let ln_difference = ln_poisson_term(0.5 * self.df, 0.5 * x);
        let corrected = |ln_tail: f64, factor: f64| {
            let change = factor * exp(ln_difference - ln_tail);
            // In a tail the term grows as e^change does (Cramér, 1938). Downwards, 1/(1 + |change|)
            // stands for 1 − |change|, which could fall below 0.
            let size = if change > 0.0 { change + 0.5 * change * change } else { -change };
            ln_tail + ln_1p(size.clamp(0.0, MAX_CORRECTION)).copysign(change)
        };
        if plain.ln_p < plain.ln_q {
            PValue::from_ln_p(corrected(plain.ln_p, factor))
        } else {
            PValue::from_ln_q(corrected(plain.ln_q, -factor))
        }
    }
}
