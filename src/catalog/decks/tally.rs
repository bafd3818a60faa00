//! How often each card lies in each place, or each item is drawn.

use crate::catalog::clue::{CellsSeen, ValueFault, ValuesSeen};
use crate::catalog::{Approximation, Outcome};
use crate::distribution::RowShape;
use crate::math::real::{ln, ln_add};
use crate::math::skewed::Skewed;
use crate::math::{binomial, gamma, pearson};
use crate::spec::human::precisely;

const MOST_CELLS: u64 = 1 << 20;
/// So many rows are needed, and so many pairs of them that are expected to share a cell.
const FEWEST: f64 = 20.0;
/// A count is rare if fewer cells than this are expected to reach it.
const RARE: f64 = 0.1;

pub struct RowTally {
    shape: RowShape,
    rows: f64,
    pub cells: usize,
    degrees: f64,
    null: Skewed,
}

impl RowTally {
    /// The scaled X² is d + (2√d/R)·Σh over the pairs of R rows, where h is the standardised number
    /// of cells that two rows share. Its cumulants follow, as three h round a triangle give 1/√d.
    pub fn new(shape: RowShape, rows: u64) -> Option<Self> {
        let (n, k, rows) = (shape.items as f64, shape.len as f64, rows as f64);
        let (cells, degrees, deviation, skewness) = match shape.is_shuffle() {
            true => (shape.items * shape.items, (n - 1.0) * (n - 1.0), 1.0, 1.0),
            false => {
                let (spread, root) = (k * (n - k), (n - 1.0).sqrt());
                let skewness = (n - 2.0 * k) * (n - 2.0 * k) * root / (spread * (n - 2.0));
                (shape.items, n - 1.0, spread / n / root, skewness)
            }
        };
        let (pairs, scale) = (rows * (rows - 1.0) / 2.0, 2.0 * degrees.sqrt() / rows);
        let triangles = 2.0 * pairs * (rows - 2.0) / degrees.sqrt();
        let null = Skewed {
            mean: degrees,
            variance: scale * scale * pairs,
            third: scale * scale * scale * (pairs * skewness + triangles),
            step: scale / deviation,
        };
        let is_enough = rows.min(pairs * deviation * deviation) >= FEWEST;
        (shape.items >= 4 && cells <= MOST_CELLS && is_enough).then_some(Self {
            shape,
            rows,
            cells: cells as usize,
            degrees,
            null,
        })
    }

    pub fn count(&self, row: &[u32], counts: &mut [u64]) {
        let stride = if self.shape.is_shuffle() { row.len() } else { 0 };
        row.iter()
            .enumerate()
            .for_each(|(place, &item)| counts[place * stride + item as usize] += 1);
    }

    /// The items count from `first_item`.
    pub fn outcome(&self, counts: &[u64], first_item: usize) -> Outcome {
        let share = self.shape.len as f64 / self.cells as f64;
        let squares = pearson::statistic(counts, &vec![1.0 / self.cells as f64; self.cells]);
        let value = squares / (1.0 - share) * self.degrees / self.cells as f64;
        // The matched distribution starts above 0, so χ² guards the lower tail.
        let plain = gamma::rounded_chi_square(value, 1.0, self.degrees, self.null.step);
        let tails = self.null.tails(value).confirmed_by(|| self.ln_with_crowded_cell(value));
        let outcome = Outcome::new(value, tails);
        (if value < self.degrees { outcome.widened_to(plain) } else { outcome }).with_clue(|| {
            let cells = CellsSeen::new(counts, |_| 1.0 / self.cells as f64);
            let ((cell, found, _), items) = (cells.worst(), self.shape.items as usize);
            let [found, wanted] = precisely(100.0 * found as f64 / self.rows, 100.0 * share);
            let (item, place) = (cell % items + first_item, cell / items + first_item);
            let (fault, finding) = match self.shape.is_shuffle() {
                _ if value < self.degrees => (
                    ValueFault::TooRegular,
                    "the items are spread more evenly than chance allows".into(),
                ),
                true => (
                    ValueFault::Rows,
                    format!(
                        "card {item} ends in place {place} in {found}% of decks, not {wanted}%"
                    ),
                ),
                false => (
                    ValueFault::Rows,
                    format!("item {item} is in {found}% of draws, not {wanted}%"),
                ),
            };
            ValuesSeen::new(fault, finding, cells.into())
        })
    }

    /// The upper tail at `value`, with what the matched distribution lacks far out: one cell has a
    /// count that is rare among all cells, and the others make up the rest of X².
    fn ln_with_crowded_cell(&self, value: f64) -> f64 {
        const STEPS: f64 = 200.0;
        let (cells, rows) = (self.cells as f64, self.rows as u64);
        let share = self.shape.len as f64 / cells;
        let (expected, ln_tail) =
            (self.rows * share, |value| self.null.upper(value - self.null.step / 2.0).ln_p);
        let variance = expected * (1.0 - share) * cells / self.degrees;
        let last = (expected + (value * variance).sqrt()).min(self.rows) as u64;
        let step = ((last as f64 - expected) / STEPS).ceil().max(1.0) as u64;
        let term = |count: u64| {
            let ln_crowded = ln(cells) + binomial::tails(count, rows, share).ln_at_least();
            let excess = (count + step - 1) as f64 - expected;
            (ln_crowded < ln(RARE))
                .then(|| ln_crowded + ln_tail(value - excess * excess / variance))
        };
        (expected.ceil() as u64..=last)
            .step_by(step as usize)
            .filter_map(term)
            .fold(ln_tail(value), ln_add)
    }

    pub fn approximation(&self) -> Approximation {
        // Assumed: the error is that of the skewness which χ² lacks, and half a step's probability.
        let Skewed { variance, third, step, .. } = self.null;
        let lacking = third / (variance * variance.sqrt()) - (8.0 / self.degrees).sqrt();
        let error = 0.3 / self.rows + 0.07 * lacking.abs() + 0.2 * step / variance.sqrt();
        Approximation::off_by(error, "the distribution of X² is matched to three cumulants")
    }
}
