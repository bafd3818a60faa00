//! The cutoffs of the two health tests of SP 800-90B §4.4.

use crate::math::binomial;
use std::f64::consts::LN_2;

/// A test raises a false alarm with probability 2^−this.
const ALARM_BITS: f64 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct HealthCutoffs {
    /// This many equal samples in a row are an error.
    pub repetition_count: u64,
    /// This many samples of a window that equal its first are an error.
    pub adaptive_proportion: u64,
    pub window: u64,
}

impl HealthCutoffs {
    /// For a `min_entropy` above 0.
    pub fn new(min_entropy: f64, is_binary: bool) -> Self {
        let (window, p) = (if is_binary { 1024 } else { 512 }, libm::exp2(-min_entropy));
        let is_rarely_passed =
            |&count: &u64| binomial::tails(count, window, p).ln_above <= -ALARM_BITS * LN_2;
        Self {
            repetition_count: (ALARM_BITS / min_entropy + 1.0).ceil() as u64,
            adaptive_proportion: 1 + (0..window).find(is_rarely_passed).unwrap_or(window),
            window,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cutoffs_are_those_of_the_standards_examples() {
        assert_eq!(HealthCutoffs::new(2.0, false).repetition_count, 11);
        let cutoff = |is_binary| move |h| HealthCutoffs::new(h, is_binary).adaptive_proportion;
        assert_eq!([0.2, 0.4, 0.6, 0.8, 1.0].map(cutoff(true)), [941, 840, 748, 664, 589]);
        assert_eq!([0.5, 1.0, 2.0, 4.0, 8.0].map(cutoff(false)), [410, 311, 177, 62, 13]);
    }
}
