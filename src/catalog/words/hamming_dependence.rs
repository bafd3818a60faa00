use super::weight_classes::{WeightClasses, lags_of, largest};
use crate::catalog::clue::SpikesSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::platform::simd::wide_kernel;
use crate::spec::Param;

explained! {
    /// Does a word's number of ones depend on those of the words before it?
    ///
    /// Finds: linear recurrences with few terms that a weak scrambler does not hide, as in xorshift
    /// with `+`. The flaw shows only in a great deal of data, and matters to long simulations that
    /// use single bits.
    ///
    /// Statistic: the largest correlation between a word's number of ones and a pattern in the k
    /// words before it, in standard deviations. Each earlier word is classed as having few, about
    /// half or many ones. A pattern is a product of one function of each word's class; there are
    /// 3^k, and they are orthonormal. The mean is first subtracted from the number of ones.
    ///
    /// Null: the largest of 3^k normal variables. They are sums of martingale differences, with
    /// variance exactly 1 and no correlation.
    ///
    /// Restrictions: words of 8 bits or more, and at least 1,024·2^k of them.
    ///
    /// Source: after Blackman and Vigna, A New Test for Hamming-Weight Dependencies (2022).
    pub struct HammingDependence {
        k: u32,
        n: u64,
        width: u32,
        classes: WeightClasses,
    }
}

const LONGEST_HISTORY: usize = 12;
/// The words whose classes are found at once.
const BATCH: usize = 256;
/// So many centred weights fit in an `i32`.
const MOST_UNSETTLED: usize = 1 << 24;

#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct Sums {
    /// By history, the newest word's class being the lowest base-3 digit.
    by_history: Vec<i64>,
    /// What the latest `unsettled` words add to those sums. Narrow sums stay in the fastest cache.
    recent: Vec<i32>,
    unsettled: usize,
    history: usize,
    /// The classes of the latest words, the newest last.
    classes: [u8; LONGEST_HISTORY],
    seen: u64,
}

impl Sums {
    fn settle(&mut self) {
        for (sum, recent) in self.by_history.iter_mut().zip(&mut self.recent) {
            *sum += i64::from(std::mem::take(recent));
        }
        self.unsettled = 0;
    }
}

impl Test for HammingDependence {
    const NAME: &str = "hamming-dependence";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of ones in neighbouring stretches");
    const PARAMS: &[Param] =
        &[Param::with_default("k", "8", "the number of earlier words, from 1 to 12")];
    const WORDS: bool = true;
    type Input = [u64];
    type State = Sums;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let (k, width): (u32, u32) =
            (setup.args.within("k", 1..=LONGEST_HISTORY as u32)?, setup.range.width());
        setup.require_width(8)?;
        setup.require_len(1024 << k)?;
        Ok(Self { k, n: setup.len, width, classes: WeightClasses::of_width(width) })
    }

    fn reset(&self, sums: &mut Sums) {
        let cells = 3usize.pow(self.k);
        *sums = Sums { by_history: vec![0; cells], recent: vec![0; cells], ..Sums::default() };
    }

    fn feed(&self, sums: &mut Sums, words: &[u64]) {
        let (warm_up, counted) =
            words.split_at((u64::from(self.k).saturating_sub(sums.seen) as usize).min(words.len()));
        accumulate(self, sums, warm_up);
        if !warm_up.is_empty() {
            sums.recent.fill(0);
        }
        for part in counted.chunks(MOST_UNSETTLED) {
            if sums.unsettled + part.len() > MOST_UNSETTLED {
                sums.settle();
            }
            accumulate(self, sums, part);
            sums.unsettled += part.len();
        }
        sums.seen += words.len() as u64;
    }

    fn finish(&self, sums: &mut Sums) -> Vec<Outcome> {
        sums.settle();
        let deviation = ((self.n - u64::from(self.k)) as f64 * f64::from(self.width)).sqrt();
        let mut scores: Vec<f64> =
            sums.by_history.iter().map(|&sum| sum as f64 / deviation).collect();
        self.classes.to_patterns(&mut scores);
        let (pattern, z, tails) = largest(&scores, 2.0 / deviation);
        let lags = lags_of(pattern, 3);
        let note = if lags.is_empty() {
            "strongest in the weight itself".into()
        } else {
            format!("strongest with the words {lags} before")
        };
        let finding = || match &*lags {
            "" => "the words have too many or too few ones".into(),
            lags => format!(
                "the number of ones in a word depends on those in the words {lags} before it"
            ),
        };
        vec![
            Outcome::new(z, tails)
                .with_note(note)
                .with_clue(|| SpikesSeen::new("pattern of earlier words", &scores, finding())),
        ]
    }

    fn memory(&self) -> u64 {
        20 * 3u64.pow(self.k)
    }

    fn approximation(&self) -> Option<Approximation> {
        // Fitted: 2^k/n is the order of the kurtosis, and the factor covers the calibration at k =
        // 1. The constant is assumed, as it is too small to measure.
        Some(Approximation::off_by(
            8.0 * f64::from(1u32 << self.k) / self.n as f64 + 5e-4,
            "the normal distribution is a limit",
        ))
    }
}

