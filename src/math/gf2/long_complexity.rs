//! The linear complexity of one long sequence: Berlekamp–Massey on packed words.

use crate::platform::simd::kernel;
use crate::stream::Bits;

/// The length of the shortest LFSR that gives `sequence`.
#[cfg(test)]
pub fn of(sequence: &Bits) -> usize {
    profile(sequence).last().copied().unwrap_or(0)
}

kernel! {
    /// The values that the complexity of a growing start of `sequence` jumps to, in order.
    ///
    /// In place of the two connection polynomials it keeps their products with the sequence, from
    /// the current step on. The discrepancy is then simply the next bit, and no sum is needed.
    pub fn profile(sequence: &Bits) -> Vec<usize> {
        let len = sequence.len();
        // Bit i of a product is in word i/64, at place i%64 from the top; spare words are zero.
        let mut current = [sequence.words(), &[0; 2]].concat();
        // The earlier product, and the place of its discrepancy, which cancels the current one. At first
        // that is the sequence behind a 1.
        let mut earlier = vec![1];
        earlier.extend(&current);
        let (mut earlier_place, mut length, mut lengths) = (63, 0, Vec::new());
        let mut spare = vec![0; current.len() + 1];
        for step in 0..len {
            if current[step / 64] << (step % 64) >> 63 == 0 {
                continue;
            }
            let words = step / 64..len.div_ceil(64);
            // The place of the earlier bit that falls at the start of this step's word, plus 64.
            let start = earlier_place + 64 - step % 64;
            let grows = 2 * length <= step;
            if grows {
                spare[words.clone()].copy_from_slice(&current[words.clone()]);
            }
            add_shifted(&mut current[words], &earlier, start);
            if grows {
                std::mem::swap(&mut earlier, &mut spare);
                (earlier_place, length) = (step, step + 1 - length);
                lengths.push(length);
            }
        }
        lengths
    }
}

/// The distances of the earlier bits whose XOR gives the next, in the shortest recurrence of the
/// first `len` bits of `sequence`.
pub fn taps(sequence: &Bits, len: usize) -> Vec<u32> {
    // Backwards, so that the bits before a place follow it, as their coefficients do.
    let backwards = Bits::from_iter((0..len).rev().map(|place| sequence.field(place, 1) == 1));
    let backwards = [backwards.words(), &[0; 3]].concat();
    // The coefficient of x^i is in word i/64, at place i%64 from the top.
    let (mut current, mut earlier) = (vec![1u64 << 63], vec![1u64 << 63]);
    let (mut length, mut age) = (0, 0);
    for step in 0..len {
        age += 1;
        let (start, shift) = ((len - 1 - step) / 64, (len - 1 - step) % 64);
        let before = backwards[start..].iter().zip(&backwards[start + 1..]);
        let before = before.map(|(high, low)| high << shift | low >> 1 >> (63 - shift));
        let products = current.iter().zip(before).fold(0, |sum, (a, b)| sum ^ a & b);
        if products.count_ones() % 2 == 0 {
            continue;
        }
        let replaced = (2 * length <= step).then(|| current.clone());
        current.resize(current.len().max(age / 64 + earlier.len() + 1), 0);
        let (target, shift) = (&mut current[age / 64..], age % 64);
        target.iter_mut().zip(&earlier).for_each(|(word, old)| *word ^= old >> shift);
        target[1..]
            .iter_mut()
            .zip(&earlier)
            .for_each(|(word, old)| *word ^= old << 1 << (63 - shift));
        if let Some(replaced) = replaced {
            (earlier, length, age) = (replaced, step + 1 - length, 0);
        }
        current.truncate(length / 64 + 1);
    }
    (1..=length as u32).filter(|&tap| current[tap as usize / 64] << (tap % 64) >> 63 == 1).collect()
}

/// Adds to `target` the bits of `source` from place `start − 64` on, with zeros before place 0.
#[inline(always)]
fn add_shifted(target: &mut [u64], source: &[u64], start: usize) {
    let (next, shift) = (start / 64, start % 64);
    let join = |high: u64, low: u64| high << shift | low >> 1 >> (63 - shift);
    target[0] ^= join(next.checked_sub(1).map_or(0, |first| source[first]), source[next]);
    let pairs = source[next..].iter().zip(&source[next + 1..]);
    target[1..].iter_mut().zip(pairs).for_each(|(word, (&high, &low))| *word ^= join(high, low));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::gf2::complexity::tests::plain;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn equals_the_plain_version(
            start in prop_oneof![Just(0.5), Just(0.01)].prop_flat_map(|density| prop::collection::vec(prop::bool::weighted(density), 1..400)),
            copies in 1..4usize,
        ) {
            let bits = start.repeat(copies);
            prop_assert_eq!(of(&bits.iter().copied().collect()), plain(&bits));
        }
    }
}
