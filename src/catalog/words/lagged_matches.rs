use crate::catalog::cells::CellDistribution;
use crate::catalog::clue::CountSeen;
use crate::catalog::split_counts::SplitCounts;
use crate::catalog::{Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial;
use crate::platform::simd::{marked, wide_kernel};
use crate::spec::Param;
use crate::spec::human::grouped;
use crate::stream::Bits;
use serde::{Deserialize, Serialize};

explained! {
    /// Is there a lag at which 16-bit pieces are equal too often?
    ///
    /// Finds: a counter behind a weak hash, which nearly repeats at some lags, and buffers that
    /// leak old values. The test names the lag. `word-gap` pools thousands of lags, and so needs
    /// far more data for such a flaw. It makes repeats more likely in a simulation.
    ///
    /// Statistic: the bits are cut into pieces of 16. For each lag, the test counts the pieces that
    /// equal the one so many places before. `most` is the largest count, and `all` is Pearson's
    /// X² of all the counts.
    ///
    /// Null: each count is exactly binomial. They are pairwise independent, and are taken as fully
    /// independent. Given their sum, they are then multinomial.
    ///
    /// Restrictions: at least 2^22 bits.
    ///
    /// Source: Friedman, The Index of Coincidence (1922).
    pub struct LaggedMatches {
        lags: u16,
        trials: u64,
        mode: Mode,
    }
}

const VALUES: usize = 1 << 16;
/// A piece counts at no more lags than this, so that a stuck source is not slow. Chance gives more
/// to one piece in 10^19.
const MOST_MATCHES: usize = 16;
/// A count is told of if it is so many standard deviations off.
const CLEAR_EXCESS: f64 = 6.0;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct MatchCounts {
    /// Each value's latest position, mod 2^32. The first piece's position is `VALUES`.
    latest: Vec<u32>,
    /// By position mod 2^16: the distance back to an equal piece, or `u16::MAX` if that is further.
    gaps: Vec<u16>,
    position: u64,
    by_lag: SplitCounts,
}

impl Test for LaggedMatches {
    const NAME: &str = "lagged-matches";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Repeats, "the repeats of short pieces at fixed lags")
            .naming_cells(|place, _, _| format!("the lag {}", grouped(place as u64 + 1)));
    const PARAMS: &[Param] =
        &[Param::with_default("lags", "2^13", "the highest lag, from 256 to 2^15")];
    type Input = Bits;
    type State = MatchCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let lags: u32 = setup.args.within("lags", 256..=1 << 15)?;
        setup.require_len(1 << 22)?;
        Ok(Self {
            lags: lags as u16,
            trials: setup.len / 64 * 4 - u64::from(lags),
            mode: setup.mode,
        })
    }

    fn reset(&self, counts: &mut MatchCounts) {
        *counts = MatchCounts {
            latest: vec![0; VALUES],
            gaps: vec![0; VALUES],
            position: VALUES as u64,
            by_lag: SplitCounts::new(usize::from(self.lags) + 1),
        };
    }

    fn feed(&self, counts: &mut MatchCounts, bits: &Bits) {
        count_matches(&bits.words()[..bits.len() / 64], self.lags, counts);
    }

    fn finish(&self, counts: &mut MatchCounts) -> Vec<Outcome> {
        let totals = &counts.by_lag.totals()[1..];
        let all = CellDistribution::outcome_once(
            self.mode,
            totals,
            vec![1.0 / totals.len() as f64; totals.len()],
        );
        // Of equal counts the last is chosen, which is then the shortest lag.
        let by_lag = totals.iter().copied().enumerate().rev();
        let (place, most) = by_lag.max_by_key(|&(_, count)| count).unwrap_or_default();
        let (chance, lag) = (1.0 / VALUES as f64, grouped(place as u64 + 1));
        let (sum, lags) = (totals.iter().sum::<u64>(), f64::from(self.lags));
        let expected = self.trials as f64 * chance;
        let excess = |count: u64, mean: f64| (count as f64 - mean) / mean.sqrt();
        // If all lags have too many matches or too few, the one with the most tells nothing.
        let of_all_lags = (excess(sum, lags * expected).abs() > CLEAR_EXCESS).then(|| {
            let what = format!(
                "equal pieces of 16 bits, up to {} pieces apart",
                grouped(self.lags.into())
            );
            CountSeen::rare(sum, lags * expected, what)
        });
        let of_one_lag =
            (excess(most, expected.max(sum as f64 / lags)) > CLEAR_EXCESS).then(|| {
                CountSeen::rare(
                    most,
                    expected,
                    format!("equal pieces of 16 bits, {lag} pieces apart"),
                )
            });
        let tails = binomial::tails(most, self.trials, chance).of_largest(self.lags.into());
        let most = Outcome::new(most as f64, tails).with_note(format!("most at lag {lag}"));
        match of_one_lag.or(of_all_lags) {
            Some(seen) => [most, all].map(|it| it.with_clue(|| seen.clone())).into(),
            None => vec![most, all],
        }
    }

    fn statistics(&self) -> Vec<String> {
        vec!["most".into(), "all".into()]
    }

    fn granule(&self) -> u64 {
        64
    }

    fn memory(&self) -> u64 {
        6 * VALUES as u64 + SplitCounts::BYTES_PER_CELL * u64::from(self.lags)
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed, as it is too small to measure.
        Some(Approximation::off_by(1e-3, "the counts are not fully independent"))
    }
}

