use crate::catalog::clue::CountSeen;
use crate::catalog::words::subtract_neighbours;
use crate::catalog::{
    Approximation, Family, Outcome, Setup, Sight, Test, Traits, Unfit, explained,
};
use crate::math::binomial;
use crate::platform::simd::{for_each_prepared, prefetch, wide_kernel};
use crate::spec::Param;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

explained! {
    /// Does the start of the stream repeat later, even in small part, at any distance?
    ///
    /// Finds: a combined generator whose main part has run through its period, while a counter or
    /// another weak part keeps the outputs from repeating. The test names the distance. With the
    /// default window, it is enough that one in 5,000 differences between neighbours repeats. A
    /// simulation that runs so long reuses its randomness.
    ///
    /// Statistic: the test takes the differences of neighbouring words, in their lowest 32 bits. Of
    /// the first `window` differences, it keeps up to 2^16 of the smallest. When a later difference
    /// equals a kept one, that is a match at the distance between the two. The value is the largest
    /// number of matches at one distance.
    ///
    /// Null: the largest of many binomial counts, one for each distance, which are taken as
    /// independent.
    ///
    /// Restrictions: at least 3·`window` words of 30 bits or more. The distances searched are from
    /// `window` to the block's length minus `window`.
    ///
    /// Source: Kasiski (1863), who found a cipher's period by the distances between repeats.
    pub struct Echo {
        n: u64,
        window: u64,
        width: u32,
    }
}

const PLACE_BITS: u32 = 16;
/// The most distances that have votes and can still get more. A good source has 2^12 at most.
const MOST_OPEN: usize = 1 << 14;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct EchoVotes {
    /// By the difference's lowest bits: the difference, and its position plus 1. An empty place has 0.
    kept: Vec<[u32; 2]>,
    position: u64,
    previous: u64,
    open: BTreeMap<u64, u64>,
    /// The most votes for a distance that can get no more, and that distance.
    best: (u64, u64),
    #[serde(skip)]
    differences: Vec<u64>,
}

impl EchoVotes {
    #[inline(always)]
    fn visit(&mut self, difference: u32, position: u64, window: u64) {
        let place = &mut self.kept[difference as usize % (1 << PLACE_BITS)];
        if position < window {
            *place = [difference, position as u32 + 1];
        } else if place[0] == difference && place[1] != 0 {
            let distance = position + 1 - u64::from(place[1]);
            self.close(position - window);
            if distance >= window
                && (self.open.len() < MOST_OPEN || self.open.contains_key(&distance))
            {
                *self.open.entry(distance).or_default() += 1;
            }
        }
    }

    /// Ends the vote for distances up to `longest`.
    fn close(&mut self, longest: u64) {
        while let Some(entry) = self.open.first_entry().filter(|entry| *entry.key() <= longest) {
            let (distance, votes) = entry.remove_entry();
            if votes > self.best.0 {
                self.best = (votes, distance);
            }
        }
    }
}

impl Test for Echo {
    const NAME: &str = "echo";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Repeats, "the repeats").seeing(Sight::Period);
    const PARAMS: &[Param] = &[Param::with_default(
        "window",
        "2^24",
        "the number of words that count as the start, from 2^10 to 2^26",
    )];
    const WORDS: bool = true;
    type Input = [u64];
    type State = EchoVotes;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let window: u64 = setup.args.within("window", 1 << 10..=1 << 26)?;
        setup.require_width(30)?;
        setup.require_len(3 * window)?;
        Ok(Self { n: setup.len, window, width: setup.range.width().min(32) })
    }

    fn reset(&self, votes: &mut EchoVotes) {
        *votes = EchoVotes { kept: vec![[0; 2]; 1 << PLACE_BITS], ..EchoVotes::default() };
    }

    fn feed(&self, votes: &mut EchoVotes, words: &[u64]) {
        search(self, words, votes);
    }

    fn finish(&self, votes: &mut EchoVotes) -> Vec<Outcome> {
        votes.close(self.n - self.window);
        let kept = votes.kept.iter().filter(|place| place[1] != 0).count() as u64;
        if kept == 0 {
            return vec![Outcome::left_out("no difference at the start was small enough to keep")];
        }
        let (most, distance) = votes.best;
        let tails = binomial::tails(most, kept, libm::exp2(-f64::from(self.width)));
        let outcome = Outcome::new(most as f64, tails.of_largest(self.n - 2 * self.window + 1));
        let note = format!("{most} of {kept} differences come back after {distance} words");
        let clue = || {
            let what = format!("of {kept} early differences that come back after {distance} words");
            CountSeen::rare(most, kept as f64 * libm::exp2(-f64::from(self.width)), what)
        };
        vec![if most > 1 { outcome.with_note(note).with_clue(clue) } else { outcome }]
    }

    fn memory(&self) -> u64 {
        (8 << PLACE_BITS) + 32 * MOST_OPEN as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Derived: two distances depend on each other only in that a word has one vote.
        let error = libm::exp2(f64::from(PLACE_BITS) - f64::from(self.width));
        Some(Approximation::off_by(error, "the counts are not fully independent"))
    }
}

wide_kernel! {
    fn search(test: &Echo, words: &[u64], votes: &mut EchoVotes) {
        // Only small differences are kept, about as many as there are places.
        let largest = u64::MAX >> (64 - test.width) >> test.window.ilog2().saturating_sub(PLACE_BITS);
        let mut differences = std::mem::take(&mut votes.differences);
        let kept = votes.kept.as_ptr();
        let prepare = |difference| prefetch(kept.wrapping_add(difference as usize % (1 << PLACE_BITS)));
        for batch in words.chunks(1024) {
            subtract_neighbours(batch, test.width, &mut votes.previous, &mut differences);
            for_each_prepared(&differences, |difference| difference <= largest, prepare, #[inline(always)] |place| {
                votes.visit(differences[place] as u32, votes.position + place as u64, test.window);
            });
            votes.position += batch.len() as u64;
        }
        votes.differences = differences;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, Score, trial};
    use crate::stream::Range;

    const WINDOW: usize = 1 << 17;

    /// Of good words, in which one pair in 1,000 comes back after `distance` with a constant added.
    fn score(distance: Option<usize>) -> Score {
        let mut words = trial::good_words(64, 4 * WINDOW);
        if let Some(distance) = distance {
            for n in (distance..words.len()).filter(|n| n % 1000 < 2) {
                words[n] = words[n - distance].wrapping_add(0x9e37_79b9);
            }
        }
        let test = trial::build::<Echo>("window=2^17", Mode::Exact, Range::U64, words.len());
        trial::scores(&test.unwrap(), &Vec::from_iter(words.chunks(999))).remove(0).unwrap()
    }

    #[test]
    fn names_the_distance_from_the_first_to_the_last() {
        assert!(score(None).ln_evidence() > -5.0);
        for distance in [WINDOW, 234_567, 3 * WINDOW] {
            let score = score(Some(distance));
            assert!(score.ln_evidence() < -100.0);
            assert!(score.note.unwrap().ends_with(&format!("after {distance} words")));
        }
        assert!(score(Some(3 * WINDOW + 1)).ln_evidence() > -5.0);
    }

    #[test]
    fn a_counter_keeps_the_memory_bounded() {
        let test = trial::build::<Echo>("window=2^16", Mode::Exact, Range::U32, 1 << 18).unwrap();
        let mut votes = EchoVotes::default();
        test.reset(&mut votes);
        test.feed(&mut votes, &Vec::from_iter(0..1 << 18));
        assert!((1..=MOST_OPEN).contains(&votes.open.len()));
    }
}
