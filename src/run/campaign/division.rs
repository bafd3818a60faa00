//! Divides the work among shards: by source and seed first, then by test or block range.

use crate::battery::{Plan, Planned, Share};
use crate::engine::STRETCH;
use crate::math::StableSort;
use dashu_base::Gcd;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// With this many sources and seeds to a shard, one more or less is balance enough.
const ENOUGH_PER_SHARD: usize = 4;

/// One part, and who computes it.
pub struct Assignment {
    pub source: usize,
    /// The seed's place among the seeds.
    pub seed: usize,
    /// `None` for the whole battery.
    pub share: Option<Share>,
    pub shard: u32,
}

/// All parts, by source, seed and share. The same arguments always give the same division.
pub fn assign(plans: &[Plan], seeds: usize, shards: u32) -> Vec<Assignment> {
    let (units, shards) = (plans.len() * seeds, shards as usize);
    let shares = if units >= ENOUGH_PER_SHARD * shards { 1 } else { shards / shards.gcd(units) };
    let (mut all, mut costs) = (Vec::new(), Vec::new());
    for (source, plan) in plans.iter().enumerate() {
        let splits = split(plan, shares);
        for (seed, (share, cost)) in
            (0..seeds).flat_map(|seed| splits.iter().map(move |split| (seed, split)))
        {
            all.push(Assignment { source, seed, share: share.clone(), shard: 0 });
            costs.push(*cost);
        }
    }
    all.iter_mut().zip(deal(&costs, shards)).for_each(|(task, hand)| task.shard = hand as u32 + 1);
    all
}

/// The cost of `blocks` of a test, taken to be the data that they cover.
fn cost(test: &Planned, blocks: u64) -> u128 {
    u128::from(test.position(blocks * test.block_len) - test.position(0))
}

/// Up to `count` shares, with their costs. Many blocks are shared evenly; other tests go whole.
fn split(plan: &Plan, count: usize) -> Vec<(Option<Share>, u128)> {
    let tests: Vec<(usize, &Planned)> = plan
        .slots
        .iter()
        .enumerate()
        .filter_map(|(slot, test)| Some((slot, test.planned.as_ref().ok()?)))
        .collect();
    if count == 1 || plan.outputs() == 0 {
        return vec![(None, tests.iter().map(|(_, test)| cost(test, test.blocks)).sum())];
    }
    if !plan.battery.layout.is_shared() {
        return split_chains(plan, &tests, count);
    }
    let (shared, whole): (Vec<_>, Vec<_>) =
        tests.into_iter().partition(|(_, test)| test.blocks >= count as u64);
    let mut groups = vec![Vec::new(); count];
    for (slot, test) in shared {
        let edge = |index: usize| (u128::from(test.blocks) * index as u128 / count as u128) as u64;
        groups
            .iter_mut()
            .enumerate()
            .for_each(|(index, tests)| tests.push((slot, test, edge(index)..edge(index + 1))));
    }
    let hands =
        deal(&whole.iter().map(|(_, test)| cost(test, test.blocks)).collect::<Vec<_>>(), count);
    whole
        .into_iter()
        .zip(hands)
        .for_each(|((slot, test), hand)| groups[hand].push((slot, test, 0..test.blocks)));

    let extent = |tests: &[(usize, &Planned, std::ops::Range<u64>)]| {
        let starts =
            tests.iter().map(|(_, test, blocks)| test.output_at(blocks.start * test.block_len));
        let ends = tests.iter().map(|(_, test, blocks)| test.outputs_through(blocks.end));
        let stretch = STRETCH as u64;
        starts.min().unwrap_or(0) / stretch * stretch
            ..ends.max().unwrap_or(0).next_multiple_of(stretch).min(plan.outputs())
    };
    groups.retain(|tests| !tests.is_empty());
    groups.order_by_key(|tests| extent(tests).start);
    // Each stretch goes into the fingerprint once: with the first share that reaches it.
    let mut hashed = 0;
    let share = |tests: &Vec<(usize, &Planned, std::ops::Range<u64>)>| {
        let extent = extent(tests);
        let blocks = tests.iter().map(|(slot, _, blocks)| (*slot, blocks.clone())).collect();
        let read = extent.start.min(hashed)..extent.end;
        let share = Share { blocks, pacers: Vec::new(), read, hash_from: hashed };
        hashed = hashed.max(extent.end);
        (
            Some(share),
            tests.iter().map(|(_, test, blocks)| cost(test, blocks.end - blocks.start)).sum(),
        )
    };
    groups.iter().map(share).collect()
}

/// Cuts each chain into up to `count` runs of whole tests. Every share reads from the first output,
/// and the last, which reaches the end of each chain, makes the fingerprint.
fn split_chains(
    plan: &Plan,
    tests: &[(usize, &Planned)],
    count: usize,
) -> Vec<(Option<Share>, u128)> {
    let chains = plan.chains();
    let outputs = |slot: &usize| plan.slots[*slot].planned.as_ref().map_or(0, Planned::outputs);
    let mut groups = vec![Vec::new(); count];
    for &(slot, test) in tests {
        let end = test.link.and_then(|link| chains[link.chain].last()).map_or(1, outputs);
        let reached = (u128::from(test.outputs()) * count as u128).div_ceil(end.into()) as usize;
        groups[reached.max(1) - 1].push((slot, test));
    }
    let share = |(index, own): (usize, &Vec<(usize, &Planned)>)| {
        let earlier = groups[..index].iter().flatten().map(|(slot, _)| *slot);
        let share = Share {
            blocks: own.iter().map(|(slot, test)| (*slot, 0..test.blocks)).collect(),
            pacers: earlier.filter(|&slot| plan.sets_the_pace(slot)).collect(),
            read: 0..groups[..=index].iter().flatten().map(|(_, test)| test.outputs()).max()?,
            hash_from: if index + 1 == count { 0 } else { u64::MAX },
        };
        Some((Some(share), own.iter().map(|(_, test)| cost(test, test.blocks)).sum()))
    };
    groups.iter().enumerate().filter(|(_, own)| !own.is_empty()).filter_map(share).collect()
}

/// Gives each cost, the largest first, to the hand that holds the least so far.
fn deal(costs: &[u128], hands: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..costs.len()).collect();
    order.order_by_key(|&index| Reverse(costs[index]));
    let mut loads: BinaryHeap<_> = (0..hands).map(|hand| Reverse((0, hand))).collect();
    let mut dealt = vec![0; costs.len()];
    for index in order {
        if let Some(Reverse((load, hand))) = loads.peek_mut().as_deref_mut() {
            (*load, dealt[index]) = (*load + costs[index] + 1, *hand);
        }
    }
    dealt
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::battery::{Battery, SourceInfo};
    use crate::stream::Range;

    #[test]
    fn seeds_are_dealt_whole_and_a_lone_source_is_divided() {
        let battery = Battery::from_toml("[[test]]\nkind = 'monobit'\nn = '2^20'\nr = 16").unwrap();
        let plans = [Plan::new(&battery, &SourceInfo::endless(Range::U32)).unwrap()];
        let by_seed = assign(&plans, 64, 8);
        assert!(by_seed.iter().all(|task| task.share.is_none()));
        assert!(
            (1..=8).all(|shard| by_seed.iter().filter(|task| task.shard == shard).count() == 8)
        );
        let reads: Vec<_> = assign(&plans, 1, 4)
            .into_iter()
            .map(|task| (task.shard, task.share.unwrap().read))
            .collect();
        assert_eq!(
            reads,
            [1, 2, 3, 4].map(|shard| (shard, u64::from(shard - 1) << 22..u64::from(shard) << 22))
        );
    }
}
