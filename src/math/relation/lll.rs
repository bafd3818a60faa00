//! Lattice reduction (Lenstra, Lenstra and Lovász 1982) in floating point.
//!
//! It works on the triangular factor of the basis, restored by a rotation after each swap. That
//! is accurate only for a basis that is nearly reduced already, so callers scale theirs up a few
//! bits at a time. Nothing here needs to be exact: what it finds is tested on fresh data.

use crate::platform::simd::kernel;

/// Lovász's constant. Nearer 1 gives shorter vectors for more swaps.
const DELTA: f64 = 0.9;

/// Reduces the rows of the square matrix `basis` in place.
pub fn reduce(basis: &mut [Vec<f64>]) {
    let mut factor = triangular_factor(basis);
    reduce_with(basis, &mut factor);
}

kernel! {
    /// L in basis = L·Q with Q orthogonal, by modified Gram–Schmidt.
    fn triangular_factor(basis: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut rest = basis.to_vec();
        let mut factor = vec![vec![0.0; basis.len()]; basis.len()];
        for column in 0..basis.len() {
            let (done, later) = rest.split_at_mut(column + 1);
            let direction = &done[column];
            let length = dot(direction, direction).sqrt();
            factor[column][column] = length;
            for (row, vector) in (column + 1..).zip(later) {
                factor[row][column] = dot(vector, direction) / length;
                subtract(vector, factor[row][column] / length, direction);
            }
        }
        factor
    }
}

kernel! {
    fn reduce_with(basis: &mut [Vec<f64>], factor: &mut [Vec<f64>]) {
        let size = basis.len();
        let mut row = 1;
        // Far more steps than a sound run takes, in case rounding makes it circle.
        for _ in 0..200 * size * size {
            if row >= size {
                break;
            }
            size_reduce(basis, factor, row, row - 1);
            let (before, along, across) = (factor[row - 1][row - 1], factor[row][row - 1], factor[row][row]);
            if along * along + across * across < DELTA * before * before {
                basis.swap(row - 1, row);
                factor.swap(row - 1, row);
                rotate(&mut factor[row - 1..], row - 1);
                row = (row - 1).max(1);
            } else {
                for earlier in (0..row - 1).rev() {
                    size_reduce(basis, factor, row, earlier);
                }
                row += 1;
            }
        }
    }
}

/// Takes from `row` the multiple of the row `earlier` that leaves the least along it.
#[inline(always)]
fn size_reduce(basis: &mut [Vec<f64>], factor: &mut [Vec<f64>], row: usize, earlier: usize) {
    let (along, length) = (factor[row][earlier], factor[earlier][earlier]);
    if along.abs() > 0.51 * length.abs() {
        let multiple = (along / length).round_ties_even();
        let (above, below) = factor.split_at_mut(row);
        subtract(&mut below[0][..=earlier], multiple, &above[earlier]);
        let (above, below) = basis.split_at_mut(row);
        subtract(&mut below[0], multiple, &above[earlier]);
    }
}

/// Turns the columns `column` and `column + 1` so that the first of `rows` is 0 in the second.
#[inline(always)]
fn rotate(rows: &mut [Vec<f64>], column: usize) {
    let (x, y) = (rows[0][column], rows[0][column + 1]);
    let inverse_length = 1.0 / (x * x + y * y).sqrt();
    let (cosine, sine) = (x * inverse_length, y * inverse_length);
    for row in rows.iter_mut() {
        if let [x, y] = &mut row[column..column + 2] {
            (*x, *y) = (cosine * *x + sine * *y, cosine * *y - sine * *x);
        }
    }
    rows[0][column + 1] = 0.0;
}

#[inline(always)]
fn subtract(target: &mut [f64], multiple: f64, other: &[f64]) {
    target.iter_mut().zip(other).for_each(|(x, y)| *x -= multiple * y);
}

/// In four sums of a fixed order, so that every processor gives the same bits.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_groups, a_rest), (b_groups, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_groups.iter().zip(b_groups) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_randus_relation_in_its_dual_lattice() {
        let (m, a) = (2_147_483_648.0, 65_539.0);
        let mut basis = [vec![m, 0.0, 0.0], vec![-a, 1.0, 0.0], vec![-(a * a % m), 0.0, 1.0]];
        reduce(&mut basis);
        let sign = basis[0][2];
        assert_eq!(basis[0].iter().map(|x| x * sign).collect::<Vec<_>>(), [9.0, -6.0, 1.0]);
    }
}
