use crate::catalog::clue::CountSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::rare_events::{self, EventCount};
use crate::platform::simd::{for_each_chosen, wide_kernel};
use crate::spec::human;

explained! {
    /// Do very small, very large and very round values occur as often as they should?
    ///
    /// Finds: a modulus a little below the word's range, a clipped signal, and a favoured or
    /// missing zero. These spoil the far tails of every distribution that is drawn from the
    /// outputs.
    ///
    /// Statistic: the test counts the words that begin or end with a run of 10 or more zeros or
    /// ones. Each kind of run has its own count, such as "ends with exactly 12 zeros". The value is
    /// the least probable of these counts.
    ///
    /// Null: each count is exactly binomial, and the counts are taken as independent.
    ///
    /// Restrictions: at least 1,024 words of 20 bits or more.
    ///
    /// Source: the maximum-of-t and run tests of Knuth, The Art of Computer Programming, vol. 2,
    /// §3.3.2.
    pub struct Extremes {
        n: u64,
        width: u32,
    }
}

const SHORTEST_RUN: u32 = 10;
const RUN_KINDS: [&str; 4] = ["leading zeros", "leading ones", "trailing zeros", "trailing ones"];

impl Test for Extremes {
    const NAME: &str = "extremes";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Uneven, "very small, large or round values");
    const WORDS: bool = true;
    type Input = [u64];
    /// By the run's length, and then by its kind.
    type State = Vec<[u64; 4]>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        setup.require_width(2 * SHORTEST_RUN)?;
        setup.require_len(1024)?;
        Ok(Self { n: setup.len, width: setup.range.width() })
    }

    fn reset(&self, counts: &mut Self::State) {
        *counts = vec![[0; 4]; 65];
    }

    fn feed(&self, counts: &mut Self::State, words: &[u64]) {
        count_runs(words, self.width, counts);
    }

    fn finish(&self, counts: &mut Self::State) -> Vec<Outcome> {
        // A run that fills the word is both leading and trailing, and counts once.
        let kinds = |len| 0..if len < self.width { 4 } else { 2 };
        let lens = SHORTEST_RUN..=self.width;
        let cells: Vec<_> = lens.flat_map(|len| kinds(len).map(move |kind| (len, kind))).collect();
        let count = |&(len, kind): &(u32, usize)| EventCount {
            seen: counts[len as usize][kind],
            trials: self.n,
            probability: libm::exp2(-f64::from(self.width.min(len + 1))),
        };
        let counts: Vec<EventCount> = cells.iter().map(count).collect();
        let (place, tails) = rare_events::most_surprising(&counts);
        let ((len, kind), count) = (cells[place], counts[place]);
        let (found, expected) =
            (human::counted(count.seen, "word"), human::approximately(count.expected()));
        let note = format!("{found} with {len} {}, against {expected} expected", RUN_KINDS[kind]);
        let what = || format!("words with {len} {}", RUN_KINDS[kind]);
        vec![
            Outcome::new(count.seen as f64, tails)
                .with_note(note)
                .with_clue(|| CountSeen::rare(count.seen, count.expected(), what())),
        ]
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed: it is the share of words with a given kind of run.
        Some(Approximation::off_by(1e-3, "the counts are not fully independent"))
    }
}

wide_kernel! {
    fn count_runs(words: &[u64], width: u32, counts: &mut [[u64; 4]]) {
        // Adding 1 turns both all zeros and all ones into a number below 2.
        let is_level = |bits: u64| bits.wrapping_add(1) & ((1 << SHORTEST_RUN) - 2) == 0;
        let has_run = |word: u64| is_level(word) | is_level(word >> (width - SHORTEST_RUN));
        for_each_chosen(words, has_run, |place| {
            let (word, top) = (words[place], words[place] << (64 - width));
            let runs = [top.leading_zeros(), top.leading_ones(), word.trailing_zeros(), word.trailing_ones()];
            for (kind, len) in runs.into_iter().enumerate() {
                counts[len.min(width) as usize][kind] += 1;
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn the_counts_are_those_of_the_binary_digits() {
        let words: Vec<u64> =
            trial::good_words(20, 30_000).into_iter().chain([0, 0xfffff]).collect();
        let mut counts = vec![[0; 4]; 65];
        count_runs(&words, 20, &mut counts);
        let texts: Vec<String> = words.iter().map(|word| format!("{word:020b}")).collect();
        let rests: [fn(&str) -> &str; 4] = [
            |text| text.trim_start_matches('0'),
            |text| text.trim_start_matches('1'),
            |text| text.trim_end_matches('0'),
            |text| text.trim_end_matches('1'),
        ];
        for (len, counts) in counts.iter().enumerate().take(21).skip(10) {
            let plain = rests.map(|rest| {
                texts.iter().filter(|text| rest(text).len() == 20 - len).count() as u64
            });
            assert_eq!(*counts, plain, "{len}");
        }
    }

    #[test]
    fn a_modulus_just_below_the_range_shows() {
        let words: Vec<u64> =
            trial::good_words(63, 1 << 20).iter().map(|word| word % 4_294_000_000).collect();
        let test = trial::build::<Extremes>("", Mode::Exact, Range::U32, words.len()).unwrap();
        let score = trial::score(&test, &words);
        assert!(score.ln_evidence() < -50.0 && score.note.unwrap().contains("leading ones"));
    }
}
