//! Numbers the orders in which a few values can come.

use crate::platform::simd::wide_kernel;

/// 20! is the largest factorial below 2⁶⁴.
pub const MOST_VALUES: usize = 20;
/// The groups that are numbered side by side.
const LANES: usize = 16;

wide_kernel! {
    /// Writes a number below t! for each group of `t` values of `width` bits. Its digits say how many
    /// earlier values each one is below. Ties are settled as by Knuth's Algorithm 3.3.2 P.
    pub fn number(values: &[u64], t: usize, width: u32, numbers: &mut [u64]) {
        // The leading 31 bits nearly always decide, and twice as many of them fit a register.
        let (mut rows, shift) = ([[0; LANES]; MOST_VALUES], width.saturating_sub(31));
        for (groups, numbers) in values.chunks(LANES * t).zip(numbers.chunks_mut(LANES)) {
            for (place, row) in rows[..t].iter_mut().enumerate() {
                for (lane, leading) in row.iter_mut().enumerate() {
                    let value = groups.get(lane.wrapping_mul(t).wrapping_add(place));
                    *leading = value.map_or(0, |value| (value >> shift) as i32);
                }
            }
            let (found, ties) = number_lanes(&rows[..t]);
            for (lane, (number, group)) in numbers.iter_mut().zip(groups.chunks_exact(t)).enumerate() {
                *number = if ties[lane] == 0 { found[lane] } else { number_with_ties(group) };
            }
        }
    }
}

/// Each lane's number, and whether the lane has equal values.
#[inline(always)]
fn number_lanes(rows: &[[i32; LANES]]) -> ([u64; LANES], [i32; LANES]) {
    let (mut numbers, mut ties) = ([0u64; LANES], [0i32; LANES]);
    for (place, row) in rows.iter().enumerate().skip(1) {
        let mut digits = [0i32; LANES];
        for earlier in &rows[..place] {
            // Keeps the compiler from vectorising across rows.
            std::hint::black_box(());
            for lane in 0..LANES {
                digits[lane] = digits[lane].wrapping_add((earlier[lane] > row[lane]).into());
                ties[lane] |= -i32::from(earlier[lane] == row[lane]);
            }
        }
        for (number, digit) in numbers.iter_mut().zip(digits) {
            *number = number.wrapping_mul(place as u64 + 1).wrapping_add(u64::from(digit as u32));
        }
    }
    (numbers, ties)
}

/// Algorithm P ranks the values by exchanging the first of the largest with the last, again and again.
#[cold]
fn number_with_ties(group: &[u64]) -> u64 {
    let (mut unranked, mut ranks): ([usize; MOST_VALUES], _) =
        (std::array::from_fn(|place| place), [0; MOST_VALUES]);
    for last in (1..group.len()).rev() {
        let largest = (0..=last).rev().max_by_key(|&at| group[unranked[at]]).unwrap_or(last);
        (ranks[unranked[largest]], unranked[largest]) = (last, unranked[last]);
    }
    (1..group.len()).fold(0, |number, place| {
        let digit = ranks[..place].iter().filter(|&&earlier| earlier > ranks[place]).count();
        number * (place as u64 + 1) + digit as u64
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;
    use std::collections::HashSet;

    fn algorithm_p(group: &[u64]) -> u64 {
        let (mut group, mut number) = (group.to_vec(), 0);
        while let Some(largest) = group.iter().max() {
            let place = group.iter().position(|value| value == largest).unwrap();
            number = number * group.len() as u64 + place as u64;
            group.swap_remove(place);
        }
        number
    }

    #[test]
    fn groups_share_a_number_just_when_they_do_in_algorithm_p() {
        for (t, bits, width) in
            [(2, 1, 1), (4, 3, 3), (5, 9, 9), (5, 34, 64), (6, 64, 64), (20, 8, 8)]
        {
            let (values, mut numbers) = (words(3001 * t, bits), vec![0; 3001]);
            number(&values, t, width, &mut numbers);
            assert!(numbers.iter().all(|&number| number < (1..=t as u64).product()));
            let plain = Vec::from_iter(values.chunks(t).map(algorithm_p));
            let pairs: HashSet<_> = numbers.iter().zip(&plain).collect();
            for side in [&numbers, &plain] {
                assert_eq!(side.iter().collect::<HashSet<_>>().len(), pairs.len(), "t = {t}");
            }
        }
    }
}
