//! Approximate nulls against exact enumeration, down to the tail where FAIL is decided.
//!
//! Pearson's X², which most tests share, is enumerated in `math::pearson`.

use super::Outcome;
use crate::math::real::exp;

/// Asserts that evidence of α or less has a probability of about α at most, for α down to 1e-9.
/// `null` holds the probability of each value of a statistic with its outcome.
pub fn assert_keeps_its_level(null: impl Iterator<Item = (f64, Outcome)>) {
    let evidence: Vec<(f64, f64)> = null
        .map(|(probability, outcome)| (probability, exp(outcome.score(0.5).unwrap().ln_evidence())))
        .collect();
    assert!(
        (evidence.iter().map(|(probability, _)| probability).sum::<f64>() - 1.0).abs() < 1e-10,
        "the enumeration is incomplete"
    );
    assert!(
        evidence.iter().any(|&(probability, evidence)| probability > 0.0 && evidence < 1e-9),
        "it never gets that far"
    );
    for alpha in [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9] {
        let rate: f64 = evidence
            .iter()
            .filter(|(_, evidence)| *evidence <= alpha)
            .map(|(probability, _)| probability)
            .sum();
        assert!(rate <= 1.05 * alpha, "evidence of {alpha} has probability {rate}");
    }
}

/// The distribution of the sum of `count` independent values, each with the probabilities `single`.
pub fn distribution_of_sum(single: &[f64], count: usize, most: usize) -> Vec<f64> {
    (0..count).fold(vec![1.0], |sum, _| {
        let mut next = vec![0.0; (sum.len() + single.len() - 1).min(most + 1)];
        for (value, probability) in
            single.iter().enumerate().filter(|(_, probability)| **probability > 0.0)
        {
            next.iter_mut()
                .skip(value)
                .zip(&sum)
                .for_each(|(total, before)| *total += probability * before);
        }
        next
    })
}
