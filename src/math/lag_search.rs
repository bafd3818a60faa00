//! Searches outputs of any range for two lags at which a sum of three takes few values.
//!
//! With d(n) = x(n) − x(n − stride), such a sum repeats its value whenever
//! d(n) ± d(n − a) ± d(n − b) = 0 mod M. For each a, all b are tried at once by comparing bytes.

use crate::math::StableSort;
use crate::platform::simd::wide_kernel;
use crate::stream::Range;

/// The lags whose counts share vector registers.
const TILE: usize = 128;
/// So many of a pass's best patterns are tried on all the outputs.
const SHORTLIST: usize = 16;
/// The outputs that try them, at most.
const MOST_TRIALS: usize = 1 << 15;
/// In standard deviations; the best of 2^32 random patterns reaches 6.3.
const CONVINCING: f64 = 8.0;

/// s(n) = x(n) ± x(n − lags₀) ± x(n − lags₁), held against s(n − stride).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LagPattern {
    pub lags: [usize; 2],
    pub is_added: [bool; 2],
    pub stride: usize,
}

/// x ± y mod M.
#[inline(always)]
fn combine(x: u64, is_added: bool, y: u64, range: Range) -> u64 {
    let size = range.max().wrapping_add(1);
    let y = if is_added && y > 0 { size.wrapping_sub(y) } else { y };
    x.wrapping_sub(y).wrapping_add(if x < y { size } else { 0 })
}

impl LagPattern {
    /// At how many of `places` the sum equals the earlier one.
    pub fn matches(self, outputs: &[u64], places: std::ops::Range<usize>, range: Range) -> u64 {
        let sum = |n: usize| {
            let first = combine(outputs[n], self.is_added[0], outputs[n - self.lags[0]], range);
            combine(first, self.is_added[1], outputs[n - self.lags[1]], range)
        };
        places.filter(|&n| sum(n) == sum(n - self.stride)).count() as u64
    }
}

/// The pattern whose matches are farthest from their expected number, and whether that is more
/// than a search can bring about. There must be at least 4·`reach` outputs, and `reach` ≥ 2.
pub fn strongest(outputs: &[u64], range: Range, reach: usize) -> (LagPattern, bool) {
    let trials = 2 * reach..outputs.len().min(2 * reach + MOST_TRIALS);
    let chance = 1.0 / range.size() as f64;
    let expected = trials.len() as f64 * chance;
    // The 4 keeps a handful of matches, where hardly one is expected, from looking convincing.
    let deviation = (expected * (1.0 - chance) + 4.0).sqrt();
    let strength = |pattern: LagPattern| {
        (pattern.matches(outputs, trials.clone(), range) as f64 - expected).abs() / deviation
    };
    let mut window = match range.size() {
        ..6 => 510,
        6..64 => 255,
        _ => 51,
    };
    let mut best = (0.0, LagPattern { lags: [1, 2], is_added: [true; 2], stride: 1 });
    // Each pass costs the same: it looks 16 times as long at a quarter of the lags.
    for reach in [reach, reach / 4, reach / 16].into_iter().filter(|&reach| reach >= 2) {
        let known = &outputs[..outputs.len().min(2 * reach + window)];
        for pattern in shortlist(known, range, reach) {
            let strength = strength(pattern);
            // Of equally good patterns the first stays, which has the shortest lags.
            best = if strength > 1.02 * best.0 { (strength, pattern) } else { best };
        }
        if best.0 > CONVINCING || known.len() == outputs.len() {
            break;
        }
        window *= 16;
    }
    (best.1, best.0 > CONVINCING)
}

