use crate::catalog::clue::CountSeen;
use crate::catalog::{
    Approximation, Family, Outcome, Setup, Sight, Test, Traits, Unfit, explained,
};
use crate::math::binomial::imbalance_tails;
use crate::math::gf2::{long_rank, walsh};
use crate::math::real::ln;
use crate::math::{Tails, normal};
use crate::spec::Param;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::f64::consts::LN_2;

explained! {
    /// Are outputs related at distances that are large powers of two?
    ///
    /// Finds: generators whose low bits never depend on their high ones, such as congruential
    /// generators mod 2^k and similar nonlinear ones, even if a rotation, a shuffle or XORs
    /// scramble the output. Parallel streams that start such a distance apart are related too.
    ///
    /// Statistic: for each power of two L ≥ `window`, the test compares the windows of words that
    /// start at 0, L, 2L and 3L. `low-bits` XORs low bits of the words at the same position in the
    /// first two, three or four windows, and is the largest imbalance of ones and zeros. `sums` is
    /// the largest correlation between the first two windows, either of the words' numbers of ones,
    /// or of their lowest bits summed over 64 words. Both are in standard deviations. `rank` looks
    /// for XORs of any bits from the windows that stay constant over 384 positions. It is the
    /// number of linearly independent ones, at the worst L.
    ///
    /// Null: the largest of many binomial imbalances for `low-bits`, and of many normal variables
    /// for `sums`, all taken as independent. For `rank`, a bound that comes from the ranks of
    /// random matrices.
    ///
    /// Restrictions: at least 2·`window` words of 8 bits or more.
    ///
    /// Source: De Matteis and Pagnutti (1988) on long-range correlations; Klimov and Shamir (2002)
    /// on T-functions.
    pub struct FarLags {
        window: u64,
        width: u32,
    }
}

/// The low bits that the windows of one XOR search give together.
const SEARCHED_BITS: usize = 12;
const SUMMED_WORDS: usize = 64;
/// So many words of each window are kept whole.
const RANKED_WORDS: usize = 384;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct KeptWindows {
    position: u64,
    /// By their start, counted in windows. Of each word, its lowest byte and its number of ones.
    by_start: BTreeMap<u64, Vec<[u8; 2]>>,
    first_words: BTreeMap<u64, Vec<u64>>,
}

