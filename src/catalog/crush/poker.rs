use super::field::digit_bits;
use crate::catalog::classes::Classes;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::occupancy::Occupancy;
use crate::platform::simd::wide_kernel;
use crate::spec::Param;

explained! {
    /// Does a hand of k digits hold as many different digits as it should?
    ///
    /// Finds: digits that repeat too soon or too late, as in the short cycles of an LCG's low
    /// bits. That shows in dice, cards and any draw from a small set.
    ///
    /// Statistic: the top bits of a word give a digit below d. The different digits in each hand of
    /// k are counted: 3, 7, 3, 1 has three. Pearson's X² compares how often each count occurs.
    /// Counts are pooled until each class expects 10 hands.
    ///
    /// Null: multinomial with the exact probabilities; the χ² distribution in `reference` mode.
    ///
    /// Restrictions: at least two classes must expect 10 hands each.
    ///
    /// Source: Knuth, The Art of Computer Programming, vol. 2, §3.3.2 D.
    pub struct Poker {
        k: usize,
        shift: u32,
        classes: Classes,
    }
}

impl Test for Poker {
    const NAME: &str = "poker";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of different digits in a hand");
    const PARAMS: &[Param] = &[
        Param::with_default("d", "64", "the number of possible digits, a power of two up to 64"),
        Param::with_default("k", "64", "the digits of a hand, up to 1024"),
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = Vec<u64>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let k: usize = setup.args.within("k", 2..=1024)?;
        let bits = digit_bits(setup, 6)?;
        let mut occupancy = Occupancy::new(1 << bits);
        (0..k).for_each(|_| occupancy.draw());
        let classes =
            Classes::of_neighbours(setup, setup.len / k as u64, "hands", &occupancy.masses)?;
        Ok(Self { k, shift: setup.range.width() - bits, classes })
    }

    fn reset(&self, counts: &mut Vec<u64>) {
        *counts = self.classes.no_counts();
    }

    fn feed(&self, counts: &mut Vec<u64>, words: &[u64]) {
        count_hands(words, self.k, self.shift, counts);
    }

    fn finish(&self, counts: &mut Vec<u64>) -> Vec<Outcome> {
        vec![self.classes.outcome(counts)]
    }

    fn granule(&self) -> u64 {
        self.k as u64
    }

    fn of_sum(&self, _: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.classes.of_sum(sum, blocks))
    }

    fn approximation(&self) -> Option<Approximation> {
        self.classes.approximation()
    }
}

wide_kernel! {
    fn count_hands(words: &[u64], k: usize, shift: u32, by_distinct: &mut [u64]) {
        for hand in words.chunks_exact(k) {
            let seen = hand.iter().fold(0u64, |seen, word| seen | 1 << (word >> shift));
            by_distinct[seen.count_ones() as usize] += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;
    use std::collections::HashSet;

    #[test]
    fn the_counts_are_the_plain_ones() {
        let (words, mut fast, mut plain) = (words(5000, 10), [0; 65], [0; 65]);
        for hand in words.chunks_exact(37) {
            plain[hand.iter().map(|word| word / 16).collect::<HashSet<_>>().len()] += 1;
        }
        count_hands(&words, 37, 4, &mut fast);
        assert_eq!(fast, plain);
    }
}
