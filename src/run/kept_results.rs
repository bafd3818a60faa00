//! The memory that a run's results take, which grows with its sources and seeds.

use crate::battery::{Plan, Slot};
use crate::engine::memory::{self, KeptBytes};
use crate::engine::{BlockScore, Threads};
use crate::error::Result;
use crate::report::Block;
use crate::report::sample::Sample;
use crate::source::Seeds;

/// A row with its texts, its series and its histogram, and their copies while they are saved.
const ROW_BYTES: u64 = 1024;
/// A source's names, notices and counts.
const SOURCE_BYTES: u64 = 4096;
/// The entries of one source and seed in the lists that divide a campaign.
const PART_BYTES: u64 = 320;

/// Refuses a run in which any plan cannot fit beside the results of all.
pub fn check(plans: &[Plan], seeds: Option<Seeds>, threads: &Threads) -> Result<()> {
    let kept = estimate(plans, seeds);
    let largest = plans.iter().max_by_key(|plan| memory::estimate(plan, threads));
    largest.map_or(Ok(()), |plan| memory::check_beside(plan, &kept, threads))
}

/// Refuses to join shards whose scores and results cannot fit.
pub fn check_merge(plans: &[Plan], seeds: Option<Seeds>, threads: &Threads) -> Result<()> {
    let most_blocks = plans.iter().map(blocks).max().unwrap_or(0);
    let scores = most_blocks.saturating_mul(2 * size_of::<BlockScore>() as u64);
    let bytes = estimate(plans, seeds).bytes.saturating_add(scores);
    let advice = "the shards' scores, so merge them where there is more memory";
    memory::check_kept(&KeptBytes { bytes, advice }, threads)
}

/// An upper estimate of what is kept beside the plan that is running.
pub fn estimate(plans: &[Plan], seeds: Option<Seeds>) -> KeptBytes {
    let Some(seeds) = seeds else {
        // The last source's blocks are part of its plan's own estimate.
        let earlier = &plans[..plans.len().saturating_sub(1)];
        let bytes = sum(plans.iter().map(report_bytes).chain(earlier.iter().map(series_bytes)));
        let advice = "the results that the report keeps, so test fewer sources at once";
        return KeptBytes { bytes, advice };
    };
    let in_series = plans.iter().map(|plan| PART_BYTES + rows(plan) * size_of::<Block>() as u64);
    // One source's scores are held at a time. The spare rows are for the second level's copies,
    // and the doubling for the scores' notes.
    let scores = plans.iter().map(|plan| 2 * (rows(plan) + 1) * size_of::<BlockScore>() as u64);
    let per_seed = sum(in_series.chain(scores.max()));
    let bytes = per_seed.saturating_mul(seeds.count() as u64);
    KeptBytes {
        bytes: sum(plans.iter().map(|plan| 2 * report_bytes(plan)).chain([bytes])),
        advice: "each row's score with each seed, so give fewer <<seeds>>, or fewer tests with <<only>>",
    }
}

fn report_bytes(plan: &Plan) -> u64 {
    let sample = plan.outputs().min(Sample::most_outputs(plan.range) as u64);
    SOURCE_BYTES + sample * size_of::<u64>() as u64 + rows(plan) * ROW_BYTES
}

fn series_bytes(plan: &Plan) -> u64 {
    blocks(plan).saturating_mul(size_of::<Block>() as u64)
}

fn blocks(plan: &Plan) -> u64 {
    sum(plan.tests().map(|test| test.blocks.saturating_mul(test.statistics.len() as u64)))
}

fn rows(plan: &Plan) -> u64 {
    let of_slot = |slot: &Slot| {
        let statistics = slot.planned.as_ref().map_or(1, |test| test.statistics.len());
        let levels = if slot.sizes.blocks > 1 { slot.entry.second_level.len() } else { 1 };
        (statistics * levels.max(1)) as u64
    };
    plan.slots.iter().map(of_slot).sum()
}

fn sum(amounts: impl Iterator<Item = u64>) -> u64 {
    amounts.fold(0, u64::saturating_add)
}
