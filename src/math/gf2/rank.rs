//! The rank of binary matrices, and its distribution.

use crate::math::real::ln_1p;
use crate::platform::simd::kernel;
use crate::stream::Bits;
use std::f64::consts::LN_2;

/// Matrices that are eliminated side by side.
pub const LANES: usize = 8;

/// ln P(a random `rows` × `columns` matrix has this rank).
pub fn ln_probability(rank: u64, rows: u64, columns: u64) -> f64 {
    // ln(1 − 2^(i − size)); beyond 64 steps from the end the factors are 1.
    let factor = |i: u64, size: u64| ln_1p(-libm::exp2(i as f64 - size as f64));
    let product: f64 = (rank.saturating_sub(64)..rank)
        .map(|i| factor(i, rows) + factor(i, columns) - factor(i, rank))
        .sum();
    product - ((rows - rank) * (columns - rank)) as f64 * LN_2
}

kernel! {
    /// Adds to `by_rank` the ranks of the consecutive matrices in `bits`, which have up to 64 columns.
    pub fn count_small(bits: &Bits, rows: usize, columns: u32, by_rank: &mut [u64]) {
        let size = rows * columns as usize;
        let count = bits.len() / size;
        let mut matrices = vec![[0u64; LANES]; rows];
        for first in (0..count).step_by(LANES) {
            for lane in 0..LANES {
                for (row, lanes) in matrices.iter_mut().enumerate() {
                    lanes[lane] = bits.field((first + lane) * size + row * columns as usize, columns);
                }
            }
            eliminate(&mut matrices).iter().take(count - first).for_each(|&rank| by_rank[rank as usize] += 1);
        }
    }
}

/// Each row in turn clears its lowest one from the later rows. No branch depends on the data.
#[inline(always)]
fn eliminate(mut rows: &mut [[u64; LANES]]) -> [u64; LANES] {
    let mut ranks = [0; LANES];
    while let [pivot, later @ ..] = rows {
        let (pivot, mut lowest) = (*pivot, [0; LANES]);
        for lane in 0..LANES {
            lowest[lane] = pivot[lane] & pivot[lane].wrapping_neg();
            ranks[lane] += u64::from(pivot[lane] != 0);
        }
        for row in later.iter_mut() {
            for lane in 0..LANES {
                row[lane] ^= pivot[lane] & u64::from(row[lane] & lowest[lane] == 0).wrapping_sub(1);
            }
        }
        rows = later;
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::exp;

    #[test]
    fn counting_all_small_matrices_gives_the_law() {
        for (rows, columns) in [(3, 5), (4, 4), (5, 3)] {
            let size = rows * columns;
            let mut all = Bits::default();
            (0..1 << size).for_each(|matrix| all.push(matrix, size));
            let mut by_rank = vec![0; rows.min(columns) as usize + 1];
            count_small(&all, rows as usize, columns, &mut by_rank);
            for (rank, count) in (0..).zip(by_rank) {
                let expected =
                    exp(ln_probability(rank, rows.into(), columns.into())) * f64::from(1 << size);
                assert!((count as f64 - expected).abs() < 1e-6, "{rows}×{columns}, rank {rank}");
            }
        }
    }
}
