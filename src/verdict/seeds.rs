//! Tests a row's p-values over many seeds.

use super::judge::Judge;
use super::scored_row::ScoredRow;
use super::uniformity::PearsonCache;
use crate::battery::{Plan, Planned, SecondLevel};
use crate::catalog::{Approximation, InputForm, Mode};
use crate::engine::BlockScore;

/// How far the distributions of `chi2` and `ad` may be off, where their rows are not cautious.
/// It is assumed to be the error of the expansion of X².
const SECOND_LEVEL_ERROR: f64 = 1e-3;

/// The rows that test the `scores` which the row `of` had with consecutive seeds.
pub fn across_seeds(
    plan: &Plan,
    of: &ScoredRow,
    scores: &[BlockScore],
    first_seed: u64,
    cache: &PearsonCache,
) -> Vec<ScoredRow> {
    let slot = &plan.slots[of.entry];
    // Only p-values that are uniform can be tested for it.
    let is_uniform = plan.battery.mode == Mode::Exact && !of.is_cautious;
    let levels = is_uniform
        .then_some(SecondLevel::Ks)
        .into_iter()
        .chain([SecondLevel::Extreme])
        .map(Some)
        .collect();
    let planned = slot.planned.as_ref().ok().filter(|_| is_uniform);
    let limit = planned.map(|planned| limit_over_seeds(plan, planned, slot.sizes.blocks));
    let mode = if is_uniform { Mode::Exact } else { Mode::Reference };
    Judge {
        levels,
        mode,
        limit,
        cache,
        numbering: ("seed", first_seed),
        constant_start: None,
        test: None,
    }
    .rows(of, scores)
}

/// How far from uniform a perfect source's p-values are over seeds, in a row of so many `blocks`
/// that is not cautious.
pub fn limit_over_seeds(plan: &Plan, planned: &Planned, blocks: u64) -> Approximation {
    // The tie-breaker is a hash of the bits so far, of which a stream's start has too few.
    let (bits, layout) = (planned.position(planned.block_len), planned.layout);
    // Assumed: each term is the order of the largest atom of such a block's p-value.
    let mut start = libm::exp2(-(bits as f64) / 2.0);
    if layout.input_form == InputForm::Uniforms {
        start += 2.0 / (planned.block_len as f64 * layout.range.size() as f64);
    }
    if !plan.range.is_power_of_two() {
        start += 2.0 / (planned.outputs_through(1) as f64 * plan.range.size() as f64);
    }
    let start = Approximation::off_by(start, "the first block is too short to vary freely");
    let own = planned.test.approximation().map(|limit| limit.over(blocks));
    let of_level = (blocks > 1).then(|| {
        Approximation::off_by(SECOND_LEVEL_ERROR, "the second level's distribution is approximate")
    });
    own.into_iter().chain(of_level).fold(start, Approximation::or_worse)
}
