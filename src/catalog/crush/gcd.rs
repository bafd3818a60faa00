use crate::catalog::classes::{Classes, LEAST_EXPECTED};
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::{PValue, binomial};
use crate::platform::simd::wide_kernel;
use crate::spec::Param;
use std::f64::consts::PI;

explained! {
    /// Do pairs of words have common divisors as often as they should?
    ///
    /// Finds: arithmetic relations between neighbours, such as the alternating parity of an LCG
    /// with a power-of-two modulus. They matter wherever outputs are reduced by a modulus.
    ///
    /// Statistic: the words are cut into pairs, and at most the top 32 bits of each are used. A
    /// pair that holds a 0 is skipped. Pearson's X² compares how often each greatest common divisor
    /// occurs in the first `pairs` pairs. The divisors that are expected fewer than 10 times share
    /// the last class.
    ///
    /// Null: multinomial, where the divisor j has the probability 6/(πj)²; the χ² distribution in
    /// `reference` mode. If the block ends before enough pairs are found, the p-value is the
    /// binomial probability of so many zeros, which is below 1e-15.
    ///
    /// Restrictions: at least 100 pairs of words of 8 bits or more. The probabilities are exact
    /// only in the limit of wide words, so words of s bits allow at most about 2^(4s/3) pairs.
    ///
    /// Source: Marsaglia and Tsang (2002).
    pub struct Gcd {
        shift: u32,
        pairs: u64,
        all_pairs: u64,
        chance_of_zero: f64,
        classes: Classes,
        /// By how much X² grows because the words are finite.
        misfit: f64,
    }
}

const COPRIME: f64 = 6.0 / (PI * PI);
const LANES: usize = 32;

#[derive(Default)]
pub struct Divisors {
    counts: Vec<u64>,
    /// The pairs still to be counted.
    left: u64,
    taken: u64,
    /// A word whose partner is in the next chunk.
    single: Option<u64>,
    waiting: [Vec<f64>; 2],
}

impl Test for Gcd {
    const NAME: &str = "gcd";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the common divisors of successive outputs");
    const PARAMS: &[Param] = &[Param::optional(
        "pairs",
        "the pairs to count; by default as many as safely fit in a block",
    )];
    const WORDS: bool = true;
    const STOPS_EARLY: bool = true;
    type Input = [u64];
    type State = Divisors;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let given = setup.optional_within("pairs", 100..=1 << 40)?;
        setup.require_width(8)?;
        let width = setup.range.width().min(32);
        let size = (1u64 << width) as f64;
        let chance_of_zero = (2.0 - 1.0 / size) / size;
        // By Bernstein's bound, more pairs than this hold a 0 with a chance below 1e-15.
        let spare = |pairs: u64| {
            let mean = 1.01 * pairs as f64 * chance_of_zero;
            (mean + 8.5 * mean.sqrt()) as u64 + 30
        };
        let all_pairs = setup.len / 2;
        let pairs = given.unwrap_or(all_pairs.saturating_sub(spare(all_pairs)).max(100));
        setup.require_len(2 * (pairs + spare(pairs)))?;
        let common = (pairs as f64 * COPRIME / LEAST_EXPECTED).sqrt() as u32;
        // Derived: the probability of the divisor j is off by a share of about j/size.
        let misfit = pairs as f64 * f64::from(common) / (size * size);
        if misfit > 1.0 {
            return Err(Unfit::skip(format!(
                "needs fewer pairs, or words of more than {width} bits"
            )));
        }
        let mut masses: Vec<f64> = (1..=common).map(f64::from).map(|j| COPRIME / (j * j)).collect();
        masses.push(1.0 - masses.iter().sum::<f64>());
        let classes = Classes::of_neighbours(setup, pairs, "pairs", &masses)?;
        let (shift, misfit) = (setup.range.width() - width, misfit / f64::from(common).sqrt());
        Ok(Self { shift, pairs, all_pairs, chance_of_zero, classes, misfit })
    }

    fn reset(&self, divisors: &mut Divisors) {
        *divisors =
            Divisors { counts: self.classes.no_counts(), left: self.pairs, ..Divisors::default() };
    }

    fn feed(&self, divisors: &mut Divisors, words: &[u64]) {
        let Divisors { counts, left, taken, single, waiting: [firsts, seconds] } = divisors;
        let Some((&word, others)) = words.split_first() else { return };
        let (joined, words) =
            single.take().map_or((None, words), |before| (Some([before, word]), others));
        let (pairs, rest) = words.as_chunks::<2>();
        *single = rest.first().copied();
        for pair in joined.iter().chain(pairs) {
            if *left == firsts.len() as u64 {
                break;
            }
            let [first, second] = pair.map(|word| (word >> self.shift) as u32);
            *taken += 2;
            if first != 0 && second != 0 {
                firsts.push(first.into());
                seconds.push(second.into());
            }
        }
        *left -= firsts.len() as u64;
        count_divisors(firsts, seconds, counts);
        firsts.clear();
        seconds.clear();
    }

    fn finish(&self, divisors: &mut Divisors) -> Vec<Outcome> {
        if divisors.left == 0 {
            return vec![self.classes.outcome(&divisors.counts)];
        }
        let zeros = self.all_pairs - (self.pairs - divisors.left);
        let ln_p = binomial::tails(zeros, self.all_pairs, self.chance_of_zero).ln_at_least();
        let note = format!("{zeros} of {} pairs hold a 0", self.all_pairs);
        vec![Outcome::new(zeros as f64, PValue::from_ln_p(ln_p)).with_note(note)]
    }

    fn taken(&self, divisors: &Divisors) -> Option<u64> {
        (divisors.left == 0).then_some(divisors.taken)
    }

    fn of_sum(&self, _: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.classes.of_sum(sum, blocks))
    }

    fn memory(&self) -> u64 {
        self.classes.memory()
    }

    fn approximation(&self) -> Option<Approximation> {
        let finite = Approximation::off_by(
            0.3 * self.misfit,
            "the probabilities are a limit for wide words",
        );
        Some(self.classes.approximation().into_iter().fold(finite, Approximation::or_worse))
    }
}

