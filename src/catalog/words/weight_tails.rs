use super::push_joined;
use crate::catalog::clue::CountSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial;
use crate::math::rare_events::{self, EventCount};
use crate::math::real::exp;
use crate::platform::simd::wide_kernel;
use crate::spec::{Param, human};
use serde::{Deserialize, Serialize};

explained! {
    /// Are words of nearly all zeros or ones, and nearly equal words, as rare as they should be?
    ///
    /// Finds: a mixing function that sometimes fails to spread a small change, so that two outputs
    /// differ in few bits; and a multiplication that favours special values. Such events are too
    /// rare to change a mean, but they matter to hashing and to simulations of rare events.
    ///
    /// Statistic: for each lag in `lags`, the test finds the number of ones in the XOR of two words
    /// that far apart; lag 0 means the word itself. Only very low and very high numbers are kept,
    /// which together have a probability of at most 1/1,024. The test counts how often each occurs,
    /// and the value is the least probable count.
    ///
    /// Null: each count is exactly binomial, and the counts are taken as independent.
    ///
    /// Restrictions: words of 12 bits or more, and at least 1,024 more words than the longest lag.
    ///
    /// Source: Biham and Shamir (1991) on differentials; Biham and Chen (2004) on near-collisions.
    pub struct WeightTails {
        lags: Vec<usize>,
        /// Two outputs make one word.
        joins: bool,
        words: u64,
        width: u32,
        /// A word with so many ones or fewer, or as few zeros, is rare.
        few: u32,
    }
}

const RARE: f64 = 1.0 / 1024.0;
const LONGEST_LAG: usize = 1 << 16;
/// The words that are searched at once for a rare one.
const GROUP: usize = 32;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct RareWeights {
    /// For each lag, by the number of ones.
    counts: Vec<Vec<u64>>,
    /// The latest words, at least as many as the longest lag.
    recent: Vec<u64>,
}

impl Test for WeightTails {
    const NAME: &str = "weight-tails";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of bits in which two outputs differ");
    const PARAMS: &[Param] = &[
        Param::with_default("lags", "0", "the distances, such as [1, 2, 4], each up to 2^16"),
        Param::with_default("join", "false", "join outputs of up to 32 bits in pairs"),
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = RareWeights;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let mut lags: Vec<usize> = setup.param("lags")?;
        lags.sort_unstable();
        lags.dedup();
        let longest = lags.last().filter(|&&lag| lag <= LONGEST_LAG && lags.len() <= 64);
        let longest =
            *longest.ok_or_else(|| Unfit::bad_param("lags", "give 1 to 64 lags of up to 2^16"))?;
        let joins = setup.param::<bool>("join")? && setup.range.width() <= 32;
        setup.require_width(12)?;
        setup.require_len((longest as u64 + 1024) << u32::from(joins))?;
        let width = setup.range.width() << u32::from(joins);
        let is_rare = |few: &u32| {
            2.0 * exp(binomial::tails((*few).into(), width.into(), 0.5).ln_at_most()) <= RARE
        };
        let few = (0..width).take_while(is_rare).last().unwrap_or(0);
        Ok(Self { lags, joins, words: setup.len >> u32::from(joins), width, few })
    }

    fn reset(&self, state: &mut RareWeights) {
        *state = RareWeights { counts: vec![vec![0; 65]; self.lags.len()], recent: Vec::new() };
    }

    fn feed(&self, RareWeights { counts, recent }: &mut RareWeights, outputs: &[u64]) {
        let longest = self.lags[self.lags.len() - 1];
        if longest == 0 && !self.joins {
            return count_rare(outputs, None, self.width, self.few, &mut counts[0]);
        }
        if recent.len() > 2 * longest {
            recent.drain(..recent.len() - longest);
        }
        let known = recent.len();
        if self.joins {
            push_joined(outputs, self.width / 2, recent);
        } else {
            recent.extend_from_slice(outputs);
        }
        for (&lag, counts) in self.lags.iter().zip(counts).filter(|(lag, _)| **lag < recent.len()) {
            let first = known.max(lag);
            let earlier = (lag > 0).then(|| &recent[first - lag..recent.len() - lag]);
            count_rare(&recent[first..], earlier, self.width, self.few, counts);
        }
    }

