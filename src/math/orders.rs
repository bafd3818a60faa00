//! Numbers the orders in which a few values can come, by Knuth's Algorithm 3.3.2 P.

use crate::stream::simd::wide_kernel;

/// 20! is the largest factorial below 2⁶⁴.
pub const MOST_VALUES: usize = 20;
/// The groups that are numbered side by side.
const LANES: usize = 16;

wide_kernel! {
    /// Writes a number below t! for each group of `t` values. The largest value is moved to the end,
    /// again and again, and its places are the digits. Of equal values the first counts as largest.
    pub fn number(values: &[u64], t: usize, numbers: &mut [u64]) {
        let mut rows = [[0; LANES]; MOST_VALUES];
        for (groups, numbers) in values.chunks(LANES * t).zip(numbers.chunks_mut(LANES)) {
            for (lane, group) in (0..LANES).zip(groups.chunks_exact(t)) {
                rows.iter_mut().zip(group).for_each(|(row, &value)| row[lane] = value);
            }
            numbers.iter_mut().zip(number_lanes(&mut rows[..t])).for_each(|(to, from)| *to = from);
        }
    }
}

#[inline(always)]
fn number_lanes(mut rows: &mut [[u64; LANES]]) -> [u64; LANES] {
    let mut numbers = [0u64; LANES];
    while rows.len() > 1 {
        let (mut largest, mut places) = (rows[0], [0; LANES]);
        for (place, row) in rows.iter().enumerate().skip(1) {
            // Keeps the compiler from vectorising across rows.
            std::hint::black_box(());
            places = std::array::from_fn(|lane| {
                if row[lane] > largest[lane] { place as u64 } else { places[lane] }
            });
            largest = std::array::from_fn(|lane| largest[lane].max(row[lane]));
        }
        let radix = rows.len() as u64;
        numbers = std::array::from_fn(|lane| {
            numbers[lane].wrapping_mul(radix).wrapping_add(places[lane])
        });
        let Some((&mut last, others)) = rows.split_last_mut() else { break };
        for (place, row) in others.iter_mut().enumerate() {
            std::hint::black_box(());
            *row = std::array::from_fn(|lane| {
                if places[lane] == place as u64 { last[lane] } else { row[lane] }
            });
        }
        rows = others;
    }
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;

    #[test]
    fn the_numbers_are_the_plain_ones_with_ties_too() {
        for (t, width) in [(2, 1), (5, 2), (13, 5), (20, 64)] {
            let (values, mut numbers) = (words(37 * t, width), [0; 37]);
            number(&values, t, &mut numbers);
            for (group, number) in values.chunks(t).zip(numbers) {
                let (mut group, mut plain) = (group.to_vec(), 0);
                while let Some(largest) = group.iter().max() {
                    let place = group.iter().position(|value| value == largest).unwrap();
                    plain = plain * group.len() as u64 + place as u64;
                    group.swap_remove(place);
                }
                assert_eq!(number, plain);
            }
        }
    }
}
