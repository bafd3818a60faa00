//! The shortest vector of a reduced basis, by Fincke–Pohst enumeration.

use super::basis::{Basis, absolute_sum, squared_length};
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// What the search adds to its bound, in units of |b₀|², so that rounding loses no vector.
///
/// Reduction keeps each searched |b*ᵢ|² within a factor 0.74⁻²³ < 1020 of |b₀|², and |μᵢⱼ| ≤ ½.
/// So the coefficients' sizes sum to under 1.1e6, a centre is off by under 4e-9, a level's
/// share of the squared length by under 3e-7, and the sum over 24 levels by under 1e-5.
const MARGIN: f64 = 1e-4;

/// The shortest nonzero vector, with its last nonzero entry positive. Ties go to the smallest
/// sum of absolute values, then to the smallest entries read from the end.
pub fn shortest_vector(basis: &Basis) -> Vec<IBig> {
    let Basis { rows, gram, lambda } = basis;
    let unit = &gram[1];
    // A vector whose last row is i is at least as long as b*ᵢ.
    let levels = (0..rows.len()).rfind(|&i| gram[i + 1] <= unit * &gram[i]).unwrap_or(0) + 1;
    let mu = |i: usize| lambda[i].iter().zip(&gram[1..]).map(|(l, d)| ratio(l, d)).collect();
    let mut search = Enumeration {
        rows,
        unit,
        mu: (0..levels).map(mu).collect(),
        heights: (0..levels).map(|i| ratio(&gram[i + 1], &(unit * &gram[i]))).collect(),
        coefficients: vec![0; levels],
        bound: 1.0 + MARGIN,
        best: Candidate::new(rows[0].clone()),
    };
    search.descend(levels - 1, 0.0);
    search.best.reversed.into_iter().rev().collect()
}

/// A lattice vector; the order of the fields is the order of preference.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    squared_length: UBig,
    absolute_sum: UBig,
    reversed_sizes: Vec<UBig>,
    reversed: Vec<IBig>,
}

impl Candidate {
    fn new(mut vector: Vec<IBig>) -> Self {
        vector.reverse();
        if vector.iter().find(|entry| !entry.is_zero()).is_some_and(|last| *last < IBig::ZERO) {
            vector = vector.into_iter().map(|entry| -entry).collect();
        }
        Self {
            squared_length: squared_length(&vector),
            absolute_sum: absolute_sum(&vector),
            reversed_sizes: vector.iter().map(|entry| entry.unsigned_abs()).collect(),
            reversed: vector,
        }
    }
}

struct Enumeration<'a> {
    rows: &'a [Vec<IBig>],
    /// |b₀|², the unit of `heights` and `bound`.
    unit: &'a IBig,
    mu: Vec<Vec<f64>>,
    /// Each |b*ᵢ|².
    heights: Vec<f64>,
    coefficients: Vec<i64>,
    bound: f64,
    best: Candidate,
}

impl Enumeration<'_> {
    /// Tries each coefficient of row `level`, where the later rows account for `length`.
    fn descend(&mut self, level: usize, length: f64) {
        let later = level + 1..self.coefficients.len();
        let is_leading = self.coefficients[later.clone()].iter().all(|&x| x == 0);
        let centre = -later.map(|i| self.coefficients[i] as f64 * self.mu[i][level]).sum::<f64>();
        let reach = ((self.bound - length) / self.heights[level]).sqrt();
        // One of each pair ±v, and never the zero vector.
        let lowest =
            if is_leading { i64::from(level == 0) } else { (centre - reach).ceil() as i64 };
        for x in lowest..=(centre + reach).floor() as i64 {
            let offset = x as f64 - centre;
            let length = length + offset * offset * self.heights[level];
            if length <= self.bound {
                self.coefficients[level] = x;
                if level == 0 { self.compare_exactly() } else { self.descend(level - 1, length) }
            }
        }
    }

    fn compare_exactly(&mut self) {
        let entry = |j: usize| -> IBig {
            self.rows.iter().zip(&self.coefficients).map(|(row, &x)| &row[j] * x).sum()
        };
        let candidate = Candidate::new((0..self.rows.len()).map(entry).collect());
        if candidate < self.best {
            self.bound = ratio(&candidate.squared_length.clone().into(), self.unit) + MARGIN;
            self.best = candidate;
        }
    }
}

/// A quotient of integers of any size, to a relative error of 2⁻⁵².
fn ratio(numerator: &IBig, denominator: &IBig) -> f64 {
    let shift = (64 + denominator.bit_len()).saturating_sub(numerator.bit_len());
    libm::scalbn(((numerator << shift) / denominator).to_f64().value(), -(shift as i32))
}