    fn finish(&self, state: &mut RareWeights) -> Vec<Outcome> {
        let weights = (0..=self.few).chain(self.width - self.few..=self.width);
        let of_lag = |at: usize| weights.clone().map(move |ones| (at, ones));
        let cells: Vec<(usize, u32)> = (0..self.lags.len()).flat_map(of_lag).collect();
        let count = |&(at, ones): &(usize, u32)| EventCount {
            seen: state.counts[at][ones as usize],
            trials: self.words - self.lags[at] as u64,
            probability: exp(binomial::ln_pmf(
                ones.min(self.width - ones).into(),
                self.width.into(),
                0.5,
            )),
        };
        let counts: Vec<EventCount> = cells.iter().map(count).collect();
        let (place, tails) = rare_events::most_surprising(&counts);
        let ((at, ones), count, width) = (cells[place], counts[place], self.width);
        let found = match self.lags[at] {
            0 => format!("{} with {ones} of {width} bits set", human::counted(count.seen, "word")),
            lag => format!(
                "{} at lag {lag} with {ones} of {width} bits different",
                human::counted(count.seen, "pair")
            ),
        };
        let note = format!("{found}, against {} expected", human::approximately(count.expected()));
        let what = || match self.lags[at] {
            0 => format!("words with {ones} of {width} bits set"),
            lag => format!("pairs of words, {lag} apart, that differ in {ones} of {width} bits"),
        };
        vec![
            Outcome::new(count.seen as f64, tails)
                .with_note(note)
                .with_clue(|| CountSeen::rare(count.seen, count.expected(), what())),
        ]
    }

    fn granule(&self) -> u64 {
        1 + u64::from(self.joins)
    }

    fn memory(&self) -> u64 {
        32 * self.lags[self.lags.len() - 1] as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed: two counts are correlated by less than the share of rare words.
        Some(Approximation::off_by(RARE, "the counts are not fully independent"))
    }

    fn traits(&self, _: usize) -> Traits {
        let of_words = Traits::new(Family::Uneven, "the numbers of ones in a word");
        if self.lags == [0] { of_words } else { Self::TRAITS }
    }
}

wide_kernel! {
    /// Counts the rare weights of `words`, or of their XOR with `earlier`.
    fn count_rare(words: &[u64], earlier: Option<&[u64]>, width: u32, few: u32, counts: &mut [u64]) {
        let usual = u64::from(width - 2 * few - 1);
        let is_rare = |word: u64| u64::from(word.count_ones()).wrapping_sub(u64::from(few) + 1) >= usual;
        let mut count = |words: &[u64], earlier: &[u64]| {
            let rare = words.iter().zip(earlier).map(|(a, b)| a ^ b).filter(|&word| is_rare(word));
            rare.for_each(|word| counts[word.count_ones() as usize] += 1);
        };
        let (groups, rest) = words.as_chunks::<GROUP>();
        let (earlier_groups, earlier_rest) = earlier.map_or((&[][..], &[0; GROUP][..]), <[u64]>::as_chunks);
        for (index, group) in groups.iter().enumerate() {
            let before: &[u64; GROUP] = earlier_groups.get(index).unwrap_or(&[0; GROUP]);
            let mut has_rare = false;
            for place in 0..GROUP {
                has_rare |= is_rare(group[place] ^ before[place]);
            }
            if has_rare {
                count(group, before);
            }
        }
        count(rest, earlier_rest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn the_counts_are_the_plain_ones_however_the_block_is_fed() {
        let words = trial::good_words(12, 50_000);
        let test = trial::build::<WeightTails>(
            "lags=[0,3,700]",
            Mode::Exact,
            Range::of_bits(12).unwrap(),
            50_000,
        )
        .unwrap();
        let mut state = RareWeights::default();
        test.reset(&mut state);
        words.chunks(333).for_each(|chunk| test.feed(&mut state, chunk));
        for (lag, counts) in [0, 3, 700].into_iter().zip(&state.counts) {
            let xors =
                (lag..words.len()).map(|n| words[n] ^ if lag > 0 { words[n - lag] } else { 0 });
            let plain =
                [0, 0xfff].map(|rare| xors.clone().filter(|&xor| xor == rare).count() as u64);
            assert_eq!(
                ([counts[0], counts[12]], counts.iter().sum::<u64>()),
                (plain, plain[0] + plain[1])
            );
        }
    }

    #[test]
    fn five_near_repeats_in_a_hundred_thousand_words_show() {
        let mut words = trial::good_words(32, 100_000);
        for n in (1000..6000).step_by(1000) {
            (words[n], words[n + 1]) = (words[n - 8] ^ 0x104, words[n - 7] ^ 1);
        }
        let test = trial::build::<WeightTails>(
            "lags=[1,2,4],join=true",
            Mode::Exact,
            Range::U32,
            words.len(),
        );
        let score = trial::score(&test.unwrap(), &words);
        assert!(score.ln_evidence() < -80.0);
        assert!(score.note.unwrap().starts_with("5 pairs at lag 4 with 3 of 64 bits different"));
    }
}
