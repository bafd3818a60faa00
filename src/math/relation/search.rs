//! Searches a stream for small integers h such that Σ hᵢ·u(n+i) mod 1 is nearly constant.
//!
//! A fraction u is held as u·2^64, so that wrapping arithmetic is arithmetic mod 1.

use super::lll;
use crate::math::circle::Resultant;

const TWO_TO_64: f64 = 18_446_744_073_709_551_616.0;
/// The precision is raised by this many bits between reductions.
const PRECISION_STEP: u32 = 3;
/// The number of tuples on which a candidate is tried.
const TRIAL_TUPLES: usize = 256;
/// Chance gives this strength to one candidate in 10^13.
const CONVINCING: f64 = 30.0;
/// This many of the shortest rows are tried after each reduction.
const ROWS_TRIED: usize = 2;

/// A candidate relation, and how it fared on the trial data.
#[derive(Clone, Debug)]
pub struct Relation {
    /// h, oldest output first. Neither end is 0, and the last is positive.
    pub coefficients: Vec<i64>,
    /// The mean direction of the sums, as a fraction.
    pub centre: u64,
    /// Rayleigh's statistic, which is standard exponential without a relation.
    pub strength: f64,
    /// The outputs that come before the first coefficient in a tuple.
    pub lead: usize,
}

/// How wide and how finely to search.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    /// t, the most coefficients.
    pub dimension: usize,
    /// k, the number of windows that a relation must fit.
    pub windows: usize,
    /// w, the most bits of each fraction that are trusted.
    pub precision: u32,
}

impl Relation {
    fn try_out(row: &[f64], trial: &[u64]) -> Option<Self> {
        let (first, last) =
            (row.iter().position(|&h| h != 0.0)?, row.iter().rposition(|&h| h != 0.0)?);
        let coefficients =
            row[first..=last].iter().map(|&h| (h * row[last].signum()) as i64).collect();
        let mut relation = Self { coefficients, centre: 0, strength: 0.0, lead: first % 2 };
        let sums =
            Resultant::of(relation.trial_sums(trial).map(|sum| sum as i64 as f64 / TWO_TO_64));
        relation.centre = (sums.direction() * TWO_TO_64) as i128 as u64;
        relation.strength = sums.strength();
        (sums.count > 0).then_some(relation)
    }

    /// The sums of overlapping tuples, which serve to choose and not to test.
    pub fn trial_sums(&self, trial: &[u64]) -> impl Iterator<Item = u64> {
        let tuples =
            trial.windows(self.lead + self.coefficients.len()).step_by(2).take(TRIAL_TUPLES);
        tuples.map(|tuple| weighted_sum(&self.coefficients, &tuple[self.lead..]))
    }

    /// The sums of disjoint tuples, which are independent for a good source.
    pub fn disjoint_sums(&self, fractions: &[u64]) -> impl Iterator<Item = u64> {
        let tuples =
            fractions.chunks_exact((self.lead + self.coefficients.len()).next_multiple_of(2));
        tuples.map(|tuple| weighted_sum(&self.coefficients, &tuple[self.lead..]))
    }

    pub fn is_convincing(&self) -> bool {
        self.strength > CONVINCING
    }

    pub fn distance(&self) -> f64 {
        plane_distance(self.coefficients.iter().copied())
    }

    /// log₂ of the number of points that it takes to see the gaps: the fewer, the more harm.
    pub fn subtlety(&self) -> f64 {
        let terms = self.coefficients.iter().filter(|&&h| h != 0).count();
        -(terms as f64) * libm::log2(self.distance())
    }

    /// Whether this is the better finding: the more harmful if both convince, else the stronger.
    pub fn beats(&self, other: &Self) -> bool {
        if self.is_convincing() && other.is_convincing() {
            self.subtlety() < other.subtlety()
        } else {
            self.strength > other.strength
        }
    }
}

