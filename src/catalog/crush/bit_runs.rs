use crate::catalog::{Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::pearson::Pearson;
use crate::math::{PValue, Tails, binomial, gamma, normal};
use crate::platform::simd::kernel;
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Are the runs of zeros and of ones as long as they should be?
    ///
    /// Finds: bits that tend to repeat or to alternate, and long runs that are suppressed, as by a
    /// physical source's coupling or its health test.
    ///
    /// Statistic: the test reads until `runs` runs of ones have begun, and then to the end of that
    /// word. Pearson's X² is computed for the lengths of the runs of zeros, and for those of ones;
    /// `lengths` is the larger of the two. `bits` is the number of bits up to the start of the last
    /// run.
    ///
    /// Null: the lengths are geometric, and `bits` is negative binomial. `reference` mode prints
    /// TestU01's p-values. TestU01 sums X² over both kinds of run, divides each term by 1 − p,
    /// where p is the probability of its length, and takes twice the true variance for `bits`.
    /// Verdicts use the true distributions.
    ///
    /// Restrictions: at least 100 runs, or 1,000 in `exact` mode. The block must be 4 standard
    /// deviations longer than these runs need on average. If it still ends too soon, the p-value is
    /// the probability of that.
    ///
    /// Source: L'Ecuyer and Simard (2007).
    pub struct BitRuns {
        runs: u64,
        n: u64,
        word_bits: u64,
        mode: Mode,
    }
}

/// A longer run counts as one of this length.
const LONGEST: usize = 64;

pub struct RunTally {
    /// For zeros and ones, how many of the runs within a word have more than each length.
    longer_than: [[u64; LONGEST]; 2],
    /// How many of the other runs have each length, from 0.
    by_length: [[u64; LONGEST + 1]; 2],
    /// The latest bit, which is 0 at the start, and the length of its run so far.
    latest: u64,
    open: u64,
    read: u64,
    rises: u64,
    /// The bits up to the first one of the last run.
    end: Option<u64>,
}

impl Default for RunTally {
    fn default() -> Self {
        let (longer_than, by_length) = ([[0; LONGEST]; 2], [[0; LONGEST + 1]; 2]);
        Self { longer_than, by_length, latest: 0, open: 0, read: 0, rises: 0, end: None }
    }
}

impl Test for BitRuns {
    const NAME: &str = "bit-runs";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Patterns, "the runs of equal bits");
    const PARAMS: &[Param] = &[Param::optional(
        "runs",
        "the runs of ones to count; by default a fifth of the block's bits",
    )];
    const STOPS_EARLY: bool = true;
    type Input = Bits;
    type State = RunTally;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let least = if setup.is_exact() { 1000 } else { 100 };
        let given = setup.optional_within("runs", 100..=1 << 50)?;
        let runs = given.unwrap_or((setup.len / 5).max(least));
        setup.require_for_exact("runs", runs.min(least) as u32, least as u32)?;
        setup.require_len(4 * runs + 4 * (4 * runs).isqrt())?;
        Ok(Self { runs, n: setup.len, word_bits: setup.items_per_word, mode: setup.mode })
    }

    fn feed(&self, tally: &mut RunTally, bits: &Bits) {
        let mut at = 64 * count_words(&bits.words()[..bits.len() / 64], self.runs, tally);
        while at < bits.len() && self.taken(tally).is_none() {
            tally.take_bit(bits.field(at, 1), self.runs);
            at += 1;
        }
    }

    fn finish(&self, tally: &mut RunTally) -> Vec<Outcome> {
        vec![self.of_lengths(tally), self.of_bits(tally)]
    }

    fn taken(&self, tally: &RunTally) -> Option<u64> {
        tally.end.map(|end| end.next_multiple_of(self.word_bits)).filter(|&end| end == tally.read)
    }

    fn statistics(&self) -> Vec<String> {
        vec!["lengths".into(), "bits".into()]
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed: it is the error of the expansion of X², for two samples.
        Some(Approximation::off_by(0.003, "the distribution of X² is an expansion"))
    }
}

impl BitRuns {
    fn of_lengths(&self, tally: &RunTally) -> Outcome {
        let classes = 1 + (self.runs / 10).ilog2() as usize;
        let masses = Vec::from_iter(
            (1..=classes).map(|length| 1.0 / (1u64 << length.min(classes - 1)) as f64),
        );
        let counts = [0, 1].map(|bit| tally.lengths(bit, classes));
        let tested = |counts: &Vec<u64>| {
            Some(Pearson::without_table(counts.iter().sum(), masses.clone())?.tails(counts))
        };
        let [Some(zeros), Some(ones)] = counts.each_ref().map(tested) else {
            return Outcome::left_out("there are too few runs");
        };
        let ((value, tails), kind) = if ones.1.ln_at_least() < zeros.1.ln_at_least() {
            (ones, "ones")
        } else {
            (zeros, "zeros")
        };
        let outcome = Outcome::new(value, tails.of_largest(2));
        if self.mode == Mode::Exact {
            return outcome.with_note(format!("the runs of {kind} fit worse"));
        }
        let term = |(&count, mass): (&u64, &f64)| {
            let excess = count as f64 - self.runs as f64 * mass;
            excess * excess / (self.runs as f64 * mass * (1.0 - mass))
        };
        let sum = counts.iter().flat_map(|counts| counts.iter().zip(&masses)).map(term).sum();
        let p = gamma::chi_square(sum, 2.0 * (classes - 1) as f64);
        outcome
            .shown_as(sum)
            .printed_as(p)
            .with_note("the p-value is TestU01's, whose X² is a little too large")
    }

