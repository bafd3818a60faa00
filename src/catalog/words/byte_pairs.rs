use crate::catalog::clue::CountSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial;
use crate::platform::simd::wide_kernel;
use crate::spec::human;
use crate::stream::Bits;
use serde::{Deserialize, Serialize};

explained! {
    /// Do pairs of bytes repeat within a short distance as often as they should?
    ///
    /// Finds: generators that shuffle a table and read from it, such as RC4. While the table has
    /// hardly changed, it tends to give the same two bytes. The effect is faint, and matters to
    /// secrecy more than to simulations.
    ///
    /// Statistic: each 16-bit piece is compared with the pairs of bytes that start 2 to 33 bytes
    /// before it. The value is the number of matches.
    ///
    /// Null: binomial. The comparisons are pairwise independent, so the mean and variance are
    /// exact.
    ///
    /// Restrictions: at least 2^16 bits.
    ///
    /// Source: Mantin, Predicting and Distinguishing Attacks on RC4 Keystream Generator (2005).
    pub struct BytePairs {
        pieces: u64,
    }
}

/// The earlier pieces that a piece is compared with. As many pairs straddle two pieces.
const REACH: usize = 16;
/// The pieces that are compared at once. They stay in the fastest cache.
const BATCH: usize = 4096;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PairMatches {
    /// The last `REACH` + 1 pieces.
    recent: Vec<u16>,
    matches: u64,
    #[serde(skip)]
    straddling: Vec<u16>,
}

impl Test for BytePairs {
    const NAME: &str = "byte-pairs";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Repeats, "the repeats of a few bytes");
    type Input = Bits;
    type State = PairMatches;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        setup.require_len(1 << 16)?;
        Ok(Self { pieces: setup.len / 64 * 4 })
    }

    fn feed(&self, state: &mut PairMatches, bits: &Bits) {
        count_matches(&bits.words()[..bits.len() / 64], state);
    }

    fn finish(&self, &mut PairMatches { matches, .. }: &mut PairMatches) -> Vec<Outcome> {
        let trials = (self.pieces - REACH as u64 - 1) * 2 * REACH as u64;
        let (found, expected) = (human::counted(matches, "pair"), trials as f64 / 65_536.0);
        let note =
            format!("{found} came again, against {} expected", human::approximately(expected));
        let tails = binomial::tails(matches, trials, 1.0 / 65_536.0);
        vec![Outcome::new(matches as f64, tails).with_note(note).with_clue(|| {
            CountSeen::rare(matches, expected, "pairs of bytes that come again soon")
        })]
    }

    fn granule(&self) -> u64 {
        64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Derived as a bound: one match in 2,000 has a third equal pair in reach.
        Some(Approximation::off_by(5e-4, "three equal pairs give three matches"))
    }
}

wide_kernel! {
    fn count_matches(words: &[u64], state: &mut PairMatches) {
        let PairMatches { recent, matches, straddling } = state;
        let known = recent.len();
        recent.resize(known + 4 * words.len(), 0);
        for (pieces, word) in recent[known..].as_chunks_mut().0.iter_mut().zip(words) {
            *pieces = [48, 32, 16, 0].map(|shift| (word >> shift) as u16);
        }
        let Some(fresh) = recent.get(REACH + 1..) else { return };
        straddling.resize(recent.len() - 1, 0);
        for (pair, (first, second)) in straddling.iter_mut().zip(recent.iter().zip(&recent[1..])) {
            *pair = first << 8 | second >> 8;
        }
        for start in (0..fresh.len()).step_by(BATCH) {
            let batch = &fresh[start..fresh.len().min(start + BATCH)];
            for offset in start..start + REACH {
                let earlier = recent[offset + 1..].iter().zip(&straddling[offset..]);
                let found = batch.iter().zip(earlier).map(|(piece, (whole, pair))| u16::from(piece == whole).wrapping_add((piece == pair).into()));
                *matches += u64::from(found.fold(0, u16::wrapping_add));
            }
        }
        recent.drain(..recent.len() - REACH - 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn the_count_is_the_plain_one() {
        let bytes = trial::good_words(3, 1 << 13);
        let chunks = [&bytes[..8], &bytes[8..1000], &bytes[1000..]].map(|part| {
            let mut bits = Bits::default();
            bits.push_all(part, 8);
            bits
        });
        let matches =
            |n: usize| (2..=33).filter(|lag| bytes[n..][..2] == bytes[n - lag..][..2]).count();
        let plain: usize = (34..bytes.len()).step_by(2).map(matches).sum();
        let test = trial::build::<BytePairs>("", Mode::Exact, Range::BIT, 1 << 16).unwrap();
        let score = trial::scores(&test, &chunks.each_ref()).remove(0).unwrap();
        assert!(score.value == plain as f64 && score.ln_evidence() < -100.0);
    }
}