impl Search {
    /// The fractions that [`run`](Self::run) learns from. Windows start at even places, so that
    /// the two halves of a 64-bit output keep their roles when they come as 32-bit words.
    pub fn training_len(self) -> usize {
        self.windows * (self.dimension + 2).next_multiple_of(2)
    }

    /// The best relation that `training` suggests, as judged on `trial`.
    ///
    /// It reduces the lattice of all (h, 2^w·(h·d mod 1) for each window d of differences).
    /// Differences, taken two apart, remove an increment. Raising w by steps keeps the reduction accurate, and
    /// meets the w at which a source's low bits begin to be noise to its relation.
    pub fn run(self, training: &[u64], trial: &[u64]) -> Option<Relation> {
        let Self { dimension, windows, precision } = self;
        let differences = |window: &[u64]| {
            (0..dimension).map(|i| window[i + 2].wrapping_sub(window[i])).collect()
        };
        let chunks = training.chunks_exact((dimension + 2).next_multiple_of(2));
        let differences: Vec<Vec<u64>> = chunks.take(windows).map(differences).collect();
        let mut basis = identity(dimension + differences.len());
        let (mut best, mut bits): (Option<Relation>, u32) = (None, 0);
        while bits < precision && !best.as_ref().is_some_and(Relation::is_convincing) {
            let next = (bits + PRECISION_STEP).min(precision);
            basis.iter_mut().for_each(|row| rescale(row, &differences, bits, next));
            lll::reduce(&mut basis);
            bits = next;
            for row in &basis[..ROWS_TRIED] {
                let tried = Relation::try_out(&row[..dimension], trial);
                if tried
                    .as_ref()
                    .is_some_and(|tried| best.as_ref().is_none_or(|best| tried.beats(best)))
                {
                    best = tried;
                }
            }
        }
        best
    }
}

/// A short h for which h·v mod 1 is small for each of a few `vectors` of a few fractions.
pub fn shortest(vectors: &[Vec<u64>], precision: u32) -> Vec<i64> {
    let dimension = vectors[0].len();
    let mut basis = identity(dimension + vectors.len());
    // So small a lattice stays accurate over much longer steps.
    for bits in (0..precision).step_by(16) {
        basis.iter_mut().for_each(|row| rescale(row, vectors, bits, (bits + 16).min(precision)));
        lll::reduce(&mut basis);
    }
    basis[0][..dimension].iter().map(|&h| h as i64).collect()
}

fn identity(size: usize) -> Vec<Vec<f64>> {
    (0..size)
        .map(|row| (0..size).map(|column| f64::from(u8::from(row == column))).collect())
        .collect()
}

/// Takes a row from one precision to the next. Its residues' fractional parts are computed
/// afresh from h, which clears the rounding errors; only their whole parts are carried over.
fn rescale(row: &mut [f64], differences: &[Vec<u64>], from_bits: u32, to_bits: u32) {
    let (h, residues) = row.split_at_mut(row.len() - differences.len());
    let h: Vec<i64> = h.iter().map(|&h| h as i64).collect();
    for (residue, window) in residues.iter_mut().zip(differences) {
        let fraction = weighted_sum(&h, window) as i64 as f64 / TWO_TO_64;
        let whole = (*residue / (1u64 << from_bits) as f64 - fraction).round_ties_even();
        *residue = (whole + fraction) * (1u64 << to_bits) as f64;
    }
}

/// Σ hᵢ·uᵢ mod 1.
pub fn weighted_sum(coefficients: &[i64], fractions: &[u64]) -> u64 {
    coefficients
        .iter()
        .zip(fractions)
        .fold(0, |sum, (&h, &u)| sum.wrapping_add((h as u64).wrapping_mul(u)))
}

/// The distance between neighbouring planes of a relation with the weights `h`: 1/|h|.
pub fn plane_distance(h: impl Iterator<Item = i64>) -> f64 {
    1.0 / h.map(|h| h as f64 * h as f64).sum::<f64>().sqrt()
}
