//! Pearson's X² over counted cells, in either mode: the last step of many tests.

use super::{Approximation, Mode, Outcome, Unfit};
use crate::catalog::clue::CellsSeen;
use crate::math::pearson::{self, Pearson};

/// The textbook's rule for trusting the χ² distribution.
const LEAST_EXPECTED: f64 = 5.0;

/// The null distribution of `n` independent draws into cells of known probabilities.
pub struct CellDistribution {
    n: u64,
    cells: Vec<f64>,
    /// `None` in `reference` mode.
    exact: Option<Pearson>,
}

impl CellDistribution {
    pub fn new(mode: Mode, n: u64, cells: Vec<f64>) -> Result<Self, Unfit> {
        let too_sparse = || {
            let least = (1.0 / smallest(&cells)).ceil();
            Unfit::skip(format!("needs {least} draws to fill its {} cells, not {n}", cells.len()))
        };
        let exact = match mode {
            Mode::Exact => Some(Pearson::new(n, cells.clone()).ok_or_else(too_sparse)?),
            Mode::Reference => None,
        };
        Ok(Self { n, cells, exact })
    }

    pub fn outcome(&self, counts: &[u64]) -> Outcome {
        let outcome = match self.exact.as_ref().map(|exact| exact.tails(counts)) {
            Some((value, tails)) => Outcome::new(value, tails),
            None => Outcome::textbook_chi_square(
                pearson::statistic(counts, &self.cells),
                self.degrees_of_freedom(),
                self.step(),
            ),
        };
        outcome.with_clue(|| CellsSeen::new(counts, |cell| self.cells[cell]))
    }

    /// The textbook's outcome for the `sum` of X² over so many `blocks`.
    pub fn of_sum(&self, sum: f64, blocks: u64) -> Outcome {
        Outcome::textbook_chi_square(sum, blocks as f64 * self.degrees_of_freedom(), self.step())
    }

    /// The outcome for a number of draws that differs from block to block, without the cost of a table.
    pub fn outcome_once(mode: Mode, counts: &[u64], cells: Vec<f64>) -> Outcome {
        let n = counts.iter().sum();
        let exact = (mode == Mode::Exact).then(|| Pearson::without_table(n, cells.clone()));
        match exact {
            Some(None) => Outcome::left_out(format!("{n} draws are too few for its cells")),
            exact => Self { n, cells, exact: exact.flatten() }.outcome(counts),
        }
    }

    /// The limit of the χ² distribution: with its corrections in `exact` mode, unless a table
    /// replaces it.
    pub fn approximation(&self) -> Option<Approximation> {
        if let Some(exact) = &self.exact {
            return Some(Approximation::off_by(
                exact.error()?,
                "the distribution of X² is an expansion",
            ));
        }
        let expected = self.n as f64 * smallest(&self.cells);
        Some(if expected < LEAST_EXPECTED {
            Approximation::off_by(1.0, format!("a cell expects {expected:.1}, fewer than 5"))
        } else {
            // Derived as half of the largest atom: half the step times the peak of the density.
            let atom = match self.cells.len() {
                2 => 1.6 / (self.n as f64).sqrt(),
                _ => self.step() * self.peak_density(),
            };
            Approximation::off_by(atom / 2.0, "X² takes few values at this block length")
        })
    }

    /// As [`approximation`](Self::approximation), when the cells really have the probabilities `truth`.
    pub fn approximation_given(
        &self,
        truth: &[f64],
        reason: impl FnOnce() -> String,
    ) -> Option<Approximation> {
        // Derived: wrong cells shift X² by its non-centrality, and the density bounds the effect.
        let misfit = |(real, assumed): (&f64, &f64)| (real - assumed) * (real - assumed) / assumed;
        let shift = self.n as f64 * truth.iter().zip(&self.cells).map(misfit).sum::<f64>();
        Some(
            self.approximation()?
                .or_worse(Approximation::off_by(shift * self.peak_density(), reason())),
        )
    }

    fn degrees_of_freedom(&self) -> f64 {
        self.cells.len() as f64 - 1.0
    }

    /// What X² gains when one draw leaves a perfect fit, for cells of average size.
    fn step(&self) -> f64 {
        2.0 * self.cells.len() as f64 / self.n as f64
    }

    fn peak_density(&self) -> f64 {
        0.3 / self.degrees_of_freedom().sqrt()
    }
}

fn smallest(cells: &[f64]) -> f64 {
    cells.iter().copied().fold(1.0, f64::min)
}
