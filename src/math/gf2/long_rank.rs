//! The rank of one large binary matrix, by the method of the four Russians.

use crate::platform::simd::wide_kernel;
use crate::stream::Bits;

/// The rows whose 2^this sums are tabulated, so that one addition does the work of as many.
const TABLE_ROWS: usize = 7;
/// The tables that are added in one pass over the matrix, which need not fit in the cache.
const TABLES: usize = 4;

/// A column: its word, and the place within it.
type Pivot = (usize, u32);

/// A row that fits one vector register, or two.
type ShortRow = [u64; 8];

wide_kernel! {
    /// Adds to `by_rank` the ranks of the consecutive matrices in `bits`, whose rows start `pitch`
    /// bits apart.
    pub fn count(bits: &Bits, rows: usize, columns: usize, pitch: usize, by_rank: &mut [u64]) {
        let is_short = columns <= 8 * size_of::<ShortRow>();
        let row_len = if is_short { size_of::<ShortRow>() / 8 } else { columns.div_ceil(64) };
        // The spare words let the rows start at a line of the cache.
        let mut room = vec![0; rows * row_len + 7];
        let spare = room.as_ptr().align_offset(size_of::<ShortRow>()).min(7);
        let matrix = &mut room[spare..][..rows * row_len];
        for first in (0..bits.len() / (rows * pitch)).map(|index| index * rows) {
            for (row, number) in matrix.chunks_exact_mut(row_len).zip(first..) {
                for (word, column) in row.iter_mut().zip((0..columns).step_by(64)) {
                    *word = bits.field(number * pitch + column, (columns - column).min(64) as u32);
                }
            }
            by_rank[if is_short { of_short(matrix.as_chunks_mut().0) } else { of(matrix, row_len) }] += 1;
        }
    }
}

/// Plain elimination, in which no branch depends on a later row. Tables do not pay for so few rows.
#[inline(always)]
fn of_short(mut rows: &mut [ShortRow]) -> usize {
    let mut rank = 0;
    while let [first, later @ ..] = rows {
        let first = *first;
        if let Some(word) = first.iter().position(|&word| word != 0) {
            let place = first[word].trailing_zeros();
            for row in later.iter_mut() {
                let chosen = (row[word] >> place & 1).wrapping_neg();
                *row = std::array::from_fn(|index| row[index] ^ first[index] & chosen);
            }
            rank += 1;
        }
        rows = later;
    }
    rank
}

wide_kernel! {
    /// The rank of the matrix whose rows are `row_len` words each. It is overwritten.
    pub fn of(matrix: &mut [u64], row_len: usize) -> usize {
        let (mut rest, mut rank) = (matrix, 0);
        let mut tables: [Vec<u64>; TABLES] = Default::default();
        while !rest.is_empty() {
            let (group, later) = rest.split_at_mut(rest.len().min(TABLES * TABLE_ROWS * row_len));
            let pivots = reduce_group(group, row_len);
            // Every pivot is its row's first one, so all these rows are zero before this word.
            let first = pivots.iter().map(|(_, (word, _))| *word).min().unwrap_or(0);
            let len = row_len - first;
            let mut shares = pivots.chunks(TABLE_ROWS);
            let shares = [(); TABLES].map(|()| shares.next().unwrap_or_default());
            for (table, share) in tables.iter_mut().zip(shares) {
                table.clear();
                table.resize(len, 0);
                for (row, _) in share {
                    let half = table.len();
                    table.extend_from_within(..);
                    for sum in table[half..].chunks_exact_mut(len) {
                        add(sum, &group[row * row_len + first..]);
                    }
                }
            }
            for row in later.chunks_exact_mut(row_len) {
                let mut sums: [&[u64]; TABLES] = [&[]; TABLES];
                for ((sum, table), share) in sums.iter_mut().zip(&tables).zip(shares) {
                    let mut index = 0;
                    for &(_, pivot) in share.iter().rev() {
                        index = index << 1 | usize::from(has(row, pivot));
                    }
                    *sum = &table[index * len..][..len];
                }
                let [a, b, c, d] = sums;
                for (word, ((a, b), (c, d))) in row[first..].iter_mut().zip(a.iter().zip(b).zip(c.iter().zip(d))) {
                    *word ^= a ^ b ^ c ^ d;
                }
            }
            (rest, rank) = (later, rank + pivots.len());
        }
        rank
    }
}

/// Gives each independent row a pivot column in which the group's other rows are zero.
#[inline(always)]
fn reduce_group(group: &mut [u64], row_len: usize) -> Vec<(usize, Pivot)> {
    let mut pivots = Vec::new();
    for index in 0..group.len() / row_len {
        let (before, from) = group.split_at_mut(index * row_len);
        let (row, after) = from.split_at_mut(row_len);
        let Some(word) = row.iter().position(|&word| word != 0) else { continue };
        let pivot = (word, row[word].trailing_zeros());
        let others = before.chunks_exact_mut(row_len).chain(after.chunks_exact_mut(row_len));
        others.filter(|other| has(other, pivot)).for_each(|other| add(other, row));
        pivots.push((index, pivot));
    }
    pivots
}

#[inline(always)]
fn has(row: &[u64], (word, place): Pivot) -> bool {
    row[word] >> place & 1 == 1
}

#[inline(always)]
fn add(target: &mut [u64], other: &[u64]) {
    target.iter_mut().zip(other).for_each(|(word, other)| *word ^= other);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn plain(rows: &[u128]) -> usize {
        let mut basis: Vec<u128> = Vec::new();
        for &row in rows {
            basis.extend(
                Some(basis.iter().fold(row, |row, known| row.min(row ^ known)))
                    .filter(|&rest| rest != 0),
            );
        }
        basis.len()
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn equals_plain_elimination(
            generators in prop::collection::vec(any::<u128>(), 1..128),
            choices in prop::collection::vec(any::<u128>(), 1..150),
            columns: u128,
        ) {
            let sum = |choice: &u128| generators.iter().enumerate().filter(|(index, _)| choice >> index & 1 == 1).fold(0, |sum, (_, row)| sum ^ row);
            let rows: Vec<u128> = choices.iter().map(|choice| sum(choice) & (columns | columns << 1)).collect();
            let mut words: Vec<u64> = rows.iter().flat_map(|&row| [row as u64, (row >> 64) as u64]).collect();
            prop_assert_eq!(of(&mut words, 2), plain(&rows));
        }
    }
}
