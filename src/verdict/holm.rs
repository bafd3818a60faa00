//! Holm's correction for many tests, which holds however they depend on each other.

use super::grade::{SUSPECT_LEVEL, Verdict};
use crate::math::StableSort;
use crate::math::real::ln;

/// The verdict of each p-value, given as its logarithm, when FAIL has the error rate `alpha`.
pub fn verdicts(ln_p_values: &[f64], alpha: f64) -> Vec<Verdict> {
    let mut order: Vec<usize> = (0..ln_p_values.len()).collect();
    order.order_by(|&a, &b| ln_p_values[a].total_cmp(&ln_p_values[b]));
    let mut verdicts = vec![Verdict::Pass; order.len()];
    let mut ln_corrected = f64::NEG_INFINITY;
    for (rank, &index) in order.iter().enumerate() {
        ln_corrected = ln_corrected.max(ln_p_values[index] + ln((order.len() - rank) as f64));
        if ln_corrected < ln(alpha) {
            verdicts[index] = Verdict::Fail;
        } else if ln_corrected < ln(SUSPECT_LEVEL) {
            verdicts[index] = Verdict::Suspect;
        }
    }
    verdicts
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Fail, Pass, Suspect};
    use super::*;

    #[test]
    fn steps_down_and_stops_at_the_first_survivor() {
        // Corrected: 4 × 2e-7, 3 × 4e-7, 2 × 0.006, and 0.007 raised to the one before it.
        let ln_p_values = [0.007, 2e-7, 0.006, 4e-7].map(ln);
        assert_eq!(verdicts(&ln_p_values, 1e-6), [Pass, Fail, Pass, Suspect]);
    }
}
