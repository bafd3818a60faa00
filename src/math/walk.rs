//! The distribution of the farthest that a walk of n steps ±1 gets from its start.

use super::real::{exp, ln, ln_1p, ln_add};
use super::{PValue, binomial, normal};
use std::f64::consts::{LN_2, PI};

/// Either series has converged after this many terms, on its side of z = √n.
const TERMS: u64 = 6;

/// P(max |S| ≥ z), exactly.
pub fn farthest(z: u64, n: u64) -> PValue {
    if z <= 1 {
        return PValue::new(1.0);
    }
    if z as f64 >= (n as f64).sqrt() {
        // Reflection: one barrier at b is reached with probability P(S ≥ b) + P(S > b).
        let ln_at_least = |b: u64| match (n + b).div_ceil(2) {
            ones if ones > n => f64::NEG_INFINITY,
            ones => binomial::tails(ones, n, 0.5).ln_at_least(),
        };
        return PValue::from_ln_p(
            LN_2 + ln_alternating(|odd| ln_add(ln_at_least(odd * z), ln_at_least(odd * z + 1))),
        );
    }
    // The eigenvalues ±cos(πj/2z) of the walk between two barriers, paired.
    let parity = if (n + z).is_multiple_of(2) { -1.0 } else { 1.0 };
    PValue::from_ln_q(ln_alternating(|odd| {
        if odd >= z {
            return f64::NEG_INFINITY;
        }
        let half_angle = PI * odd as f64 / (4 * z) as f64;
        let (sine, tangent) = (libm::sin(half_angle), libm::tan(half_angle));
        n as f64 * ln_1p(-2.0 * sine * sine) + ln((1.0 / tangent + parity * tangent) / z as f64)
    }))
}

/// P(max |B| ≥ x) for Brownian motion on [0, 1], the limit of [`farthest`] at z = x·√n.
pub fn farthest_limit(x: f64) -> PValue {
    if x >= 1.0 {
        return PValue::from_ln_p(
            LN_2 + ln_alternating(|odd| normal::two_sided(odd as f64 * x).ln_p),
        );
    }
    let frequency = |odd: u64| PI * odd as f64;
    PValue::from_ln_q(ln_alternating(|odd| {
        ln(4.0 / frequency(odd)) - frequency(odd) * frequency(odd) / (8.0 * x * x)
    }))
}

/// ln(t₁ − t₃ + t₅ − …) for falling terms given as logarithms.
fn ln_alternating(ln_term: impl Fn(u64) -> f64) -> f64 {
    let first = ln_term(1);
    if first == f64::NEG_INFINITY {
        return first;
    }
    let signed =
        |index: u64| exp(ln_term(2 * index + 1) - first) * if index % 2 == 1 { -1.0 } else { 1.0 };
    first + ln_1p((1..TERMS).map(signed).sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equals_the_walk_stepped_between_two_barriers() {
        for n in [100, 101] {
            for z in 2..40 {
                let mut inside = vec![0.0; 2 * z + 1];
                inside[z] = 1.0;
                for _ in 0..n {
                    let moved = inside.windows(3).map(|around| (around[0] + around[2]) / 2.0);
                    inside = [0.0].into_iter().chain(moved).chain([0.0]).collect();
                }
                let stays: f64 = inside.iter().sum();
                assert!(
                    (exp(farthest(z as u64, n).ln_q) / stays - 1.0).abs() < 1e-9,
                    "n = {n}, z = {z}"
                );
            }
        }
    }

    #[test]
    fn only_two_walks_go_all_the_way() {
        assert!((farthest(1000, 1000).ln_p + 999.0 * LN_2).abs() < 1e-9);
        assert_eq!(farthest(1001, 1000).ln_p, f64::NEG_INFINITY);
    }
}