/// The best patterns at the places from 2·`reach` on.
fn shortlist(outputs: &[u64], range: Range, reach: usize) -> Vec<LagPattern> {
    let (first, is_coin) = (2 * reach, range == Range::BIT);
    let differences = |stride: usize| -> (Vec<u64>, Vec<u8>) {
        let at = |n: usize| combine(outputs[n], false, outputs[n.saturating_sub(stride)], range);
        let values: Vec<u64> = (0..outputs.len()).map(at).collect();
        let newest_first =
            values.iter().rev().map(|&value| as_byte(value, range)).chain([0; TILE]).collect();
        (values, newest_first)
    };
    let expected = ((outputs.len() - first) as u128 / range.size().min(256)) as u32;
    let (adjacent, mut found, mut wanted) = (differences(1), Vec::new(), Vec::new());
    let signs = [[false, false], [true, false], [false, true], [true, true]];
    for near in 1..reach {
        // A coin's sum of three is fair, but it depends on the sum that shares a term with it.
        let spread = (is_coin && near > 1).then(|| differences(near));
        let strides = [(1, &adjacent)].into_iter().chain(spread.as_ref().map(|it| (near, it)));
        for (stride, (values, newest_first)) in strides {
            for &is_added in &signs[..if is_coin { 1 } else { 4 }] {
                let terms = [&values[first..], &values[first - near..values.len() - near]];
                third_terms(terms, is_added, range, &mut wanted);
                let (excess, offset) =
                    best_offset(&wanted, &newest_first[near + 1..], reach - near, expected);
                found.push((
                    excess,
                    LagPattern { lags: [near, near + 1 + offset], is_added, stride },
                ));
            }
        }
    }
    found.order_by_key(|&(excess, _)| std::cmp::Reverse(excess));
    found.into_iter().take(SHORTLIST).map(|(_, pattern)| pattern).collect()
}

/// Wide values are compared by a hash.
#[inline(always)]
fn as_byte(value: u64, range: Range) -> u8 {
    let factor = if range.max() < 256 { 1 << 56 } else { 0x9e37_79b9_7f4a_7c15 };
    (value.wrapping_mul(factor) >> 56) as u8
}

wide_kernel! {
    /// Makes `wanted` the values that would bring each sum of two `terms` to 0, the newest first.
    fn third_terms(terms: [&[u64]; 2], is_added: [bool; 2], range: Range, wanted: &mut Vec<u8>) {
        wanted.resize(terms[0].len(), 0);
        for (third, (&first, &second)) in wanted.iter_mut().zip(terms[0].iter().zip(terms[1])) {
            let sum = combine(first, is_added[0], second, range);
            *third = as_byte(combine(0, !is_added[1], sum, range), range);
        }
        wanted.reverse();
    }
}

wide_kernel! {
    /// Among the first `offsets` into `history`, that at which the number of bytes equal to `wanted`'s
    /// is farthest from `expected`: the distance, and the offset. `history` has a tile to spare.
    fn best_offset(wanted: &[u8], history: &[u8], offsets: usize, expected: u32) -> (u32, usize) {
        let mut best = (0, 0);
        for start in (0..offsets).step_by(TILE) {
            let mut totals = [0u32; TILE];
            for (wanted, first) in wanted.chunks(255).zip((start..).step_by(255)) {
                let mut counts = [0u8; TILE];
                for (&byte, window) in wanted.iter().zip(history[first..].windows(TILE)) {
                    for lag in 0..TILE {
                        counts[lag] = counts[lag].wrapping_add((window[lag] == byte).into());
                    }
                }
                for lag in 0..TILE {
                    totals[lag] = totals[lag].wrapping_add(counts[lag].into());
                }
            }
            let distances = totals[..TILE.min(offsets - start)].iter().map(|total| total.abs_diff(expected));
            let farthest = distances.clone().max().unwrap_or(0);
            if farthest > best.0 {
                best = (farthest, start + distances.take_while(|&distance| distance < farthest).count());
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{seeded, words};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn the_best_offset_is_that_of_a_plain_count(len in 1..600usize, offsets in 1..300usize) {
            let bytes: Vec<u8> = words(2 * len + offsets + TILE, 2).into_iter().map(|word| word as u8).collect();
            let ((wanted, history), expected) = (bytes.split_at(len), len as u32 / 4);
            let distance = |offset: usize| {
                let equal = wanted.iter().zip(&history[offset..]).filter(|(a, b)| a == b).count();
                (equal as u32).abs_diff(expected)
            };
            let (farthest, offset) = best_offset(wanted, history, offsets, expected);
            prop_assert_eq!((Some(farthest), distance(offset)), ((0..offsets).map(distance).max(), farthest));
        }

        #[test]
        fn sums_and_differences_are_modular(size in 2..=1u128 << 64, x: u64, y: u64) {
            for size in [size, size % 7 + 2, 1 << 64] {
                let (x, y, range) = (u128::from(x) % size, u128::from(y) % size, Range::new(size).unwrap());
                let [sum, difference] = [true, false].map(|adds| u128::from(combine(x as u64, adds, y as u64, range)));
                prop_assert_eq!([sum, difference], [(x + y) % size, (x + size - y) % size]);
            }
        }
    }
}
