use crate::catalog::clue::Clue;
use crate::catalog::{Family, Outcome, Setup, Sight, Test, Traits, Unfit, explained};
use crate::math::Tails;
use crate::math::real::ln;
use crate::platform::simd::{marked, marks, wide_kernel};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::f64::consts::LN_2;
use twox_hash::XxHash3_64;

explained! {
    /// Does the stream, or only its lowest or highest bit, start to repeat itself?
    ///
    /// Finds: a period of any length from about a million outputs up to the block's length, even if
    /// the stream enters its cycle late. The test names the period. Generators with a small state
    /// have such a period, and so do the low bits of many larger ones. A simulation that runs for
    /// longer reuses its samples.
    ///
    /// Statistic: the test follows the lowest and the highest bit of the words. Wherever that bit
    /// changes after 17 equal values, it records at which of the last 192 words the bit changed. A
    /// few thousand records are kept. The value is the distance between two equal records, or 0 if
    /// there are none.
    ///
    /// Null: among n random outputs, the probability of two equal records is below n²/2^192.
    ///
    /// Restrictions: at least 1,024 words. The block must be a little longer than the period.
    ///
    /// Source: the distinguished points of Quisquater and Delescaille (1989).
    pub struct Cycle {
        n: u64,
        width: u32,
    }
}

/// With more landmarks than this, half are forgotten.
const MOST_LANDMARKS: usize = 4096;
const BIT_NAMES: [&str; 2] = ["lowest", "highest"];

/// The search in one bit of the words.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct CycleSearch {
    last_bit: u64,
    /// Whether the bit changed, at the latest 256 words. Later words are in higher places.
    changes: [u64; 4],
    words: u64,
    /// Where each stretch of changes was seen.
    landmarks: BTreeMap<[u64; 3], u64>,
    /// Only stretches of this rarity or more are kept.
    rarity: u32,
    period: Option<u64>,
}

/// Half of all stretches have a rarity of 1 or more, a quarter of 2 or more, and so on.
fn rarity_of(stretch: &[u64; 3]) -> u32 {
    XxHash3_64::oneshot(stretch.map(u64::to_le_bytes).as_flattened()).trailing_zeros()
}

impl CycleSearch {
    /// Takes the bit of the next 64 words.
    #[inline(always)]
    fn push(&mut self, bits: u64) {
        let changes = bits ^ (bits << 1 | std::mem::replace(&mut self.last_bit, bits >> 63));
        let [_, third, second, previous] = self.changes;
        self.changes = [third, second, previous, changes];
        self.words = self.words.wrapping_add(64);
        let recent = u128::from(changes) << 32 | u128::from(previous >> 32);
        let calm = [1, 2, 4, 8].into_iter().fold(!recent, |calm, shift| calm & calm << shift);
        let ends = ((calm << 1 & recent) >> 32) as u64;
        if ends != 0 && self.words > 256 && self.period.is_none() {
            marked(ends).for_each(|place| self.visit(place as u32));
        }
    }

    #[cold]
    fn visit(&mut self, place: u32) {
        let pair =
            |at: usize| u128::from(self.changes[at + 1]) << 64 | u128::from(self.changes[at]);
        let stretch = [0, 1, 2].map(|at| (pair(at) >> (place + 1)) as u64);
        if rarity_of(&stretch) < self.rarity {
            return;
        }
        let position = self.words + u64::from(place);
        let earlier = self.landmarks.insert(stretch, position);
        self.period = self.period.or(earlier.map(|earlier| position - earlier));
        while self.landmarks.len() > MOST_LANDMARKS {
            self.rarity += 1;
            self.landmarks.retain(|stretch, _| rarity_of(stretch) >= self.rarity);
        }
    }
}

impl Test for Cycle {
    const NAME: &str = "cycle";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Repeats, "the repeats").seeing(Sight::Period);
    const WORDS: bool = true;
    type Input = [u64];
    type State = [CycleSearch; 2];

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        setup.require_len(1024)?;
        Ok(Self { n: setup.len, width: setup.range.width() })
    }

    fn feed(&self, searches: &mut Self::State, words: &[u64]) {
        search(words, 1 << (self.width - 1), searches);
    }

    fn finish(&self, searches: &mut Self::State) -> Vec<Outcome> {
        let ln_repeat = 2.0 * ln(self.n as f64) - 192.0 * LN_2;
        let found =
            searches.iter().zip(BIT_NAMES).filter_map(|(it, name)| Some((it.period?, name))).min();
        let tails = Tails::of_rare_event(found.is_some(), ln_repeat);
        vec![match found {
            None => Outcome::new(0.0, tails),
            Some((period, name)) => Outcome::new(period as f64, tails)
                .with_note(format!(
                    "the {name} bit repeats itself, or its inverse, after {period} words"
                ))
                .with_clue(|| Clue::Periods([searches[0].period, searches[1].period])),
        }]
    }

    fn granule(&self) -> u64 {
        64
    }

    fn memory(&self) -> u64 {
        128 * MOST_LANDMARKS as u64
    }
}

wide_kernel! {
    fn search(words: &[u64], top_bit: u64, searches: &mut [CycleSearch; 2]) {
        for group in words.as_chunks::<64>().0 {
            searches[0].push(marks(group, |word| word & 1 != 0));
            searches[1].push(marks(group, |word| word & top_bit != 0));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    fn period_of(words: &[u64]) -> f64 {
        let test = trial::build::<Cycle>("", Mode::Exact, Range::U32, words.len()).unwrap();
        let score = trial::scores(&test, &Vec::from_iter(words.chunks(6400))).remove(0).unwrap();
        assert_eq!(score.ln_evidence() < -90.0, score.value > 0.0);
        score.value
    }

    #[test]
    fn names_the_period_of_one_bit_after_a_tail() {
        let good = trial::good_words(32, 4_000_000);
        assert_eq!(period_of(&good), 0.0);
        for (bit, inversion, period) in [(1, 0, 1_234_567), (1 << 31, 1 << 31, 1 << 20)] {
            let mut words = good.clone();
            (1_500_000..words.len())
                .for_each(|n| words[n] = words[n] & !bit | (words[n - period] & bit ^ inversion));
            assert_eq!(period_of(&words), period as f64);
        }
    }

    #[test]
    fn memory_is_bounded_and_the_period_still_shows() {
        // Every second group of 64 bits has a landmark.
        let groups = trial::good_words(64, 100_000).into_iter().flat_map(|word| [word, 1 << 40]);
        let mut search = CycleSearch::default();
        groups.cycle().take(210_000).for_each(|bits| search.push(bits));
        assert!(search.landmarks.len() <= MOST_LANDMARKS && search.rarity > 3);
        assert_eq!(search.period, Some(200_000 * 64));
    }
}