wide_kernel! {
    fn count_matches(words: &[u64], lags: u16, counts: &mut MatchCounts) {
        let (latest, gaps) = (&mut counts.latest[..VALUES], &mut counts.gaps[..VALUES]);
        let (mut add, mut position) = (counts.by_lag.adder(), counts.position);
        for batch in words.chunks(16) {
            let (start, mut new_gaps) = (position, [u16::MAX; 64]);
            for (word, new_gaps) in batch.iter().zip(new_gaps.as_chunks_mut::<4>().0) {
                for (shift, gap) in [48, 32, 16, 0].into_iter().zip(new_gaps) {
                    let earlier = std::mem::replace(&mut latest[usize::from((word >> shift) as u16)], position as u32);
                    *gap = (position as u32).wrapping_sub(earlier).min(u16::MAX.into()) as u16;
                    gaps[usize::from(position as u16)] = *gap;
                    position = position.wrapping_add(1);
                }
            }
            // The first pieces have too few before them.
            let early = (VALUES as u64 + u64::from(lags)).saturating_sub(start).min(64);
            let mut near = 0;
            for (place, &gap) in new_gaps.iter().enumerate() {
                near |= u64::from(gap <= lags) << place;
            }
            for place in marked(near & u64::MAX.unbounded_shl(early as u32)) {
                let (own, mut lag) = ((start as u16).wrapping_add(place as u16), new_gaps[place % 64]);
                for _ in 0..MOST_MATCHES {
                    add(lag.into());
                    lag = lag.saturating_add(gaps[usize::from(own.wrapping_sub(lag))]);
                    if lag > lags {
                        break;
                    }
                }
            }
        }
        counts.position = position;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    fn in_chunks(pieces: &[u64]) -> [Bits; 2] {
        [&pieces[..1000], &pieces[1000..]].map(|part| {
            let mut bits = Bits::default();
            bits.push_all(part, 16);
            bits
        })
    }

    #[test]
    fn the_counts_are_the_plain_ones() {
        let (pieces, lags) = (trial::good_words(8, 1 << 18), 300);
        let test = trial::build::<LaggedMatches>("lags=300", Mode::Exact, Range::BIT, 1 << 22);
        let (test, mut counts) = (test.unwrap(), MatchCounts::default());
        test.reset(&mut counts);
        in_chunks(&pieces).iter().for_each(|bits| test.feed(&mut counts, bits));
        let plain = |lag| (lags..pieces.len()).filter(|&n| pieces[n] == pieces[n - lag]).count();
        let plain = Vec::from_iter((1..=lags).map(|lag| plain(lag) as u64));
        assert_eq!(counts.by_lag.totals()[1..], plain);
    }

    #[test]
    fn names_a_lag_at_which_one_piece_in_5000_is_copied() {
        let mut pieces = trial::good_words(16, 1 << 18);
        (31_000..pieces.len()).step_by(5000).for_each(|n| pieces[n] = pieces[n - 31_000]);
        let test = trial::build::<LaggedMatches>("lags=2^15", Mode::Exact, Range::BIT, 1 << 22);
        let [first, second] = in_chunks(&pieces);
        let score = trial::scores(&test.unwrap(), &[&first, &second]).remove(0).unwrap();
        assert!(score.ln_evidence() < -50.0);
        assert_eq!(&*score.note.unwrap(), "most at lag 31,000");
    }
}