wide_kernel! {
    fn accumulate(test: &HammingDependence, sums: &mut Sums, words: &[u64]) {
        let (mut history, by_history) = (sums.history, &mut sums.recent[..]);
        let (by_weight, cells) = (test.classes, by_history.len() as i32);
        let (mut classes, mut centred, mut changes) = ([0; LONGEST_HISTORY + BATCH], [0i8; BATCH], [0i32; BATCH]);
        for batch in words.chunks(BATCH) {
            // Only the last loop has steps that wait for each other.
            classes[..LONGEST_HISTORY].copy_from_slice(&sums.classes);
            for ((word, class), centred) in batch.iter().zip(&mut classes[LONGEST_HISTORY..]).zip(&mut centred) {
                let ones = word.count_ones();
                *centred = ones.wrapping_mul(2).wrapping_sub(test.width) as i8;
                *class = by_weight.class(ones);
            }
            let oldest = &classes[LONGEST_HISTORY - test.k as usize..];
            for ((change, &newest), &oldest) in changes.iter_mut().zip(&classes[LONGEST_HISTORY..]).zip(oldest) {
                *change = i32::from(newest).wrapping_sub(cells.wrapping_mul(oldest.into()));
            }
            for (&centred, &change) in centred[..batch.len()].iter().zip(&changes) {
                by_history[history] = by_history[history].wrapping_add(centred.into());
                history = (3 * history).wrapping_add_signed(change as isize);
            }
            sums.classes.copy_from_slice(&classes[batch.len()..][..LONGEST_HISTORY]);
        }
        sums.history = history;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn the_sums_are_the_plain_ones() {
        let words = trial::good_words(8, 9000);
        let range = Range::of_bits(8).unwrap();
        let test = trial::build::<HammingDependence>("k=3", Mode::Exact, range, 9000).unwrap();
        let (mut sums, mut plain) = (Sums::default(), vec![0; 27]);
        test.reset(&mut sums);
        words.chunks(777).for_each(|chunk| test.feed(&mut sums, chunk));
        for window in words.windows(4) {
            let class = |word: &u64| word.count_ones().clamp(3, 5) as usize - 3;
            let history = window[..3].iter().fold(0, |history, word| 3 * history + class(word));
            plain[history] += 2 * i64::from(window[3].count_ones()) - 8;
        }
        sums.settle();
        assert_eq!(sums.by_history, plain);
    }

    #[test]
    fn a_sum_may_pass_32_bits() {
        let (words, n) = (vec![u64::MAX; 1 << 12], 1 << 26);
        let test = trial::build::<HammingDependence>("k=1", Mode::Exact, Range::U64, n).unwrap();
        let mut sums = Sums::default();
        test.reset(&mut sums);
        (0..n / words.len()).for_each(|_| test.feed(&mut sums, &words));
        sums.settle();
        assert_eq!(sums.by_history, [0, 0, 64 * (n as i64 - 1)]);
    }

    #[test]
    fn names_the_lag_of_a_planted_dependence() {
        let mut words = trial::good_words(64, 1 << 16);
        // Reversed, the copied byte has the same weight and no bit in common.
        (3..words.len()).for_each(|index| {
            words[index] = words[index] << 8 | words[index - 3].reverse_bits() & 0xff
        });
        let test =
            trial::build::<HammingDependence>("k=4", Mode::Exact, Range::U64, words.len()).unwrap();
        let score = trial::score(&test, &words);
        assert!(score.ln_evidence() < -100.0);
        assert_eq!(score.note.as_deref(), Some("strongest with the words 3 before"));
    }
}
