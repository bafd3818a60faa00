use crate::catalog::{
    Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained, testu01,
};
use crate::math::buckets::{self, Sorter};
use crate::math::real::ln_1p;
use crate::math::{PValue, Tails, poisson};
use crate::spec::Param;

explained! {
    /// Do the two most similar of many points share as many leading bits as they should?
    ///
    /// Finds: tuples that repeat, as from a small state, and tuples that avoid each other, as on a
    /// lattice. Hashing and random identifiers suffer from both.
    ///
    /// Statistic: t words make a point, and the block is split into sets of points (replications).
    /// The value is the largest b for which two points of one set agree in the first b bits of
    /// every word, up to b = 64/t. Without `points` the sizes are those of TestU01's Rabbit: up to
    /// 25 replications of fewer than 4·10⁶ words.
    ///
    /// Null: a pair agrees in b bits with probability 2^(−tb), and the pairs are taken as
    /// independent. If b has its largest possible value, the number of points that match an earlier
    /// one is tested against the Poisson distribution. `reference` mode prints TestU01's p-value,
    /// which belongs to b + 1 and so is too small. Verdicts use the true p-value.
    ///
    /// Restrictions: t is 1, 2, 4 or 8. `exact` mode needs 256 points. The words must be so wide
    /// that at most 16 pairs are expected to agree in all their bits.
    ///
    /// Source: L'Ecuyer and Simard (2007).
    pub struct BitMatch {
        t: u32,
        width: u32,
        /// The bits of each word that are compared.
        depth: u32,
        points: u64,
        replications: u64,
        mode: Mode,
    }
}

const RABBIT_WORDS: u64 = 4_000_000;
const RABBIT_REPLICATIONS: u64 = 25;

#[derive(Default)]
pub struct Matches {
    /// The points with their words' bits interleaved, so that the most alike are sorted side by side.
    keys: Sorter,
    points_read: u64,
    most_bits: u32,
    /// The points that agree with an earlier one in all bits.
    repeats: u64,
}

impl Test for BitMatch {
    const NAME: &str = "bit-match";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Points, "the near misses between points");
    const PARAMS: &[Param] = &[
        Param::with_default("t", "2", "the words of a point: 1, 2, 4 or 8"),
        Param::optional("points", "the number of points in a replication"),
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = Matches;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let t: u32 = setup.args.choice("t", &[("1", 1), ("2", 2), ("4", 4), ("8", 8)])?;
        let given = setup.optional_within("points", 256..=1 << 30)?;
        let (words, least) = (u64::from(t), if setup.is_exact() { 256 } else { 4 });
        setup.require_len(words * given.unwrap_or(least))?;
        let shares = 1 + setup.len / RABBIT_WORDS;
        let (points, replications) = match given {
            Some(points) => (points, setup.len / words / points),
            None => (setup.len / words / shares, shares.min(RABBIT_REPLICATIONS)),
        };
        let width = setup.range.width();
        let test =
            Self { t, width, depth: width.min(64 / t), points, replications, mode: setup.mode };
        if test.pairs() * test.chance(test.depth) > 16.0 {
            return Err(Unfit::skip(format!(
                "needs fewer points, or words of more than {width} bits"
            )));
        }
        Ok(test)
    }

    fn reset(&self, matches: &mut Matches) {
        matches.keys.reset(self.points);
        (matches.points_read, matches.most_bits, matches.repeats) = (0, 0, 0);
    }

    fn feed(&self, matches: &mut Matches, mut words: &[u64]) {
        let t = self.t as usize;
        while words.len() >= t && matches.points_read < self.points * self.replications {
            let missing = self.points - matches.points_read % self.points;
            let count = (words.len() / t).min(missing as usize);
            let (now, later) = words.split_at(count * t);
            match self.t {
                1 => {
                    matches.keys.extend(now.as_chunks::<1>().0.iter().map(|point| self.key(point)))
                }
                2 => {
                    matches.keys.extend(now.as_chunks::<2>().0.iter().map(|point| self.key(point)))
                }
                4 => {
                    matches.keys.extend(now.as_chunks::<4>().0.iter().map(|point| self.key(point)))
                }
                _ => {
                    matches.keys.extend(now.as_chunks::<8>().0.iter().map(|point| self.key(point)))
                }
            }
            (words, matches.points_read) = (later, matches.points_read + count as u64);
            if count as u64 == missing {
                self.compare_neighbours(matches);
            }
        }
    }

    fn finish(&self, matches: &mut Matches) -> Vec<Outcome> {
        let bits = matches.most_bits;
        if bits == self.depth {
            let tails = poisson::tails(matches.repeats, self.pairs() * self.chance(bits));
            let note = format!(
                "{} points agree with another in all {bits} bits of each word",
                matches.repeats
            );
            return vec![testu01::count(self.mode, bits.into(), tails).with_note(note)];
        }
        let at_least = |bits| PValue::from_ln_q(self.pairs() * ln_1p(-self.chance(bits)));
        let outcome = Outcome::new(bits.into(), Tails::between(at_least(bits), at_least(bits + 1)));
        vec![match self.mode {
            Mode::Exact => outcome,
            Mode::Reference => outcome
                .printed_as(at_least(bits + 1))
                .with_note("the p-value is TestU01's, which is that of one bit more"),
        }]
    }

    fn granule(&self) -> u64 {
        self.t.into()
    }

    fn memory(&self) -> u64 {
        buckets::memory(self.points)
    }

    fn approximation(&self) -> Option<Approximation> {
        // Derived: the next term of the birthday problem is smaller by a factor of the order 1/points.
        Some(Approximation::off_by(
            1.0 / self.points as f64,
            "the pairs are only nearly independent",
        ))
    }
}

