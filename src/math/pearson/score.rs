//! X² as a sum of whole numbers, one per cell, so that its distribution can be tabulated.

use super::multinomial::{Multinomial, term};
use crate::math::StableSort;
use crate::math::saddle_point::deviance;
use std::ops::RangeInclusive;

/// The table reaches to where about e^−DEPTH of the probability is left.
const DEPTH: f64 = 20.0;
/// Scores added for the long tail that equal cells have at small counts.
const SPARSE_MARGIN: f64 = 60.0;
/// With more cells, the smallest masses would underflow.
const MAX_CELLS: usize = 512;
/// The grids tried for unequal cells, in scores per unit of X².
const RESOLUTIONS: [f64; 4] = [64.0, 32.0, 16.0, 8.0];

#[derive(Debug)]
pub struct IntegerScore {
    rule: Rule,
    /// The first total that the table does not hold.
    pub limit: usize,
    /// The X² that the limit stands for.
    reach: f64,
}

#[derive(Debug)]
enum Rule {
    /// For equal cells: (count − centre)(count − centre − 1)/2, which orders samples as X² does.
    Triangular { centre: u64 },
    /// Each cell's term of X², less its least value, rounded. A term that outgrows the cell's
    /// share of the likelihood ratio by a third of the reach is held there, so that a draw into
    /// a very rare cell stays within the table.
    Rounded { resolution: f64, cells: Vec<Cell> },
}

#[derive(Debug)]
struct Cell {
    expected: f64,
    least_term: f64,
}

impl IntegerScore {
    /// The finest score whose table costs at most `budget` multiply-adds.
    pub fn within(budget: f64, model: &Multinomial) -> Option<Self> {
        if model.expected.len() > MAX_CELLS {
            return None;
        }
        let rounded = RESOLUTIONS.into_iter().map(|resolution| Self::rounded(resolution, model));
        Self::triangular(model).into_iter().chain(rounded).find(|score| score.cost(model) <= budget)
    }

    fn triangular(model: &Multinomial) -> Option<Self> {
        // Taking the cells as equal must move X² by far less than it varies.
        let mean = model.mean_count();
        let is_level = model.is_level((0.01 / model.n as f64).sqrt().min(0.01));
        let reach = reach(model.df(), 0.0);
        let k = model.expected.len() as u64;
        let spare = (model.n % k) as f64;
        let limit = 0.5 * (reach * mean - spare * (1.0 - spare / k as f64)) + SPARSE_MARGIN;
        is_level.then_some(Self {
            rule: Rule::Triangular { centre: model.n / k },
            limit: limit as usize,
            reach,
        })
    }

    fn rounded(resolution: f64, model: &Multinomial) -> Self {
        // A cell adds 1/expected to the variance, or less once its term is held, at about 30.
        let extra_variance = model.expected.iter().map(|e| (1.0 / e).min(900.0 * e)).sum();
        let reach = reach(model.df(), extra_variance);
        let cell = |&expected: &f64| Cell {
            expected,
            least_term: term(expected.round() as u64, expected),
        };
        let rule = Rule::Rounded { resolution, cells: model.expected.iter().map(cell).collect() };
        Self { rule, limit: (reach * resolution) as usize, reach }
    }

    /// The score of one cell before rounding.
    pub fn unrounded(&self, cell: usize, count: u64) -> f64 {
        match &self.rule {
            Rule::Triangular { centre } => {
                let excess = count as f64 - *centre as f64;
                0.5 * excess * (excess - 1.0)
            }
            Rule::Rounded { resolution, cells } => {
                let Cell { expected, least_term } = cells[cell];
                let (mut value, slack) = (term(count, expected), self.reach / 3.0);
                if value > slack {
                    value = value.min(slack + 2.0 * deviance(count as f64, expected));
                }
                (value - least_term) * resolution
            }
        }
    }

    /// The counts of a cell outside which its score alone passes the limit.
    pub fn counts(&self, expected: f64, n: u64) -> RangeInclusive<u64> {
        let (down, up) = match self.rule {
            Rule::Triangular { .. } => {
                let radius = (2.0 * self.limit as f64).sqrt() + 2.0;
                (radius, radius)
            }
            Rule::Rounded { .. } => {
                let radius = ((self.reach + 1.0) * expected).sqrt() + 1.0;
                (radius, radius + self.reach / 3.0)
            }
        };
        (expected - down) as u64..=n.min((expected + up) as u64)
    }

    /// An estimate of the work of tabulating, in multiply-adds.
    fn cost(&self, model: &Multinomial) -> f64 {
        /// The share of the states that can be reached and stay under the limit.
        const FILL: f64 = 0.25;
        /// What a scalar step or a fresh entry costs.
        const OVERHEAD: f64 = 16.0;
        let (n, limit) = (model.n as f64, self.limit as f64);
        let order = convolution_order(model);
        let (mut cost, mut used, mut rows) = (0.0, 0.0, 1.0);
        for (stage, &cell) in order[..order.len() - 1].iter().enumerate() {
            let counts = self.counts(model.expected[cell], model.n);
            let choices = (counts.end() - counts.start()) as f64 + 1.0;
            cost += rows * choices * (OVERHEAD + if stage > 1 { FILL * limit } else { 0.0 });
            used += model.expected[cell];
            let spread = 2.0 * (self.reach * used * (1.0 - used / n).abs()).sqrt();
            rows = (spread + DEPTH).min(n + 1.0);
            if stage == 1 {
                cost += OVERHEAD * rows * limit;
            }
        }
        cost
    }
}

/// The cells in the order that costs least: the first two and the last are nearly free.
pub fn convolution_order(model: &Multinomial) -> Vec<usize> {
    let mut order: Vec<_> = (0..model.expected.len()).collect();
    order.order_by(|&a, &b| model.expected[b].total_cmp(&model.expected[a]));
    order.rotate_left(1);
    order
}

/// Laurent and Massart's bound on a far quantile of χ², widened for extra variance.
fn reach(df: f64, extra_variance: f64) -> f64 {
    df + 2.0 * DEPTH + (2.0 * DEPTH * (2.0 * df + extra_variance)).sqrt()
}
