//! Linear complexity: the length of the shortest LFSR that gives a sequence (Massey 1969).

use crate::math::simd::kernel;
use crate::source::Bits;

/// Sequences that are treated side by side, one in each bit of a [`Slice`].
pub const LANES: usize = 256;
/// Enough bits for the signed counter of sequences shorter than 2^15.
const PLANES: usize = 16;
pub const MOST_SLICED_LEN: usize = (1 << (PLANES - 1)) - 1;

type Slice = [u64; LANES / 64];
const ZERO: Slice = [0; LANES / 64];
const ONES: Slice = [u64::MAX; LANES / 64];

/// The complexities of the consecutive sequences of `len` bits in `bits`.
pub fn of_each(bits: &Bits, len: usize) -> Vec<usize> {
    let count = bits.len() / len;
    let mut complexities = Vec::with_capacity(count);
    for first in (0..count).step_by(LANES) {
        let lanes = LANES.min(count - first);
        let counter = sliced_berlekamp_massey(&slice_reversed(bits, first * len, len, lanes));
        complexities.extend((0..lanes).map(|lane| {
            let bit =
                |plane: usize| ((counter[plane][lane / 64] >> (lane % 64) & 1) as u16) << plane;
            (len as isize - isize::from((0..PLANES).map(bit).sum::<u16>() as i16)) as usize / 2
        }));
    }
    complexities
}

kernel! {
    /// Slice i holds bit `len − 1 − i` of each sequence. Spare lanes repeat the last sequence.
    fn slice_reversed(bits: &Bits, start: usize, len: usize, lanes: usize) -> Vec<Slice> {
        let mut slices = vec![ZERO; len];
        let mut square = [ZERO; 64];
        for offset in (0..len).step_by(64) {
            for lane in 0..LANES {
                square[lane % 64][lane / 64] = bits.field(start + lane.min(lanes - 1) * len + offset, 64);
            }
            transpose(&mut square);
            slices.iter_mut().rev().skip(offset).zip(square.iter().rev()).for_each(|(slice, column)| *slice = *column);
        }
        slices
    }
}

/// Exchanges bit j of row i with bit i of row j, in each word of the slices.
#[inline(always)]
fn transpose(square: &mut [Slice; 64]) {
    for half in [32, 16, 8, 4, 2, 1] {
        let low_halves = u64::MAX / ((1 << half) + 1);
        for rows in square.chunks_exact_mut(2 * half) {
            let (upper, lower) = rows.split_at_mut(half);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = each(|word| (upper[word] >> half ^ lower[word]) & low_halves);
                *upper = each(|word| upper[word] ^ difference[word] << half);
                *lower = each(|word| lower[word] ^ difference[word]);
            }
        }
    }
}

kernel! {
    /// Returns the bit planes of `len − 2L`. In terms of that counter the register grows when a
    /// discrepancy meets a counter ≥ 0, which complements it; any other step adds 1.
    fn sliced_berlekamp_massey(reversed: &[Slice]) -> [Slice; PLANES] {
        let len = reversed.len();
        let mut connection = vec![ZERO; len + 2];
        // The earlier polynomial is multiplied by x at each step, by starting one place sooner.
        let mut earlier = vec![ZERO; len + 3];
        (connection[0], earlier[len + 1]) = (ONES, ONES);
        let mut counter = [ZERO; PLANES];
        for step in 0..len {
            let negative = counter[PLANES - 1];
            let magnitude_bits = counter.iter().rposition(|plane| *plane != negative).map_or(0, |plane| plane + 1);
            // Neither polynomial's degree is above (step + |counter|)/2 + 1.
            let terms = ((step + (1 << magnitude_bits)) / 2 + 2).min(step + 2);
            let mut discrepancy = ZERO;
            for (coefficient, bit) in connection[..terms].iter().zip(&reversed[len - 1 - step..]) {
                discrepancy = each(|word| discrepancy[word] ^ coefficient[word] & bit[word]);
            }
            let grows = each(|word| discrepancy[word] & !negative[word]);
            for (now, before) in connection[..terms].iter_mut().zip(&mut earlier[len - step..]) {
                *now = each(|word| now[word] ^ before[word] & discrepancy[word]);
                // Where the register grows, this is the old connection polynomial.
                *before = each(|word| before[word] ^ now[word] & grows[word]);
            }
            let mut carry = each(|word| !grows[word]);
            for plane in &mut counter {
                (*plane, carry) = (each(|word| plane[word] ^ (carry[word] | grows[word])), each(|word| carry[word] & plane[word]));
            }
        }
        counter
    }
}

#[inline(always)]
fn each(word: impl FnMut(usize) -> u64) -> Slice {
    std::array::from_fn(word)
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    pub fn plain(sequence: &[bool]) -> usize {
        let one: Vec<bool> = (0..=sequence.len() + 1).map(|degree| degree == 0).collect();
        let (mut connection, mut earlier, mut length) = (one.clone(), one, 0);
        for step in 0..sequence.len() {
            earlier.insert(0, false);
            if (0..=length.min(step))
                .fold(false, |sum, i| sum ^ (connection[i] & sequence[step - i]))
            {
                let corrected = connection.iter().zip(&earlier).map(|(a, b)| a ^ b).collect();
                let old = std::mem::replace(&mut connection, corrected);
                if 2 * length <= step {
                    (earlier, length) = (old, step + 1 - length);
                }
            }
        }
        length
    }

    #[test]
    fn nists_worked_example_needs_four_stages() {
        let sequence = "1101011110001".chars().map(|c| c == '1');
        assert_eq!(of_each(&sequence.collect(), 13), [4]);
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn the_sliced_version_equals_the_plain_one(
            bits in prop_oneof![Just(0.5), Just(0.01), Just(0.99)]
                .prop_flat_map(|density| prop::collection::vec(prop::bool::weighted(density), 200..9000)),
            len in prop_oneof![1..30usize, 30..200usize],
        ) {
            let expected: Vec<usize> = bits.chunks_exact(len).map(plain).collect();
            prop_assert_eq!(of_each(&bits.into_iter().collect(), len), expected);
        }
    }
}
