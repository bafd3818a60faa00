use crate::catalog::clue::Clue;
use crate::catalog::{Family, Measure, Outcome, Setup, Sight, Test, Traits, Unfit, explained};
use crate::math::binomial::imbalance_tails;
use crate::platform::simd::wide_kernel;
use std::array::from_fn;

explained! {
    /// Is each bit position of the words a fair coin?
    ///
    /// Finds: one stuck or biased bit among good ones, which `monobit` can miss as it counts all
    /// bits together. The cause can be padding, a faulty hardware line, a lost carry, or modulo
    /// bias in the top bit.
    ///
    /// Statistic: (ones − zeros)/√n at the position where it is farthest from 0. The note names the
    /// position, where 0 is the lowest bit.
    ///
    /// Null: the exact distribution of the largest imbalance among independent binomial counts, one
    /// for each position.
    ///
    /// Restrictions: none.
    ///
    /// Source: the frequency test of Knuth, The Art of Computer Programming, vol. 2, §3.3.2 A.
    pub struct BitFrequency {
        n: u64,
        width: u32,
    }
}

impl Test for BitFrequency {
    const NAME: &str = "bit-frequency";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Uneven, "the ones and zeros")
        .measuring(Measure::Frequencies)
        .seeing(Sight::StuckBits);
    const WORDS: bool = true;
    type Input = [u64];
    type State = Vec<u64>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        Ok(Self { n: setup.len, width: setup.range.width() })
    }

    fn reset(&self, ones: &mut Vec<u64>) {
        *ones = vec![0; 64];
    }

    fn feed(&self, ones: &mut Vec<u64>, words: &[u64]) {
        count_by_position(words, ones);
    }

    fn finish(&self, ones: &mut Vec<u64>) -> Vec<Outcome> {
        let positions = ones.iter().copied().enumerate().take(self.width as usize);
        let clue = || Clue::Ones { by_bit: ones[..self.width as usize].to_vec(), words: self.n };
        let (position, ones) =
            positions.max_by_key(|&(_, ones)| ones.abs_diff(self.n - ones)).unwrap_or_default();
        let z = (ones as f64 - (self.n - ones) as f64) / (self.n as f64).sqrt();
        let tails = imbalance_tails(ones, self.n).of_largest(self.width.into());
        let share = 100.0 * ones as f64 / self.n as f64;
        vec![
            Outcome::new(z, tails)
                .with_note(format!("bit {position} is 1 in {share:.3}% of the words"))
                .with_clue(clue),
        ]
    }
}

/// The words that are added side by side.
type Vector = [u64; 8];

/// Adds three bits at each position: the sum's low bit, and its carry.
#[inline(always)]
fn add(a: Vector, b: Vector, c: Vector) -> (Vector, Vector) {
    (from_fn(|at| a[at] ^ b[at] ^ c[at]), from_fn(|at| a[at] & b[at] | c[at] & (a[at] ^ b[at])))
}

/// Adds each position's ones, times `weight`, to its count, through byte-wide counters.
#[inline(always)]
fn count_slowly(words: &[u64], weight: u64, ones: &mut [u64]) {
    for batch in words.chunks(240) {
        for shift in 0..8 {
            let bits = batch.iter().map(|word| word >> shift & 0x0101_0101_0101_0101);
            for (byte, count) in
                bits.fold(0, u64::wrapping_add).to_le_bytes().into_iter().enumerate()
            {
                ones[8 * byte + shift] += weight * u64::from(count);
            }
        }
    }
}

wide_kernel! {
    /// Adds each position's ones to its count. Carry-save adders first turn 16 words into one.
    fn count_by_position(words: &[u64], ones: &mut [u64]) {
        let (vectors, rest) = words.as_chunks::<8>();
        let (groups, spare) = vectors.as_chunks::<16>();
        let (mut digits, mut sixteens) = ([[0; 8]; 4], [[0; 8]; 16]);
        for batch in groups.chunks(sixteens.len()) {
            for (group, carry) in batch.iter().zip(&mut sixteens) {
                let mut level = *group;
                for (digit, pairs) in digits.iter_mut().zip([8, 4, 2, 1]) {
                    for pair in 0..pairs {
                        (*digit, level[pair]) = add(*digit, level[2 * pair], level[2 * pair + 1]);
                    }
                }
                *carry = level[0];
            }
            count_slowly(sixteens[..batch.len()].as_flattened(), 16, ones);
        }
        for (power, digit) in digits.iter().enumerate() {
            count_slowly(digit, 1 << power, ones);
        }
        count_slowly(spare.as_flattened(), 1, ones);
        count_slowly(rest, 1, ones);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;
    use crate::testing::seeded;
    use proptest::prelude::*;

    #[test]
    fn a_stuck_bit_is_named() {
        // Bit 1 is always set; bits 0 and 2 are balanced.
        let words: Vec<u64> = (0..40).map(|index| (index % 8) | 2).collect();
        let test =
            trial::build::<BitFrequency>("", Mode::Exact, Range::new(8).unwrap(), 40).unwrap();
        let score = trial::score(&test, &words);
        assert_eq!(score.note.as_deref(), Some("bit 1 is 1 in 100.000% of the words"));
        assert!((score.p.p() / (3.0 / (1u64 << 39) as f64) - 1.0).abs() < 1e-9);
    }

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn the_fast_count_is_the_plain_one(words in prop::collection::vec(any::<u64>(), 0..3000)) {
            let mut ones = vec![0; 64];
            count_by_position(&words, &mut ones);
            let plain = (0..64).map(|position| words.iter().map(|word| word >> position & 1).sum());
            prop_assert_eq!(ones, plain.collect::<Vec<u64>>());
        }
    }
}