impl Test for FarLags {
    const NAME: &str = "far-lags";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the correlations between outputs that lie far apart");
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
                let first = kept.first_words.entry(start).or_default();
                first.extend(now.iter().take(RANKED_WORDS - first.len()));
            }
            (words, kept.position) = (later, kept.position + now.len() as u64);
        }
    }

    fn finish(&self, kept: &mut KeptWindows) -> Vec<Outcome> {
        let whole = |start| kept.by_start.get(&start).filter(|it| it.len() as u64 == self.window);
        let (mut imbalances, mut correlations, mut xors) = (Vec::new(), Vec::new(), 0);
        let mut relations = Vec::new();
        for step in (0..50).map(|power| 1 << power).take_while(|&step| whole(step).is_some()) {
            let windows: Vec<&[[u8; 2]]> =
                (0..4).map_while(|index| Some(&whole(index * step)?[..])).collect();
            let power = (step * self.window).ilog2();
            let first_words =
                (0..windows.len() as u64).map(|index| &kept.first_words[&(index * step)][..]);
            relations.push((constant_xors(&Vec::from_iter(first_words), self.width), power));
            for count in 2..=windows.len() {
                let (largest, searched) = largest_imbalance(&windows[..count]);
                imbalances.push((largest, format!("{count} words that are 2^{power} apart")));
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
        let (imbalance, words) = imbalances.into_iter().max_by_key(|it| it.0).unwrap_or_default();
        let tails = imbalance_tails((self.window + imbalance) / 2, self.window).of_largest(xors);
        let of_bits = Outcome::new(imbalance as f64 / (self.window as f64).sqrt(), tails)
            .with_note(format!("strongest among {words}"))
            .with_clue(|| {
                let what = format!("equal values of an XOR of the low bits of {words}");
                CountSeen::heads((self.window + imbalance) / 2, self.window, what)
            });

        let null = |z: f64| normal::two_sided(z).least_of(correlations.len() as u64);
        let strongest = correlations.iter().max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let (z, what, power) = strongest.copied().unwrap_or_default();
        // A sum moves in steps of 4 and has a deviation of at least 8·√window, so a largest one
        // of 0 is rare but no proof.
        let step = 0.5 / (self.window as f64).sqrt();
        let of_sums = Outcome::textbook(z, null(z), null(z.abs() + step));
        vec![
            of_bits,
            of_sums.with_note(format!("strongest in {what}, at lag 2^{power}")),
            rank_outcome(&relations, self.width),
        ]
    }

    fn statistics(&self) -> Vec<String> {
        vec!["low-bits".into(), "sums".into(), "rank".into()]
    }

    fn memory(&self) -> u64 {
        // Two windows for each power of two that a run can reach.
        (2 * self.window + 8 * RANKED_WORDS as u64) * 2 * u64::from(44 - self.window.ilog2())
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed: the first term is the order of the summed bits' kurtosis.
        let error = 4.0 / self.window as f64 + 1e-3;
        Some(Approximation::off_by(error, "the normal distribution is a limit"))
    }

    fn traits(&self, statistic: usize) -> Traits {
        let of_rank = Traits::new(Family::Linear, "the XORs of bits that lie far apart");
        [Self::TRAITS, Self::TRAITS, of_rank.seeing(Sight::RecurrenceMod2)][statistic]
    }
}

/// The largest |zeros − ones| of an XOR that takes low bits from every window, and how many such
/// XORs there are.
fn largest_imbalance(windows: &[&[[u8; 2]]]) -> (u64, u64) {
    let bits = SEARCHED_BITS / windows.len();
    let mask = (1 << bits) - 1;
    let mut sums = vec![0; 1 << SEARCHED_BITS];
    for place in 0..windows[0].len() {
        sums[windows.iter().fold(0, |cell, it| cell << bits | usize::from(it[place][0]) & mask)] +=
            1;
    }
    walsh::imbalances(&mut sums);
    let takes_all = |xor: &usize| (0..windows.len()).all(|index| xor >> (index * bits) & mask != 0);
    let largest = (0..sums.len()).filter(takes_all).map(|xor| sums[xor].unsigned_abs()).max();
    (largest.unwrap_or(0), (mask as u64).pow(windows.len() as u32))
}

/// How many independent XORs of bits, from the words at one place in each window, are constant.
fn constant_xors(windows: &[&[u64]], width: u32) -> usize {
    let changes = |place: usize| windows.iter().map(move |words| words[place] ^ words[0]);
    let mut matrix: Vec<u64> = (1..RANKED_WORDS).flat_map(changes).collect();
    windows.len() * width as usize - long_rank::of(&mut matrix, windows.len())
}

/// From the constant XORs at each lag, and the lag's logarithm.
fn rank_outcome(relations: &[(usize, u32)], width: u32) -> Outcome {
    let (most, power) = relations.iter().rev().copied().max_by_key(|it| it.0).unwrap_or_default();
    // Of c columns, fewer than 2·2^(dc) spaces have d dimensions, and r rows keep each with 2^(−dr).
    let spare_rows = RANKED_WORDS - 1 - 4 * width as usize;
    let ln_bound = ln(2.0 * relations.len() as f64) - (most.max(1) * spare_rows) as f64 * LN_2;
    let outcome = Outcome::new(most as f64, Tails::of_rare_event(most > 0, ln_bound));
    if most == 0 {
        return outcome;
    }
    outcome.with_note(format!(
        "an XOR of bits is constant, within a word or among words 2^{power} apart"
    ))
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
    fn a_relation_among_many_bits_lowers_the_rank() {
        let parity = |word: u64| u64::from((word & 0x9e37_79b8).count_ones() % 2);
        let xor = |words: &[u64], n: usize| 1 ^ parity(words[n] ^ words[n - 2 * LAG] >> 1);
        let found = scores(3 * LAG, |words, n| words[n] & !1 | xor(words, n));
        assert!(found[2].value == 1.0 && found[2].ln_evidence() < -100.0);
        assert!(found[2].note.as_deref().unwrap().contains("2^15 apart"));
        assert!(found[0].ln_evidence() > -10.0 && scores(0, |words, n| words[n])[2].value == 0.0);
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
