use super::field::WordInterval;
use crate::catalog::classes::{Classes, LEAST_EXPECTED};
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::{PValue, binomial};
use crate::platform::simd::{for_each_chosen, wide_kernel};
use crate::spec::Param;

explained! {
    /// Are the gaps between outputs that fall into an interval as long as they should be?
    ///
    /// Finds: small values that cluster or avoid each other, as in lagged Fibonacci and
    /// subtract-with-borrow generators. That distorts simulations of rare events.
    ///
    /// Statistic: a visit is a word in the interval [`from`, `to`), and a gap is the number of
    /// words between two visits. Pearson's X² compares how often each length occurs in the first
    /// `gaps` gaps. The lengths that are expected fewer than 10 times share the last class.
    ///
    /// Null: the lengths are geometric, and their counts multinomial; `reference` mode uses the χ²
    /// distribution. If the block ends before the last gap does, the p-value is the binomial
    /// probability of so few visits, which is below 1e-15.
    ///
    /// Restrictions: the expected number of visits must exceed `gaps` by 8.5 standard deviations.
    /// At least two classes must expect 10 gaps each.
    ///
    /// Source: Knuth, The Art of Computer Programming, vol. 2, §3.3.2 C.
    pub struct Gap {
        interval: WordInterval,
        n: u64,
        gaps: u64,
        classes: Classes,
    }
}

/// By Chernoff's bound, visits fall short of their mean μ by this many √μ with a chance below 1e-15.
const MARGIN: f64 = 8.5;
const MOST_CLASSES: usize = 1 << 20;

#[derive(Default)]
pub struct Waits {
    by_length: Vec<u64>,
    /// The gaps still to be counted.
    left: u64,
    /// The length of the gap under way.
    open: u64,
    /// The words up to the end of the last gap that was counted.
    taken: u64,
}

impl Test for Gap {
    const NAME: &str = "gap";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the waits between visits to an interval");
    const PARAMS: &[Param] = &[
        WordInterval::FROM,
        WordInterval::TO,
        Param::optional("gaps", "the gaps to count; by default as many as safely fit in a block"),
    ];
    const WORDS: bool = true;
    const STOPS_EARLY: bool = true;
    type Input = [u64];
    type State = Waits;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let interval = WordInterval::new(setup)?;
        let p = interval.probability;
        let visits = setup.len as f64 * p;
        let gaps = setup.args.optional("gaps")?;
        let gaps: u64 = gaps.unwrap_or(((visits - MARGIN * visits.sqrt()) as u64).max(1));
        let root = MARGIN / 2.0 + (MARGIN * MARGIN / 4.0 + gaps as f64).sqrt();
        setup.require_len((root * root / p) as u64)?;

        let (mut masses, mut longer) = (Vec::new(), 1.0);
        while longer * p * gaps as f64 >= LEAST_EXPECTED && masses.len() < MOST_CLASSES {
            masses.push(longer * p);
            longer *= 1.0 - p;
        }
        masses.push(longer);
        let classes = Classes::of_neighbours(setup, gaps, "gaps", &masses)?;
        Ok(Self { interval, n: setup.len, gaps, classes })
    }

    fn reset(&self, waits: &mut Waits) {
        *waits = Waits { by_length: self.classes.no_counts(), left: self.gaps, ..Waits::default() };
    }

    fn feed(&self, waits: &mut Waits, words: &[u64]) {
        count_gaps(words, self.interval, waits);
    }

    fn finish(&self, waits: &mut Waits) -> Vec<Outcome> {
        if waits.left == 0 {
            return vec![self.classes.outcome(&waits.by_length)];
        }
        let visits = self.gaps - waits.left;
        let ln_p = binomial::tails(visits, self.n, self.interval.probability).ln_at_most();
        let note = format!("the block ended after {visits} of {} gaps", self.gaps);
        vec![Outcome::new(visits as f64, PValue::from_ln_p(ln_p)).with_note(note)]
    }

    fn taken(&self, waits: &Waits) -> Option<u64> {
        (waits.left == 0).then_some(waits.taken)
    }

    fn memory(&self) -> u64 {
        self.classes.memory()
    }

    fn of_sum(&self, _: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.classes.of_sum(sum, blocks))
    }

    fn approximation(&self) -> Option<Approximation> {
        self.classes.approximation()
    }
}

wide_kernel! {
    fn count_gaps(words: &[u64], interval: WordInterval, waits: &mut Waits) {
        let Waits { ref mut by_length, mut left, open, mut taken } = *waits;
        let (by_length, start) = (&mut by_length[..], taken + open + 1);
        for_each_chosen(words, |word| interval.contains(word), |place| {
            if left > 0 {
                let end = start.wrapping_add(place as u64);
                let length = end.wrapping_sub(taken + 1) as usize;
                by_length[length.min(by_length.len() - 1)] += 1;
                (left, taken) = (left - 1, end);
            }
        });
        (waits.left, waits.taken, waits.open) = (left, taken, start - 1 + words.len() as u64 - taken);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::Mode;
    use crate::catalog::trial::{build, score};
    use crate::stream::Range;
    use crate::testing::words;

    fn sized(args: &str, width: u32) -> Result<Gap, Unfit> {
        build(args, Mode::Exact, Range::of_bits(width).unwrap(), 20_000)
    }

    #[test]
    fn the_lengths_are_the_plain_ones() {
        let (test, words) = (sized("from=1/4,to=5/16", 8).unwrap(), words(20_000, 8));
        let (mut waits, mut plain) = (Waits::default(), test.classes.no_counts());
        let longest = plain.len() - 1;
        for gap in words.split(|word| (64..80).contains(word)).take(test.gaps as usize) {
            plain[gap.len().min(longest)] += 1;
        }
        test.reset(&mut waits);
        words.chunks(150).for_each(|chunk| test.feed(&mut waits, chunk));
        assert_eq!(waits.by_length, plain);
        let mut visits = words.iter().zip(1..).filter(|(word, _)| (64..80).contains(*word));
        assert_eq!(test.taken(&waits), visits.nth(test.gaps as usize - 1).map(|visit| visit.1));
    }

    #[test]
    fn a_constant_stream_fails_inside_and_outside_the_interval() {
        for word in [0, 255] {
            assert!(score(&sized("", 8).unwrap(), &vec![word; 20_000]).ln_evidence() < -1000.0);
        }
    }

    #[test]
    fn a_block_that_could_end_early_or_a_narrow_field_is_skipped() {
        assert!(matches!(sized("gaps=2400", 8), Err(Unfit::Skip(_))));
        assert!(matches!(sized("", 2), Err(Unfit::Skip(_))));
    }
}
