//! The tails of every total score below a limit.

use super::convolution;
use super::multinomial::Multinomial;
use super::score::IntegerScore;
use crate::math::Tails;
use crate::math::real::ln;

/// How much finer the grid is among the samples that score 0, where a fit is too good.
const ZOOM: f64 = 256.0;
/// A bound on the rounding error that each cell adds to the sum of the masses.
const ROUNDING_PER_CELL: f64 = 2e-14;

#[derive(Debug)]
pub struct ExactTable {
    /// The samples that score 0, by their finer score, then the others by theirs.
    entries: Vec<Tails>,
    zoomed_len: usize,
    ln_overflow: f64,
}

fn round(score: f64) -> usize {
    (score + 0.5) as usize
}

impl ExactTable {
    pub fn new(score: &IntegerScore, model: &Multinomial) -> Self {
        let cells = model.expected.len();
        let zoomed_len = cells * round(0.5 * ZOOM) + 1;
        let mut masses = convolution::masses(model, score, zoomed_len, |cell, count| {
            let unrounded = score.unrounded(cell, count);
            (round(unrounded) == 0).then(|| round(ZOOM * unrounded))
        });
        let coarse = convolution::masses(model, score, score.limit, |cell, count| {
            Some(round(score.unrounded(cell, count)))
        });
        masses.extend(&coarse[1..]);

        let overflow =
            (1.0 - masses.iter().sum::<f64>()).max(0.0) + ROUNDING_PER_CELL * cells as f64;
        let mut above = vec![overflow; masses.len()];
        for index in (1..masses.len()).rev() {
            above[index - 1] = above[index] + masses[index];
        }
        let mut below = 0.0;
        let entry = |(&mass, above): (&f64, f64)| {
            let tails = Tails {
                ln_below: ln(f64::min(below, 1.0)),
                ln_at: ln(mass.max(f64::MIN_POSITIVE)),
                ln_above: ln(above.min(1.0)),
            };
            below += mass;
            tails
        };
        Self {
            entries: masses.iter().zip(above).map(entry).collect(),
            zoomed_len,
            ln_overflow: ln(overflow),
        }
    }

    /// ln P(the score reaches its limit).
    pub fn ln_overflow(&self) -> f64 {
        self.ln_overflow
    }

    /// `None` if the score reaches its limit.
    pub fn tails(&self, score: &IntegerScore, counts: &[u64]) -> Option<Tails> {
        let total = |zoom: f64| {
            let scores = counts
                .iter()
                .enumerate()
                .map(|(cell, &count)| round(zoom * score.unrounded(cell, count)));
            scores.fold(0, usize::saturating_add)
        };
        let index = match total(1.0) {
            0 => total(ZOOM),
            coarse => self.zoomed_len.saturating_add(coarse - 1),
        };
        self.entries.get(index).copied()
    }
}
