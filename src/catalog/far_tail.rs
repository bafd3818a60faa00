//! Approximate nulls against exact enumeration, down to the tail where FAIL is decided.
//!
//! Pearson's X², which most tests share, is enumerated in `math::pearson`.

use super::Outcome;
use crate::math::real::exp;

/// Asserts that evidence of α or less has a probability of about α at most, for α down to 1e-9.
/// `law` holds the probability of each value of a statistic with its outcome.
pub fn assert_keeps_its_level(law: impl Iterator<Item = (f64, Outcome)>) {
    let evidence: Vec<(f64, f64)> = law
        .map(|(chance, outcome)| (chance, exp(outcome.score(0.5).unwrap().ln_evidence())))
        .collect();
    assert!(
        (evidence.iter().map(|(chance, _)| chance).sum::<f64>() - 1.0).abs() < 1e-10,
        "the enumeration is incomplete"
    );
    assert!(
        evidence.iter().any(|&(chance, evidence)| chance > 0.0 && evidence < 1e-9),
        "it never gets that far"
    );
    for alpha in [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9] {
        let rate: f64 = evidence
            .iter()
            .filter(|(_, evidence)| *evidence <= alpha)
            .map(|(chance, _)| chance)
            .sum();
        assert!(rate <= 1.05 * alpha, "evidence of {alpha} has probability {rate}");
    }
}

/// The law of the sum of `count` independent values, each with the probabilities `single`.
pub fn law_of_sum(single: &[f64], count: usize, most: usize) -> Vec<f64> {
    (0..count).fold(vec![1.0], |sum, _| {
        let mut next = vec![0.0; (sum.len() + single.len() - 1).min(most + 1)];
        for (value, chance) in single.iter().enumerate().filter(|(_, chance)| **chance > 0.0) {
            next.iter_mut()
                .skip(value)
                .zip(&sum)
                .for_each(|(total, before)| *total += chance * before);
        }
        next
    })
}