    fn of_bits(&self, tally: &RunTally) -> Outcome {
        // Each bit changes with probability ½, and the last run begins with this change.
        let changes = 2 * self.runs - 1;
        let Some(end) = tally.end else {
            let made = 2 * tally.rises - tally.latest;
            let ln_p = binomial::tails(made, self.n, 0.5).ln_at_most();
            let note =
                format!("the block ended after {} of {} runs of ones", tally.rises, self.runs);
            return Outcome::new(self.n as f64, PValue::from_ln_p(ln_p)).with_note(note);
        };
        let more_than = |bits: u64| {
            let tails = binomial::tails(changes, bits, 0.5);
            PValue { ln_p: tails.ln_below, ln_q: tails.ln_at_least() }
        };
        let tails = Tails::between(more_than(end - 1), more_than(end));
        if self.mode == Mode::Exact {
            return Outcome::new(end as f64, tails).two_sided();
        }
        let z = (tally.read as f64 - 4.0 * self.runs as f64) / (8.0 * self.runs as f64).sqrt();
        Outcome::new(z, tails.two_sided())
            .printed_as(normal::upper(z))
            .with_note("the p-value is TestU01's, whose variance is twice too large")
    }
}

impl RunTally {
    /// The finished runs of `bit` by length from 1, with the last of the `classes` open.
    fn lengths(&self, bit: usize, classes: usize) -> Vec<u64> {
        let at_least = |length: usize| {
            self.longer_than[bit][length - 1] + self.by_length[bit][length..].iter().sum::<u64>()
        };
        let longer = |length: usize| if length < classes { at_least(length + 1) } else { 0 };
        (1..=classes).map(|length| at_least(length) - longer(length)).collect()
    }

    #[inline(always)]
    fn close_run(&mut self, further: u64) {
        self.by_length[self.latest as usize][(self.open + further).min(LONGEST as u64) as usize] +=
            1;
    }

    fn take_bit(&mut self, bit: u64, runs: u64) {
        if bit != self.latest {
            self.close_run(0);
            (self.latest, self.open, self.rises) = (bit, 0, self.rises + bit);
        }
        (self.open, self.read) = (self.open + 1, self.read + 1);
        self.end = self.end.or((self.rises == runs).then_some(self.read));
    }
}

kernel! {
    /// Takes words as long as the last run cannot begin in them, and returns how many.
    fn count_words(words: &[u64], runs: u64, tally: &mut RunTally) -> usize {
        for (index, &word) in words.iter().enumerate() {
            if tally.rises + 32 >= runs {
                return index;
            }
            let starts = word ^ (word >> 1 | tally.latest << 63);
            tally.read += 64;
            if starts == 0 {
                tally.open += 64;
                continue;
            }
            tally.close_run(starts.leading_zeros().into());
            // The word's last run stays open.
            let (mut this_far, [zeros, ones]) = (starts & (starts - 1), &mut tally.longer_than);
            for (length, (zeros, ones)) in zeros.iter_mut().zip(ones).enumerate() {
                // Most words need this many rounds, and a fixed number is easier to predict.
                if length >= 8 && this_far == 0 {
                    break;
                }
                *zeros += u64::from((this_far & !word).count_ones());
                *ones += u64::from((this_far & word).count_ones());
                this_far = this_far >> 1 & !starts;
            }
            (tally.latest, tally.open) = (word & 1, u64::from(starts.trailing_zeros()) + 1);
            tally.rises += u64::from((starts & word).count_ones());
        }
        words.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::trial;
    use crate::stream::Range;
    use crate::testing::words;

    #[test]
    fn the_lengths_and_the_end_are_the_plain_ones() {
        let ones = [words(3000, 1), vec![0; 200], words(3000, 1)].concat();
        let test =
            trial::build::<BitRuns>("runs=1000", Mode::Exact, Range::BIT, ones.len()).unwrap();
        let mut tally = RunTally::default();
        ones.chunks(333)
            .for_each(|chunk| test.feed(&mut tally, &chunk.iter().map(|&bit| bit == 1).collect()));
        let (mut plain, mut end) = ([[0; 7]; 2], 1);
        for run in ones.chunk_by(u64::eq) {
            if run[0] == 1 && plain[1].iter().sum::<u64>() == 999 {
                break;
            }
            plain[run[0] as usize][run.len().min(7) - 1] += 1;
            end += run.len() as u64;
        }
        assert_eq!([0, 1].map(|bit| tally.lengths(bit, 7)), plain);
        assert_eq!(test.taken(&tally), Some(end));
    }
}
