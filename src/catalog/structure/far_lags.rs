use crate::catalog::{Approximation, Outcome, Setup, Test, Unfit, explained};
use crate::math::binomial::imbalance_tails;
use crate::math::normal;
use crate::spec::Param;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

explained! {
    /// Are outputs related at distances that are large powers of two?
    ///
    /// Finds: generators whose low bits never depend on their high ones, such as congruential ones
    /// mod 2^k and their nonlinear kin, even behind a rotation or a shuffle. Parallel streams that
    /// start such a distance apart are related too.
    ///
    /// Statistic: for each power of two L from `window` on, a window of words is kept at 0, L, 2L and
    /// 3L. `low-bits` is the largest imbalance of an XOR of low bits from the first two, three or four
    /// of these. `sums` is the largest correlation between the first two, of the words' numbers of
    /// ones, or of their lowest bits summed over 64 words. Both are in standard deviations.
    ///
    /// Null: the largest of binomial imbalances, and of normal variables, taken as independent.
    ///
    /// Restrictions: at least 2·`window` words of 8 bits or more.
    ///
    /// Source: De Matteis and Pagnutti (1988) on long-range correlations; Klimov and Shamir (2002) on
    /// T-functions.
    pub struct FarLags {
        window: u64,
        width: u32,
    }
}

/// The low bits that the windows of one XOR search give together.
const SEARCHED_BITS: usize = 12;
const SUMMED_WORDS: usize = 64;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct KeptWindows {
    position: u64,
    /// By their start, counted in windows. Of each word, its lowest byte and its number of ones.
    by_start: BTreeMap<u64, Vec<[u8; 2]>>,
}

impl Test for FarLags {
    const NAME: &str = "far-lags";
    const ABOUT: &str = Self::DOC;
    const PARAMS: &[Param] = &[Param::with_default(
        "window",
        "2^18",
        "the words compared at each lag: a power of two from 2^12 to 2^22",
    )];
    const WORDS: bool = true;
    type Input = [u64];
    type State = KeptWindows;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let window: u64 = setup.args.within("window", 1 << 12..=1 << 22)?;
        if !window.is_power_of_two() {
            return Err(Unfit::bad_param("window", "must be a power of two"));
        }
        setup.require_width(8)?;
        setup.require_len(2 * window)?;
        Ok(Self { window, width: setup.range.width() })
    }

    fn feed(&self, kept: &mut KeptWindows, mut words: &[u64]) {
        while !words.is_empty() {
            let (start, done) = (kept.position / self.window, kept.position % self.window);
            let (now, later) = words.split_at(words.len().min((self.window - done) as usize));
            if start == 0 || start >> start.trailing_zeros() <= 3 {
                let digests = now.iter().map(|&word| [word as u8, word.count_ones() as u8]);
                kept.by_start.entry(start).or_default().extend(digests);
            }
            (words, kept.position) = (later, kept.position + now.len() as u64);
        }
    }

    fn finish(&self, kept: &mut KeptWindows) -> Vec<Outcome> {
        let whole = |start| kept.by_start.get(&start).filter(|it| it.len() as u64 == self.window);
        let (mut imbalances, mut correlations, mut xors) = (Vec::new(), Vec::new(), 0);
        for step in (0..50).map(|power| 1 << power).take_while(|&step| whole(step).is_some()) {
            let windows: Vec<&[[u8; 2]]> =
                (0..4).map_while(|index| Some(&whole(index * step)?[..])).collect();
            let power = (step * self.window).ilog2();
            for count in 2..=windows.len() {
                let (largest, searched) = largest_imbalance(&windows[..count]);
                imbalances.push((
                    largest,
                    format!("strongest among {count} words that are 2^{power} apart"),
                ));
                xors += searched;
            }
            let centred_ones = |word: &[[u8; 2]]| 2 * i64::from(word[0][1]) - i64::from(self.width);
            let low_bits =
                |words: &[[u8; 2]]| words.iter().map(|word| 2 * i64::from(word[0] & 1) - 1).sum();
            correlations.extend([
                (
                    correlation(&windows, 1, self.width.into(), centred_ones),
                    "the numbers of ones",
                    power,
                ),
                (
                    correlation(&windows, SUMMED_WORDS, SUMMED_WORDS as f64, low_bits),
                    "sums of the lowest bit",
                    power,
                ),
            ]);
        }
        let (imbalance, note) = imbalances.into_iter().max_by_key(|it| it.0).unwrap_or_default();
        let tails = imbalance_tails((self.window + imbalance) / 2, self.window).of_largest(xors);
        let of_bits =
            Outcome::new(imbalance as f64 / (self.window as f64).sqrt(), tails).with_note(note);

        let null = |z: f64| normal::two_sided(z).least_of(correlations.len() as u64);
        let strongest = correlations.iter().max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let (z, what, power) = strongest.copied().unwrap_or_default();
        // A sum moves in steps of 4 and has a deviation of at least 8·√window, so a largest one
        // of 0 is rare but no proof.
        let step = 0.5 / (self.window as f64).sqrt();
        let of_sums = Outcome::textbook(z, null(z), null(z.abs() + step));
        vec![of_bits, of_sums.with_note(format!("strongest in {what}, at lag 2^{power}"))]
    }

    fn statistics(&self) -> Vec<String> {
        vec!["low-bits".into(), "sums".into()]
    }

    fn memory(&self) -> u64 {
        // Two windows for each power of two that a run can reach.
        2 * self.window * 2 * u64::from(44 - self.window.ilog2())
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed: the first term is the order of the summed bits' kurtosis.
        let error = 4.0 / self.window as f64 + 1e-3;
        Some(Approximation::off_by(error, "the normal distribution is a limit"))
    }
}