wide_kernel! {
    /// Euclid's algorithm with the nearest quotient, side by side. Floats hold each product exactly.
    fn count_divisors(firsts: &[f64], seconds: &[f64], counts: &mut [u64]) {
        // Adding this and taking it away again rounds to a whole number.
        const ROUNDER: f64 = (1u64 << 52) as f64;
        let last = counts.len() - 1;
        for (firsts, seconds) in firsts.chunks(LANES).zip(seconds.chunks(LANES)) {
            let (mut a, mut b) = ([0.0; LANES], [0.0; LANES]);
            a[..firsts.len()].copy_from_slice(firsts);
            b[..seconds.len()].copy_from_slice(seconds);
            while b.iter().fold(0, |any, b| any | b.to_bits()) != 0 {
                for (a, b) in a.iter_mut().zip(&mut b) {
                    let rest = (*a - (*a / *b + ROUNDER - ROUNDER) * *b).abs();
                    (*a, *b) = if *b == 0.0 { (*a, 0.0) } else { (*b, rest) };
                }
            }
            a[..firsts.len()].iter().for_each(|&divisor| counts[(divisor as u32 as usize - 1).min(last)] += 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;
    use crate::testing::words;

    #[test]
    fn the_counts_are_the_plain_ones_in_odd_chunks() {
        for width in [10, 32] {
            let range = Range::of_bits(width).unwrap();
            let (test, words) =
                (trial::build::<Gcd>("", Mode::Exact, range, 8000).unwrap(), words(8000, width));
            let (mut divisors, mut plain, mut taken) =
                (Divisors::default(), test.classes.no_counts(), 0);
            let pairs = words.chunks(2).zip(1..).filter(|(pair, _)| !pair.contains(&0));
            for (pair, number) in pairs.take(test.pairs as usize) {
                let class = (dashu_base::Gcd::gcd(pair[0], pair[1]) as usize).min(plain.len());
                (plain[class - 1], taken) = (plain[class - 1] + 1, 2 * number);
            }
            test.reset(&mut divisors);
            words.chunks(333).for_each(|chunk| test.feed(&mut divisors, chunk));
            assert_eq!((test.taken(&divisors), divisors.counts), (Some(taken), plain));
        }
    }
}
