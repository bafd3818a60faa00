//! Which patterns a family has, which inputs each takes, and how its outputs are laid out.

use super::pattern::{Pattern, PatternFamily, PatternSet, SplitOrder};
use super::seeder::TreeWalk;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

/// Unless the user says otherwise, a mixer is tested on so much of each pattern.
pub const PATTERN_BYTES: u64 = 8 << 20;
/// The first outputs that are taken of each seed. The batteries' tests count on these lengths.
const SEED_ROW: usize = 32;
pub const LIST_ROW: usize = 64;
const STREAM_ROW: usize = 4096;
/// A group of flips has this many rows, however few bits an input has.
pub const FLIP_GROUP: usize = 65;
/// A walk starts from a new seed after so many steps, as some splits cost more the deeper they are.
const WALK_STEPS: usize = 256;
/// A chunk has about this many outputs.
const CHUNK: usize = 1 << 15;
/// A pattern takes one input, or group of flips, in 2^this at most. So no test notices a permutation.
const SPARE_BITS: u32 = 8;
const FEWEST_SEEDS: u64 = 64;

/// Small, sparse and regular steps, and the golden ratio.
const ODD_STEPS: [u64; 11] = [
    3,
    0xff,
    0x101,
    0x1_0001,
    0x1_0000_0001,
    0x0101_0101_0101_0101,
    0x0f0f_0f0f_0f0f_0f0f,
    0x1111_1111_1111_1111,
    0x3333_3333_3333_3333,
    0x5555_5555_5555_5555,
    0x9e37_79b9_7f4a_7c15,
];
/// Seconds, milliseconds and nanoseconds since 1970, each with the step of its clock.
const CLOCKS: [(u64, u64); 3] =
    [(1_700_000_000, 1), (1_700_000_000_000, 1), (1_700_000_000_000_000_000, 1000)];

/// A pattern's stream is rows, each of the first outputs of one input.
#[derive(Clone, Copy)]
pub struct RowLayout {
    pub row_len: usize,
    /// The rows are made so many at a time.
    pub chunk_rows: usize,
    /// `None` if they never end.
    pub rows: Option<u64>,
}

fn all_ones(width: u32) -> u64 {
    u64::MAX >> (64 - width)
}

impl PatternFamily {
    pub fn patterns(self, set: PatternSet, can_split: bool) -> Vec<Pattern> {
        let (mask, both) = (all_ones(set.width), [false, true]);
        let mut all = Vec::new();
        match self {
            Self::Flips => all.push(Pattern::Flips),
            Self::Counters => {
                for (is_complemented, is_reversed) in
                    both.map(|one| both.map(|other| (one, other))).concat()
                {
                    let rotated =
                        |rotation| Pattern::Counter { rotation, is_reversed, is_complemented };
                    all.extend((0..set.width).map(rotated));
                }
                let steps = crate::math::distinct(ODD_STEPS.map(|step| step & mask));
                all.extend(
                    steps
                        .into_iter()
                        .filter(|&it| it > 1)
                        .map(|step| Pattern::Step { step, first: 0 }),
                );
                all.extend(both.map(|is_complemented| Pattern::FewOnes { is_complemented }));
                for columns in
                    [2, 16, 256, 4096].into_iter().filter(|it| it >> (set.width / 2) == 0)
                {
                    all.extend(both.map(|is_swapped| Pattern::Grid { columns, is_swapped }));
                }
            }
            Self::SeedFlips => all.push(Pattern::SeedFlips),
            Self::SeedSteps => {
                let multiples = [0, 8, 16, 32, 48].map(|power| (0, 1 << power));
                let steps = multiples
                    .into_iter()
                    .chain(CLOCKS)
                    .map(|(first, step)| Pattern::SeedSteps { step, first });
                all.extend(steps.filter(|it| it.layout(set).rows >= Some(FEWEST_SEEDS)));
            }
            Self::SeedList => all.push(Pattern::SeedList),
            Self::SpecialSeeds => {
                let special = [0, 1, mask, mask / 2, mask / 2 + 1, mask / 3];
                all.extend([None].into_iter().chain(special.map(Some)).map(Pattern::Seed));
            }
            Self::Interleaved => {
                let counts = [1, 2, 16, 512].map(Pattern::Interleaved);
                all.extend(counts.into_iter().filter(|it| it.layout(set).rows > Some(0)));
            }
            Self::Splits => {
                let orders = [
                    SplitOrder::Parent,
                    SplitOrder::Child,
                    SplitOrder::Alternating,
                    SplitOrder::Quads,
                ];
                all.extend(orders.into_iter().filter(|_| can_split).map(Pattern::Splits));
            }
        }
        all
    }
}

impl SplitOrder {
    pub fn walk(self) -> TreeWalk {
        let (splits, draws, next): (&[usize], &[usize], _) = match self {
            Self::Parent => (&[0], &[1], 0),
            Self::Child => (&[0], &[0], 1),
            Self::Alternating => (&[0, 0], &[1, 0], 2),
            Self::Quads => (&[0, 1, 1, 2], &[1, 3, 2, 4], 0),
        };
        TreeWalk { splits, draws, next }
    }
}

