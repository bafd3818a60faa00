//! The binomial distribution: k successes in n trials of probability p.

use super::real::{ln, ln_1p, ln_add, ln_complement, ln_sub};
use super::saddle_point::{deviance, stirling_error};
use super::{Tails, beta};
use std::f64::consts::{LN_2, TAU};

/// ln P(X = k).
pub fn ln_pmf(k: u64, n: u64, p: f64) -> f64 {
    if !(0.0..=1.0).contains(&p) {
        f64::NAN
    } else if k > n {
        f64::NEG_INFINITY
    } else if n == 0 {
        0.0
    } else if k == 0 {
        n as f64 * ln_1p(-p)
    } else if k == n {
        n as f64 * ln(p)
    } else {
        let (n, k, rest) = (n as f64, k as f64, (n - k) as f64);
        stirling_error(n)
            - stirling_error(k)
            - stirling_error(rest)
            - deviance(k, n * p)
            - deviance(rest, n * (1.0 - p))
            + 0.5 * ln(n / (TAU * k * rest))
    }
}

/// Where k stands among the counts of successes.
pub fn tails(k: u64, n: u64, p: f64) -> Tails {
    let ln_at = ln_pmf(k, n, p);
    if ln_at.is_nan() {
        return Tails { ln_below: ln_at, ln_at, ln_above: ln_at };
    }
    if k > n {
        return Tails { ln_below: 0.0, ln_at, ln_above: f64::NEG_INFINITY };
    }
    let excess = k as f64 - n as f64 * p;
    if k == n || (k > 0 && excess >= 0.0) {
        let ln_above = ln_at + ln(tail_over_mass(k, n - k, p, excess));
        Tails { ln_below: ln_complement(ln_add(ln_above, ln_at)), ln_at, ln_above }
    } else {
        let ln_below = ln_at + ln(tail_over_mass(n - k, k, 1.0 - p, -excess));
        Tails { ln_below, ln_at, ln_above: ln_complement(ln_add(ln_below, ln_at)) }
    }
}

/// The exact tails of |ones − zeros| among `n` fair bits.
pub fn imbalance_tails(ones: u64, n: u64) -> Tails {
    let majority = ones.max(n - ones);
    let one_side = tails(majority, n, 0.5);
    let ln_at = if majority == n - majority { one_side.ln_at } else { one_side.ln_at + LN_2 };
    let ln_below = match majority - (n - majority) {
        0 | 1 => f64::NEG_INFINITY,
        _ => ln_sub(one_side.ln_below, one_side.ln_at_least()),
    };
    Tails { ln_below, ln_at, ln_above: one_side.ln_above + LN_2 }
}

/// P(X > k) / P(X = k) for k = `successes`, which lies `excess` ≥ 0 above the mean.
fn tail_over_mass(successes: u64, failures: u64, p: f64, excess: f64) -> f64 {
    if failures == 0 {
        return 0.0;
    }
    let (a, b) = (successes as f64 + 1.0, failures as f64);
    b * p / beta::continued_fraction(a, b, p, excess + 2.0 - p)
}
