//! The exact distribution of a sum of per-cell scores on a multinomial: independent Poisson counts
//! are added cell by cell, and the result is conditioned on their total.

use super::multinomial::Multinomial;
use super::score::{IntegerScore, convolution_order};
use crate::math::poisson;
use crate::math::real::exp;
use crate::platform::simd::kernel;

/// One count that a cell can take.
struct Choice {
    count: u64,
    score: usize,
    probability: f64,
}

/// Values for consecutive numbers of draws, from `first` on.
struct ByDraws<T> {
    first: u64,
    values: Vec<T>,
}

/// The masses of consecutive total scores, from `first` on.
struct ScoreMasses {
    first: usize,
    masses: Vec<f64>,
}

/// P(total = s) for each s below `limit`. Only counts in `range`'s span that `score_of` scores
/// take part.
pub fn masses(
    model: &Multinomial,
    range: &IntegerScore,
    limit: usize,
    score_of: impl Fn(usize, u64) -> Option<usize>,
) -> Vec<f64> {
    let choices_of = |cell: usize| -> Vec<Choice> {
        let mean = model.expected[cell];
        let choice = |count| {
            let score = score_of(cell, count).filter(|&score| score < limit)?;
            Some(Choice { count, score, probability: exp(poisson::ln_pmf(count, mean)) })
        };
        range.counts(mean, model.n).filter_map(choice).collect()
    };
    let cells: Vec<_> = convolution_order(model).into_iter().map(choices_of).collect();

    let start =
        ScoreMasses { first: 0, masses: vec![exp(-poisson::ln_pmf(model.n, model.n as f64))] };
    let mut rows = ByDraws { first: 0, values: vec![Some(start)] };
    for (choices, still_to_come) in cells.iter().zip(least_remaining(&cells, model.n, limit)) {
        rows = add_cell(&rows, choices, &still_to_come, limit);
    }
    let mut masses = vec![0.0; limit];
    if let Some(row) = &rows.values[0] {
        masses[row.first..][..row.masses.len()].copy_from_slice(&row.masses);
    }
    masses
}

/// For each cell, and each number of draws used up to it, the least score the later cells add.
fn least_remaining(cells: &[Vec<Choice>], n: u64, limit: usize) -> Vec<ByDraws<usize>> {
    let mut stages = vec![ByDraws { first: n, values: vec![0] }];
    for choices in cells[1..].iter().rev() {
        let later = &stages[stages.len() - 1];
        let first = later.first.saturating_sub(choices.last().map_or(0, |choice| choice.count));
        let end = (later.first + later.values.len() as u64)
            .saturating_sub(choices.first().map_or(0, |choice| choice.count));
        let least = |used: u64| {
            let totals = choices.iter().filter_map(|choice| {
                Some(choice.score + later.values[later.index(used + choice.count)?])
            });
            totals.fold(limit, usize::min)
        };
        stages.push(ByDraws { first, values: (first..end).map(least).collect() });
    }
    stages.reverse();
    stages
}

impl<T> ByDraws<T> {
    fn index(&self, draws: u64) -> Option<usize> {
        usize::try_from(draws.checked_sub(self.first)?)
            .ok()
            .filter(|&index| index < self.values.len())
    }
}

/// The rows after one more cell, without the totals that must end past the limit.
fn add_cell(
    rows: &ByDraws<Option<ScoreMasses>>,
    choices: &[Choice],
    still_to_come: &ByDraws<usize>,
    limit: usize,
) -> ByDraws<Option<ScoreMasses>> {
    let row_for = |(draws, remaining): (u64, &usize)| {
        let end = Some(limit - remaining).filter(|&end| end > 0)?;
        let sources = || {
            choices.iter().filter_map(|choice| {
                let before = draws.checked_sub(choice.count)?;
                let row = rows.values[rows.index(before)?].as_ref()?;
                let first = row.first + choice.score;
                (first < end).then_some((first, choice.probability, &row.masses))
            })
        };
        let first = sources().map(|source| source.0).min()?;
        let last = sources().map(|(first, _, masses)| first + masses.len()).max()?.min(end);
        let mut masses = vec![0.0; last - first];
        for (start, probability, source) in sources() {
            add_scaled(&mut masses[start - first..], source, probability);
        }
        Some(ScoreMasses { first, masses })
    };
    let first = still_to_come.first;
    ByDraws { first, values: (first..).zip(&still_to_come.values).map(row_for).collect() }
}

kernel! {
    fn add_scaled(sums: &mut [f64], terms: &[f64], factor: f64) {
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum += factor * term;
        }
    }
}
