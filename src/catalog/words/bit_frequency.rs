use crate::catalog::{Outcome, Setup, Test, Unfit, explained};
use crate::math::binomial::imbalance_tails;
use crate::stream::simd::kernel;

explained! {
    /// Is each bit position of the words a fair coin?
    ///
    /// Finds: one stuck or biased bit among good ones, which `monobit` dilutes: padding, a
    /// faulty hardware line, a lost carry, or modulo bias in the top bit.
    ///
    /// Statistic: (ones − zeros)/√n at the position where it is farthest from 0. The note names
    /// the position, with 0 the lowest.
    ///
    /// Null: the largest of independent binomial imbalances, exactly.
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
        let (position, ones) =
            positions.max_by_key(|&(_, ones)| ones.abs_diff(self.n - ones)).unwrap_or_default();
        let z = (ones as f64 - (self.n - ones) as f64) / (self.n as f64).sqrt();
        let tails = imbalance_tails(ones, self.n).of_largest(self.width.into());
        let share = 100.0 * ones as f64 / self.n as f64;
        vec![
            Outcome::new(z, tails)
                .with_note(format!("bit {position} is 1 in {share:.3}% of the words")),
        ]
    }
}

kernel! {
    /// Adds each position's ones to its count, through byte-wide counters packed eight to a word.
    fn count_by_position(words: &[u64], ones: &mut [u64]) {
        for batch in words.chunks(240) {
            for shift in 0..8 {
                let lanes = batch.iter().fold(0u64, |sum, word| sum.wrapping_add(word >> shift & 0x0101_0101_0101_0101));
                for (byte, count) in lanes.to_le_bytes().into_iter().enumerate() {
                    ones[8 * byte + shift] += u64::from(count);
                }
            }
        }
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
        fn the_fast_count_is_the_plain_one(words in prop::collection::vec(any::<u64>(), 0..700)) {
            let mut ones = vec![0; 64];
            count_by_position(&words, &mut ones);
            let plain = (0..64).map(|position| words.iter().map(|word| word >> position & 1).sum());
            prop_assert_eq!(ones, plain.collect::<Vec<u64>>());
        }
    }
}
