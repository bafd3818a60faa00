//! The Walsh–Hadamard transform.

/// Turns counts by value into, for each mask, the values with an even number of ones under it
/// less those with an odd number. The length is a power of two.
pub fn imbalances(counts: &mut [i64]) {
    for half in (0..counts.len().ilog2()).map(|bit| 1 << bit) {
        for block in counts.chunks_exact_mut(2 * half) {
            let (clear, set) = block.split_at_mut(half);
            clear.iter_mut().zip(set).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
        }
    }
}
