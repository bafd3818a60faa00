//! The model of n draws into cells.

use crate::math::poisson;

#[derive(Debug)]
pub struct Multinomial {
    pub n: u64,
    /// Each cell's expected count.
    pub expected: Vec<f64>,
}

impl Multinomial {
    pub fn df(&self) -> f64 {
        self.expected.len() as f64 - 1.0
    }

    pub fn mean_count(&self) -> f64 {
        self.n as f64 / self.expected.len() as f64
    }

    /// Whether every cell is within a share `tolerance` of the average one.
    pub fn is_level(&self, tolerance: f64) -> bool {
        let mean = self.mean_count();
        self.expected.iter().all(|expected| (expected - mean).abs() <= tolerance * mean)
    }

    pub fn ln_pmf(&self, counts: &[u64]) -> f64 {
        let cells = counts.iter().zip(&self.expected);
        cells.map(|(&count, &mean)| poisson::ln_pmf(count, mean)).sum::<f64>()
            - poisson::ln_pmf(self.n, self.n as f64)
    }
}

/// One cell's part of X².
pub fn term(count: u64, expected: f64) -> f64 {
    let excess = count as f64 - expected;
    excess * excess / expected
}
