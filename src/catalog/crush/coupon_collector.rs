use super::field::digit_bits;
use super::segment_lengths::{LengthCounts, SEGMENTS, SegmentLengths};
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::occupancy::Occupancy;
use crate::platform::simd::kernel;
use crate::spec::Param;

explained! {
    /// Does it take as long as it should to see every digit?
    ///
    /// Finds: digits that return too regularly or are missing for too long, as in the low bits of
    /// an LCG. That shows in dice, cards and any draw from a small set.
    ///
    /// Statistic: the top bits of a word give a digit below d. A segment ends when every digit has
    /// occurred in it, or is cut off after `longest` words. Pearson's X² compares how often each
    /// length occurs in the first `segments` segments. Lengths are pooled until each class expects
    /// 10 segments.
    ///
    /// Null: multinomial with the exact probabilities; the χ² distribution in `reference` mode. If
    /// the block ends before the last segment does, the p-value is Hoeffding's bound on the
    /// probability of that.
    ///
    /// Restrictions: the block must be so long that this probability is below 1e-15. At least two
    /// classes must expect 10 segments each.
    ///
    /// Source: Greenwood (1955); Knuth, The Art of Computer Programming, vol. 2, §3.3.2 E.
    pub struct CouponCollector {
        shift: u32,
        /// A bit for each digit.
        all: u64,
        lengths: SegmentLengths,
    }
}

impl Test for CouponCollector {
    const NAME: &str = "coupon-collector";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the waits until every digit has come");
    const PARAMS: &[Param] = &[
        Param::with_default("d", "16", "the number of possible digits, a power of two up to 64"),
        Param::with_default("longest", "61", "the most words in a segment"),
        SEGMENTS,
    ];
    const WORDS: bool = true;
    const STOPS_EARLY: bool = true;
    type Input = [u64];
    /// The counts, and the digits of the segment under way.
    type State = (LengthCounts, u64);

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let bits = digit_bits(setup, 6)?;
        let d = 1 << bits;
        let longest: usize = setup.args.within("longest", d..=4096)?;
        let (mut occupancy, mut masses) = (Occupancy::new(d), vec![0.0]);
        for _ in 0..longest {
            masses.push(occupancy.masses[d - 1] / d as f64);
            occupancy.draw();
        }
        masses.push(occupancy.masses[..d].iter().sum());
        let (shift, all) = (setup.range.width() - bits, u64::MAX >> (64 - d));
        Ok(Self { shift, all, lengths: SegmentLengths::new(setup, &masses)? })
    }

    fn reset(&self, state: &mut Self::State) {
        *state = (self.lengths.no_counts(), 0);
    }

    fn feed(&self, (counts, progress): &mut Self::State, items: &Self::Input) {
        collect(self, items, counts, progress);
    }

    fn finish(&self, (counts, _): &mut Self::State) -> Vec<Outcome> {
        vec![self.lengths.outcome(counts)]
    }

    fn taken(&self, (counts, _): &Self::State) -> Option<u64> {
        counts.taken()
    }

    fn of_sum(&self, _: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.lengths.classes.of_sum(sum, blocks))
    }

    fn approximation(&self) -> Option<Approximation> {
        self.lengths.classes.approximation()
    }
}

kernel! {
    fn collect(test: &CouponCollector, words: &[u64], counts: &mut LengthCounts, seen: &mut u64) {
        let CouponCollector { shift, all, .. } = *test;
        test.lengths.count(words, counts, seen, |seen, word| {
            *seen |= 1 << (word >> shift);
            *seen == all
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::Mode;
    use crate::catalog::trial::{build, score};
    use crate::stream::Range;
    use crate::testing::words;
    use std::collections::HashSet;

    fn sized(args: &str) -> Result<CouponCollector, Unfit> {
        build(args, Mode::Exact, Range::U32, 30_000)
    }

    #[test]
    fn the_lengths_are_the_plain_ones() {
        let (test, words) = (sized("d=8,longest=30").unwrap(), words(30_000, 32));
        let (mut digits, mut plain) = (words.iter().map(|word| word >> 29), vec![0; 32]);
        for _ in 0..1000 {
            let mut seen = HashSet::new();
            let length = (1..=30).find(|_| seen.insert(digits.next()) && seen.len() == 8);
            plain[length.unwrap_or(31)] += 1;
        }
        let mut album = Default::default();
        test.reset(&mut album);
        words.chunks(47).for_each(|chunk| test.feed(&mut album, chunk));
        assert_eq!(album.0.by_length, plain);
        assert_eq!(test.taken(&album), Some(30_000 - digits.count() as u64));
    }

    #[test]
    fn a_constant_stream_fails_and_a_short_block_is_skipped() {
        assert!(score(&sized("").unwrap(), &vec![0; 30_000]).ln_evidence() < -100.0);
        assert!(matches!(sized("segments=520"), Err(Unfit::Skip(_))));
    }
}