impl Pattern {
    pub fn layout(self, set @ PatternSet { width, most_seeds, .. }: PatternSet) -> RowLayout {
        let (mask, share) = (all_ones(width), 1_u64 << width.saturating_sub(SPARE_BITS));
        let rows = |row_len: usize, together: usize, rows: u64| RowLayout {
            row_len,
            chunk_rows: (CHUNK / row_len / together).max(1) * together,
            rows: (rows < 1 << 50).then_some(rows),
        };
        let of_groups = |groups: u64| groups.saturating_mul(FLIP_GROUP as u64);
        match self {
            Self::Flips => rows(1, FLIP_GROUP, of_groups(share)),
            Self::Grid { columns, .. } => {
                let columns = columns.min(1 << (width / 2));
                rows(1, 1, share.min(columns.saturating_mul(1 << (width / 2))))
            }
            Self::Counter { .. } | Self::FewOnes { .. } => rows(1, 1, share),
            // An even step comes round sooner.
            Self::Step { step, .. } => {
                rows(1, 1, share.min(mask.checked_shr(step.trailing_zeros()).unwrap_or(0)))
            }
            Self::SeedFlips => rows(SEED_ROW, FLIP_GROUP, of_groups(share.min(most_seeds / 16))),
            Self::SeedSteps { step, first } => {
                let room =
                    mask.checked_sub(first).map_or(0, |room| (room / step).saturating_add(1));
                rows(SEED_ROW, 1, most_seeds.min(room).min(share))
            }
            Self::SeedList => rows(LIST_ROW, 1, seed_list(set).len() as u64),
            Self::Seed(_) => rows(STREAM_ROW, 1, 1),
            Self::Interleaved(count) => {
                let seeds = (most_seeds / 128).max(16).min(mask);
                RowLayout {
                    row_len: STREAM_ROW,
                    chunk_rows: count as usize,
                    rows: Some(seeds / count * count),
                }
            }
            Self::Splits(order) => {
                let row_len = WALK_STEPS * order.walk().draws.len();
                rows(row_len, 1, (2 * most_seeds / row_len as u64).min(share))
            }
        }
    }

    /// The inputs of `count` rows from the row `first` on. A group of flips has only those of
    /// its first `width` + 1 rows. The `key` picks random inputs, of which none comes twice.
    pub fn inputs(self, set: PatternSet, first: u64, count: usize, key: u64) -> Vec<u64> {
        let (width, mask, rows) = (set.width, all_ones(set.width), first..first + count as u64);
        let complement = |is_complemented| if is_complemented { mask } else { 0 };
        match self {
            Self::Flips | Self::SeedFlips => {
                let group = |base: u64| {
                    [base].into_iter().chain((0..width).map(move |bit| base ^ 1 << bit))
                };
                // With an even number of ones in each base, no two groups share a pair.
                let base = |row: u64| {
                    let free = shuffled(row / FLIP_GROUP as u64, width - 1, key);
                    free << 1 | u64::from(free.count_ones() % 2)
                };
                rows.step_by(FLIP_GROUP).flat_map(|row| group(base(row))).collect()
            }
            Self::Counter { rotation, is_reversed, is_complemented } => {
                let (right, complement) = (rotation % width, complement(is_complemented));
                let rotated = |word: u64| (word >> right | word << (width - right - 1) << 1) & mask;
                match is_reversed {
                    true => rows
                        .map(|row| rotated(row.reverse_bits() >> (64 - width)) ^ complement)
                        .collect(),
                    false => rows.map(|row| rotated(row) ^ complement).collect(),
                }
            }
            Self::Step { step, first } | Self::SeedSteps { step, first } => {
                rows.map(|row| row.wrapping_mul(step).wrapping_add(first) & mask).collect()
            }
            Self::FewOnes { is_complemented } => {
                let words = std::iter::successors(Some(nth_by_ones(first, width)), |&word| {
                    Some(next_by_ones(word, mask))
                });
                words.take(count).map(|word| word ^ complement(is_complemented)).collect()
            }
            Self::Grid { columns, is_swapped } => {
                let (half, columns) = (width / 2, columns.min(1 << (width / 2)));
                let packed =
                    |(x, y): (u64, u64)| if is_swapped { x << half | y } else { y << half | x };
                let next = |&(x, y): &(u64, u64)| {
                    Some(if x + 1 < columns { (x + 1, y) } else { (0, y + 1) })
                };
                std::iter::successors(Some((first % columns, first / columns)), next)
                    .take(count)
                    .map(packed)
                    .collect()
            }
            Self::SeedList => seed_list(set)[first as usize..][..count].to_vec(),
            Self::Seed(Some(seed)) => vec![seed],
            Self::Seed(None) | Self::Interleaved(1) | Self::Splits(_) => {
                rows.map(|row| shuffled(row, width, key)).collect()
            }
            Self::Interleaved(_) => rows.map(|row| row + 1).collect(),
        }
    }
}

