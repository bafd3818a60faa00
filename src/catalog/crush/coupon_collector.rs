use super::field::digit_bits;
use crate::catalog::classes::Classes;
use crate::catalog::{Approximation, Outcome, Setup, Test, Unfit, explained};
use crate::math::occupancy::Occupancy;
use crate::spec::Param;
use crate::stream::simd::kernel;

explained! {
    /// Does it take as long as it should to see every digit?
    ///
    /// Finds: digits that come round too evenly or stay away too long, as in the low bits of an
    /// LCG. That shows in dice, cards and any draw from a small set.
    ///
    /// Statistic: the top bits of a word give a digit below d. A segment ends when it holds every
    /// digit, or is given up after `longest` words. Pearson's X² compares the lengths of the first
    /// `segments` segments, pooled so that each class expects 10.
    ///
    /// Null: multinomial with the exact probabilities; the χ² distribution in `reference` mode.
    ///
    /// Restrictions: a block of `segments`·`longest` words, which no source can exhaust, and two
    /// classes that expect 10 segments each.
    ///
    /// Source: Greenwood (1955); Knuth, The Art of Computer Programming, vol. 2, §3.3.2 E.
    pub struct CouponCollector {
        shift: u32,
        /// A bit for each digit.
        all: u64,
        longest: usize,
        segments: u64,
        classes: Classes,
    }
}

#[derive(Default)]
pub struct Album {
    /// The last count is that of the segments given up.
    by_length: Vec<u64>,
    /// The segments still to be counted.
    left: u64,
    /// The digits and the length of the segment under way.
    seen: u64,
    length: usize,
}

impl Test for CouponCollector {
    const NAME: &str = "coupon-collector";
    const ABOUT: &str = Self::DOC;
    const PARAMS: &[Param] = &[
        Param::with_default("d", "16", "the values of a digit, a power of two up to 64"),
        Param::with_default("longest", "61", "the words after which a segment is given up"),
        Param::optional(
            "segments",
            "the segments to count; by default as many as a block surely holds",
        ),
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = Album;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let bits = digit_bits(setup, 6)?;
        let d = 1 << bits;
        let longest: usize = setup.args.within("longest", d..=4096)?;
        let segments = setup.args.optional("segments")?.unwrap_or(setup.len / longest as u64);
        setup.require_len(segments.saturating_mul(longest as u64))?;

        let (mut occupancy, mut masses) = (Occupancy::new(d), vec![0.0]);
        for _ in 0..longest {
            masses.push(occupancy.masses[d - 1] / d as f64);
            occupancy.draw();
        }
        masses.push(occupancy.masses[..d].iter().sum());
        let classes = Classes::of_neighbours(setup, segments, "segments", &masses)?;
        let (shift, all) = (setup.range.width() - bits, u64::MAX >> (64 - d));
        Ok(Self { shift, all, longest, segments, classes })
    }

    fn reset(&self, album: &mut Album) {
        *album =
            Album { by_length: self.classes.no_counts(), left: self.segments, ..Album::default() };
    }

    fn feed(&self, album: &mut Album, words: &[u64]) {
        collect(self, words, album);
    }

    fn finish(&self, album: &mut Album) -> Vec<Outcome> {
        vec![self.classes.outcome(&album.by_length)]
    }

    fn approximation(&self) -> Option<Approximation> {
        self.classes.approximation()
    }
}

kernel! {
    fn collect(test: &CouponCollector, words: &[u64], album: &mut Album) {
        let CouponCollector { shift, all, longest, .. } = *test;
        let (mut rest, mut seen, mut length) = (words, album.seen, album.length);
        while album.left > 0 && !rest.is_empty() {
            let window = &rest[..rest.len().min(longest - length)];
            let completes = |word: &u64| {
                seen |= 1 << (word >> shift);
                seen == all
            };
            let taken = window.iter().position(completes).map_or(window.len(), |last| last + 1);
            (rest, length) = (&rest[taken..], length + taken);
            if seen == all || length == longest {
                album.by_length[length + usize::from(seen != all)] += 1;
                (album.left, seen, length) = (album.left - 1, 0, 0);
            }
        }
        (album.seen, album.length) = (seen, length);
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
        let mut album = Album::default();
        test.reset(&mut album);
        words.chunks(47).for_each(|chunk| test.feed(&mut album, chunk));
        assert_eq!(album.by_length, plain);
    }

    #[test]
    fn a_constant_stream_fails_and_a_short_block_is_skipped() {
        assert!(score(&sized("").unwrap(), &vec![0; 30_000]).ln_evidence() < -100.0);
        assert!(matches!(sized("segments=500"), Err(Unfit::Skip(_))));
    }
}
