//! The Poisson distribution.

use super::saddle_point::ln_poisson_term;
use super::{Tails, gamma};

/// ln P(X = k).
pub fn ln_pmf(k: u64, mean: f64) -> f64 {
    if k == 0 || mean == f64::INFINITY { -mean } else { ln_poisson_term(k as f64, mean) }
}

/// Where k stands among counts with the given mean.
pub fn tails(k: u64, mean: f64) -> Tails {
    let ln_below = if k == 0 { f64::NEG_INFINITY } else { gamma::upper(k as f64, mean).ln_p };
    Tails { ln_below, ln_at: ln_pmf(k, mean), ln_above: gamma::upper(k as f64 + 1.0, mean).ln_q }
}

/// The mean repeats of m draws from k ≥ m values: m − k + k(1 − 1/k)^m, by the binomial series, in
/// which nothing cancels. If its factors `fall` by 0 and not 1, the power becomes e^(−m/k).
pub fn mean_repeats(m: f64, k: f64, fall: f64) -> f64 {
    let (mut term, mut sum) = (-m, 0.0);
    for j in (2..24).map(f64::from) {
        term *= -(m - fall * (j - 1.0)) / (j * k);
        sum += term;
    }
    sum
}