/// The word at this `place` in an order of all words of `width` bits, which the `key` picks.
fn shuffled(place: u64, width: u32, key: u64) -> u64 {
    let mut keys = SplitMix64::seed_from_u64(key);
    (0..4).fold(place, |word, _| {
        let mixed = word.wrapping_add(keys.next_u64()).wrapping_mul(keys.next_u64() | 1);
        let mixed = mixed & all_ones(width);
        mixed ^ mixed >> width.div_ceil(2)
    })
}

/// Small seeds, small negative ones, those around each power of two, and those with two ones.
pub fn seed_list(PatternSet { width, most_seeds, .. }: PatternSet) -> Vec<u64> {
    let (small, near) = (most_seeds / 4, most_seeds / 2048);
    let powers = (0..width).map(|bit| 1_u64 << bit);
    let around =
        |power: u64| (0..=2 * near).map(move |step| power.wrapping_add(step).wrapping_sub(near));
    let two_ones =
        |high: u64| (0..high.ilog2()).filter(move |_| near > 0).map(move |bit| high | 1 << bit);
    let mut seeds = Vec::from_iter((0..small).chain((1..=small / 2).map(u64::wrapping_neg)));
    seeds.extend(powers.flat_map(|power| around(power).chain(two_ones(power))));
    seeds.iter_mut().for_each(|seed| *seed &= all_ones(width));
    seeds.sort_unstable();
    seeds.dedup();
    seeds
}

/// The word at this `place`, if the words are ordered by their number of ones and then by size.
fn nth_by_ones(mut place: u64, width: u32) -> u64 {
    let choose = |n: u32, k: u32| {
        (0..k).fold(1, |ways: u128, i| ways * u128::from(n.saturating_sub(i)) / u128::from(i + 1))
            as u64
    };
    let (mut ones, mut word) = (0, 0);
    while place >= choose(width, ones) {
        (place, ones) = (place - choose(width, ones), ones + 1);
    }
    for bit in (0..width).rev() {
        if ones > 0 && place >= choose(bit, ones) {
            (word, place, ones) = (word | 1 << bit, place - choose(bit, ones), ones - 1);
        }
    }
    word
}

/// Gosper's step, which goes on with one more 1 after the largest word.
fn next_by_ones(word: u64, mask: u64) -> u64 {
    let carried = word.checked_add(word & word.wrapping_neg()).filter(|&it| it != 0 && it <= mask);
    match carried {
        Some(carried) => carried | (word ^ carried) >> 2 >> word.trailing_zeros(),
        None => all_ones(word.count_ones() + 1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::{FromValue, Value};

    fn set(width: u32) -> PatternSet {
        PatternSet { count: 1, width, most_seeds: 1 << 16 }
    }

    fn inputs(pattern: &str, width: u32, first: u64, count: usize) -> Vec<u64> {
        let pattern = Pattern::from_value(&Value::Scalar(pattern.into())).unwrap();
        pattern.inputs(set(width), first, count, 0)
    }

    #[test]
    fn counters_and_grids_are_as_their_names_say() {
        assert_eq!(inputs("counter:1", 32, 2, 2), [1, 0x8000_0001]);
        assert_eq!(inputs("counter:4:reversed:complemented", 64, 1, 1), [!(1 << 59)]);
        assert_eq!(inputs("grid:2", 32, 1, 3), [1, 0x1_0000, 0x1_0001]);
        assert_eq!(inputs("grid:2:swapped", 64, 1, 2), [1 << 32, 1]);
    }

    #[test]
    fn few_ones_go_by_weight_and_then_by_size_from_any_place() {
        let mut sorted = Vec::from_iter(0..1 << 12);
        sorted.sort_unstable_by_key(|&word: &u64| (word.count_ones(), word));
        for first in [0, 1, 13, 500] {
            assert_eq!(inputs("few-ones", 12, first, 1000), sorted[first as usize..][..1000]);
        }
        assert_eq!(inputs("few-ones", 64, 64, 2), [1 << 63, 3]);
    }

    #[test]
    fn no_two_groups_of_flips_share_a_pair() {
        let all = inputs("flips", 12, 0, FLIP_GROUP << 11);
        let pairs = all.chunks(13).flat_map(|group| {
            group[1..].iter().map(|&other| (other.min(group[0]), other.max(group[0])))
        });
        assert_eq!(crate::math::distinct(pairs).len(), 12 << 11);
    }

    #[test]
    fn no_pattern_takes_an_input_twice_and_each_is_read_from_its_name() {
        use PatternFamily::*;
        for width in [16, 31, 32, 64] {
            for family in [Counters, SeedSteps, SeedList, SpecialSeeds, Interleaved, Splits] {
                for pattern in family.patterns(set(width), true) {
                    let rows = pattern.layout(set(width)).rows.unwrap_or(u64::MAX).min(5000);
                    let mut all = inputs(&pattern.to_string(), width, 0, rows as usize);
                    assert_eq!(all, pattern.inputs(set(width), 0, rows as usize, 0));
                    all.sort_unstable();
                    all.dedup();
                    assert_eq!(all.len() as u64, rows, "{pattern} with {width} bits");
                    assert!(all.last() <= Some(&all_ones(width)));
                }
            }
        }
    }
}
