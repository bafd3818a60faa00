//! LLL reduction in integers alone (de Weger's variant), one dimension at a time.

use dashu_base::{DivEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// Lovász's δ, as a fraction. The enumeration's error bound depends on it.
const DELTA: (u8, u8) = (99, 100);

/// A reduced basis b₀, b₁, … with its exact Gram–Schmidt data.
pub struct Basis {
    pub rows: Vec<Vec<IBig>>,
    /// Gram determinants of the first 0, 1, 2, … rows, so that |b*ᵢ|² = `gram[i + 1] / gram[i]`.
    pub gram: Vec<IBig>,
    /// The Gram–Schmidt coefficient μᵢⱼ is `lambda[i][j] / gram[j + 1]`, for j < i.
    pub lambda: Vec<Vec<IBig>>,
}

impl Basis {
    pub fn empty() -> Self {
        Self { rows: Vec::new(), gram: vec![IBig::ONE], lambda: Vec::new() }
    }

    /// Gives every row a last entry of 0, adds `row`, whose last entry is not 0, and reduces.
    pub fn extend(&mut self, row: Vec<IBig>) {
        let new = self.rows.len();
        self.rows.iter_mut().for_each(|old| old.push(IBig::ZERO));
        self.rows.push(row);
        self.lambda.push(Vec::new());
        for j in 0..=new {
            let mut value = dot(&self.rows[new], &self.rows[j]);
            for i in 0..j {
                let along = &self.lambda[new][i] * &self.lambda[j][i];
                value = (&self.gram[i + 1] * value - along) / &self.gram[i];
            }
            if j < new { self.lambda[new].push(value) } else { self.gram.push(value) }
        }
        self.reduce_from(new.max(1));
    }

    /// Ends because each swap shrinks the product of `gram`, a positive integer, by δ.
    fn reduce_from(&mut self, mut k: usize) {
        while k < self.rows.len() {
            self.size_reduce(k, k - 1);
            let lambda = &self.lambda[k][k - 1];
            let scaled_gram = &self.gram[k - 1] * &self.gram[k + 1] + lambda * lambda;
            if &scaled_gram * DELTA.1 < &self.gram[k] * &self.gram[k] * DELTA.0 {
                self.swap(k, scaled_gram / &self.gram[k]);
                k = (k - 1).max(1);
            } else {
                (0..k - 1).rev().for_each(|j| self.size_reduce(k, j));
                k += 1;
            }
        }
    }

    /// Subtracts the multiple of row j from row k that leaves |μₖⱼ| ≤ ½.
    fn size_reduce(&mut self, k: usize, j: usize) {
        let gram = &self.gram[j + 1];
        let multiple = (&self.lambda[k][j] + (gram >> 1)).div_euclid(gram);
        if multiple.is_zero() {
            return;
        }
        self.lambda[k][j] -= &multiple * gram;
        for matrix in [&mut self.rows, &mut self.lambda] {
            let (before, from) = matrix.split_at_mut(k);
            for (entry, other) in from[0].iter_mut().zip(&before[j]) {
                *entry -= &multiple * other;
            }
        }
    }

    /// Exchanges rows k − 1 and k, after which the first k rows have the determinant `gram`.
    fn swap(&mut self, k: usize, gram: IBig) {
        self.rows.swap(k - 1, k);
        let lambda = self.lambda[k].pop().expect("row k has k coefficients");
        self.lambda.swap(k - 1, k);
        for later in &mut self.lambda[k + 1..] {
            let old = std::mem::take(&mut later[k]);
            later[k] = (&self.gram[k + 1] * &later[k - 1] - &lambda * &old) / &self.gram[k];
            later[k - 1] = (&gram * old + &lambda * &later[k]) / &self.gram[k + 1];
        }
        self.lambda[k].push(lambda);
        self.gram[k] = gram;
    }
}

fn dot(a: &[IBig], b: &[IBig]) -> IBig {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn squared_length(vector: &[IBig]) -> UBig {
    dot(vector, vector).unsigned_abs()
}

pub fn absolute_sum(vector: &[IBig]) -> UBig {
    vector.iter().map(|entry| entry.unsigned_abs()).sum()
}