/// The largest |zeros − ones| of an XOR that takes low bits from every window, and how many such
/// XORs there are.
fn largest_imbalance(windows: &[&[[u8; 2]]]) -> (u64, u64) {
    let bits = SEARCHED_BITS / windows.len();
    let mask = (1 << bits) - 1;
    let mut sums = vec![0i32; 1 << SEARCHED_BITS];
    for place in 0..windows[0].len() {
        sums[windows.iter().fold(0, |cell, it| cell << bits | usize::from(it[place][0]) & mask)] +=
            1;
    }
    // The Walsh–Hadamard transform.
    for half in (0..SEARCHED_BITS).map(|bit| 1 << bit) {
        for block in sums.chunks_exact_mut(2 * half) {
            let (clear, set) = block.split_at_mut(half);
            clear.iter_mut().zip(set).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
        }
    }
    let takes_all = |xor: &usize| (0..windows.len()).all(|index| xor >> (index * bits) & mask != 0);
    let largest = (0..sums.len()).filter(takes_all).map(|xor| sums[xor].unsigned_abs()).max();
    (largest.unwrap_or(0).into(), (mask as u64).pow(windows.len() as u32))
}

/// Between the first two windows, of a `signal` that each `len` words give, with mean 0 and this
/// `variance`. It is in standard deviations, given the first window.
fn correlation(
    windows: &[&[[u8; 2]]],
    len: usize,
    variance: f64,
    signal: impl Fn(&[[u8; 2]]) -> i64,
) -> f64 {
    let [first, second] = [0, 1].map(|index| windows[index].chunks_exact(len).map(&signal));
    let (product, energy) =
        first.zip(second).fold((0, 0), |sums, (a, b)| (sums.0 + a * b, sums.1 + a * a));
    product as f64 / (energy.max(1) as f64 * variance).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, Score, trial};
    use crate::stream::Range;

    const LAG: usize = 1 << 15;

    /// The scores of good words, of which `LAG` from `start` on are changed.
    fn scores(start: usize, change: impl Fn(&[u64], usize) -> u64) -> Vec<Score> {
        let mut words = trial::good_words(32, 4 * LAG);
        (start..start + LAG).for_each(|n| words[n] = change(&words, n));
        let test = trial::build::<FarLags>("window=2^12", Mode::Exact, Range::U32, words.len());
        trial::scores(&test.unwrap(), &Vec::from_iter(words.chunks(999)))
            .into_iter()
            .flatten()
            .collect()
    }

    #[test]
    fn a_relation_among_four_low_bits_has_the_whole_window_as_its_imbalance() {
        let xor =
            |words: &[u64], n: usize| words[n - LAG] ^ words[n - 2 * LAG] >> 2 ^ words[n - 3 * LAG];
        let found = scores(3 * LAG, |words, n| words[n] & !1 | xor(words, n) & 1).remove(0);
        assert_eq!(
            (found.value, found.note.as_deref()),
            (64.0, Some("strongest among 4 words that are 2^15 apart"))
        );
    }

    #[test]
    fn a_rotation_and_a_shuffle_hide_no_echo() {
        let rotated =
            scores(LAG, |words, n| (words[n - LAG] as u32).rotate_left(words[n] as u32).into());
        assert_eq!(
            rotated[1].note.as_deref(),
            Some("strongest in the numbers of ones, at lag 2^15")
        );
        let shuffled = scores(LAG, |words, n| words[n] & !1 | words[(n - LAG) ^ 21] & 1);
        assert_eq!(
            shuffled[1].note.as_deref(),
            Some("strongest in sums of the lowest bit, at lag 2^15")
        );
        assert!(rotated[1].value > 50.0 && shuffled[1].value > 6.0);
    }
}
