//! Bit slices: one bit of each of 256 things, and the transposition that makes them.

/// The things that are treated side by side, one in each bit of a [`Slice`].
pub const LANES: usize = 256;

pub type Slice = [u64; LANES / 64];

/// Exchanges bit j of row i with bit i of row j, in each word of the slices.
#[inline(always)]
pub fn transpose(square: &mut [Slice; 64]) {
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

/// A slice made word by word. Spelt out, so that the compiler makes it one vector instruction.
#[inline(always)]
pub fn each(word: impl Fn(usize) -> u64) -> Slice {
    [word(0), word(1), word(2), word(3)]
}
