use crate::catalog::clue::CountSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial::imbalance_tails;
use crate::math::gf2::triples::{BATCH, NearbyXors};
use crate::spec::Param;
use serde::{Deserialize, Serialize};

explained! {
    /// Is the XOR of any two or three nearby bits biased?
    ///
    /// Finds: generators built from a few additions, rotations and XORs, in which one bit nearly
    /// follows from two earlier ones. The test names the bits. Tests that count patterns spread
    /// such a relation over thousands of cells, and need far more data.
    ///
    /// Statistic: at each word, the test XORs every pair and triple of the last `span` bits that
    /// includes a bit of that word. The value is the largest imbalance of ones and zeros in any of
    /// these XORs, in standard deviations.
    ///
    /// Null: the largest of many binomial imbalances. They are pairwise independent, and are taken
    /// as fully independent.
    ///
    /// Restrictions: at least 8,192 words. The time grows with the square of `span`.
    ///
    /// Source: Matsui, Linear Cryptanalysis Method for DES Cipher (1993).
    pub struct BitTriples {
        n: u64,
        xors: NearbyXors,
    }
}

const LEAST_WORDS: u64 = 8192;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct XorCounts {
    /// How often each XOR was 1, in the order of [`NearbyXors::all`].
    ones: Vec<u64>,
    /// The words not yet counted, after those that they look back at.
    pending: Vec<u64>,
}

impl Test for BitTriples {
    const NAME: &str = "bit-triples";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the XORs of nearby bits");
    const PARAMS: &[Param] = &[Param::with_default(
        "span",
        "128",
        "the number of latest bits to combine, from 4 to 1024",
    )];
    const WORDS: bool = true;
    type Input = [u64];
    type State = XorCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let span = setup.args.within("span", 4..=1024)?;
        setup.require_len(LEAST_WORDS)?;
        Ok(Self { n: setup.len, xors: NearbyXors { width: setup.range.width() as usize, span } })
    }

    fn reset(&self, counts: &mut XorCounts) {
        *counts = XorCounts { ones: vec![0; self.xors.count()], pending: Vec::new() };
    }

    fn feed(&self, XorCounts { ones, pending }: &mut XorCounts, words: &[u64]) {
        pending.extend_from_slice(words);
        while let Some(batch) = pending.get(..self.xors.history() + BATCH) {
            self.xors.add_ones(batch, ones);
            pending.drain(..BATCH);
        }
    }

    fn finish(&self, XorCounts { ones, pending }: &mut XorCounts) -> Vec<Outcome> {
        if pending.len() > self.xors.history() {
            self.xors.add_ones(pending, ones);
        }
        let trials = self.n - self.xors.history() as u64;
        let counts = ones.iter().copied().enumerate();
        let (place, most) =
            counts.max_by_key(|&(_, ones)| ones.abs_diff(trials - ones)).unwrap_or_default();
        let z = (2.0 * most as f64 - trials as f64) / (trials as f64).sqrt();
        let mut bits = Vec::from(self.xors.all().nth(place).unwrap_or_default());
        bits.dedup();
        let name = |bit: &usize| match (bit % self.xors.width, bit / self.xors.width) {
            (bit, 0) => format!("bit {bit} of x(n)"),
            (bit, lag) => format!("bit {bit} of x(n-{lag})"),
        };
        let xor = format!("the XOR of {}", Vec::from_iter(bits.iter().map(name)).join(", "));
        vec![
            Outcome::new(z, imbalance_tails(most, trials).of_largest(ones.len() as u64))
                .with_note(format!("strongest in {xor}"))
                .with_clue(|| CountSeen::heads(most, trials, format!("ones in {xor}"))),
        ]
    }

    fn memory(&self) -> u64 {
        (8 * self.xors.count() + self.xors.working_memory() + 16 * BATCH) as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed, as it is too small to measure.
        Some(Approximation::off_by(1e-3, "the XORs are not fully independent"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn the_counts_are_the_plain_ones_across_batches() {
        let words = trial::good_words(5, 150_000);
        let test =
            trial::build::<BitTriples>("span=12", Mode::Exact, Range::of_bits(5).unwrap(), 150_000)
                .unwrap();
        let mut state = XorCounts::default();
        test.reset(&mut state);
        words.chunks(3001).for_each(|chunk| test.feed(&mut state, chunk));
        test.finish(&mut state);
        let bit = |n: usize, index: usize| words[n - index / 5] >> (index % 5) & 1;
        let plain = test.xors.all().map(|[a, b, c]| {
            (2..words.len())
                .map(|n| bit(n, a) ^ bit(n, b) ^ if c > b { bit(n, c) } else { 0 })
                .sum()
        });
        assert_eq!(state.ones, plain.collect::<Vec<u64>>());
        // All pairs and triples of 12 bits, less those of the 7 older ones.
        assert_eq!(state.ones.len(), 66 + 220 - 21 - 35);
    }

    #[test]
    fn names_a_faint_relation() {
        let mut words = trial::good_words(32, 1 << 15);
        for n in (2..words.len()).step_by(12) {
            words[n] = words[n] & !(1 << 7) | ((words[n - 1] >> 30 ^ words[n - 2]) & 1) << 7;
        }
        let test = trial::build::<BitTriples>("", Mode::Exact, Range::U32, words.len()).unwrap();
        let score = trial::score(&test, &words);
        assert!(score.ln_evidence() < -50.0);
        assert!(score.note.unwrap().ends_with("bit 7 of x(n), bit 30 of x(n-1), bit 0 of x(n-2)"));
    }
}
