//! Linear complexity: the length of the shortest LFSR that gives a sequence (Massey 1969).

use super::transpose::{LANES, Slice, each, transpose};
use crate::platform::simd::kernel;
use crate::stream::Bits;

/// Enough bits for the signed counter of sequences shorter than 2^15.
const PLANES: usize = 16;
pub const MOST_SLICED_LEN: usize = (1 << (PLANES - 1)) - 1;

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
            let discrepancy = inner_product(&connection[..terms], &reversed[len - 1 - step..]);
            let grows = each(|word| discrepancy[word] & !negative[word]);
            update(&mut connection[..terms], &mut earlier[len - step..], &discrepancy, &grows);
            let mut carry = each(|word| !grows[word]);
            for plane in &mut counter {
                (*plane, carry) = (each(|word| plane[word] ^ (carry[word] | grows[word])), each(|word| carry[word] & plane[word]));
            }
        }
        counter
    }
}

kernel! {
    fn inner_product(a: &[Slice], b: &[Slice]) -> Slice {
        let mut sum = ZERO;
        for (a, b) in a.iter().zip(b) {
            one_slice_at_a_time();
            let product = each(|word| a[word] & b[word]);
            sum = each(|word| sum[word] ^ product[word]);
        }
        sum
    }
}

kernel! {
    fn update(connection: &mut [Slice], earlier: &mut [Slice], discrepancy: &Slice, grows: &Slice) {
        let (discrepancy, grows) = (*discrepancy, *grows);
        for (now, before) in connection.iter_mut().zip(earlier) {
            one_slice_at_a_time();
            let corrected = each(|word| now[word] ^ before[word] & discrepancy[word]);
            // Where the register grows, this is the old connection polynomial.
            (*now, *before) = (corrected, each(|word| before[word] ^ corrected[word] & grows[word]));
        }
    }
}

/// Keeps the compiler from vectorising across slices, which it does with costly shuffles.
#[inline(always)]
fn one_slice_at_a_time() {
    std::hint::black_box(());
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