impl BitMatch {
    fn pairs(&self) -> f64 {
        self.replications as f64 * self.points as f64 * (self.points - 1) as f64 / 2.0
    }

    /// The chance that two given points agree in so many `bits` of each word.
    fn chance(&self, bits: u32) -> f64 {
        libm::exp2(-f64::from(self.t * bits))
    }

    #[inline(always)]
    fn key<const T: usize>(&self, point: &[u64; T]) -> u64 {
        let spread = |word: u64| {
            let mut bits = word << (64 - self.width) >> (64 - 64 / T);
            // Halves of ever shorter runs move apart, until T − 1 zeros follow each bit.
            for run in [16, 8, 4, 2, 1].into_iter().filter(|&run| run < 64 / T) {
                let runs = u64::MAX / ((1 << (run * T)) - 1) * ((1 << run) - 1);
                bits = (bits | bits << (run * (T - 1))) & runs;
            }
            bits
        };
        point.iter().fold(0, |key, &word| key << 1 | spread(word))
    }

    fn compare_neighbours(&self, matches: &mut Matches) {
        let (mut before, mut least_difference) = (None, u64::MAX);
        matches.keys.drain(|keys| {
            for &key in keys {
                let difference = before.replace(key).map_or(u64::MAX, |before| before ^ key);
                least_difference = least_difference.min(difference);
                matches.repeats += u64::from(difference == 0);
            }
        });
        let bits = (least_difference.leading_zeros() / self.t).min(self.depth);
        matches.most_bits = matches.most_bits.max(bits);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::trial::{build, good_words, score};
    use crate::stream::Range;

    #[test]
    fn the_value_is_the_best_of_all_pairs() {
        let words = good_words(32, 4096);
        for t in [1, 2, 4, 8] {
            let points = Vec::from_iter(words.chunks(t));
            let shared = |a: &[u64], b: &[u64]| {
                a.iter().zip(b).map(|(a, b)| ((a ^ b) as u32).leading_zeros()).min().unwrap()
            };
            let pairs = (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            let best = pairs.map(|(a, b)| shared(points[a], points[b])).max().unwrap();
            let test = build::<BitMatch>(&format!("t={t}"), Mode::Exact, Range::U32, 4096).unwrap();
            assert_eq!(score(&test, &words).value, f64::from(best));
        }
    }
}
