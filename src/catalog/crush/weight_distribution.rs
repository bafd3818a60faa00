use super::field::WordInterval;
use crate::catalog::classes::Classes;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial;
use crate::math::real::exp;
use crate::platform::simd::wide_kernel;
use crate::spec::Param;

explained! {
    /// In each group of k words, is the number that fall into an interval binomially distributed?
    ///
    /// Finds: dependence among three or more words of a group, which skews the count, as in shift
    /// registers with few taps. It has spoilt simulations of random walks and of the Ising model.
    ///
    /// Statistic: in each group of k words, those in [`from`, `to`) are counted. Pearson's X²
    /// compares how often each count occurs. Counts are pooled until each class expects 10 groups.
    ///
    /// Null: multinomial with binomial probabilities; the χ² distribution in `reference` mode.
    ///
    /// Restrictions: at least two classes must expect 10 groups each.
    ///
    /// Source: Matsumoto and Kurita (1994).
    pub struct WeightDistribution {
        k: usize,
        interval: WordInterval,
        classes: Classes,
    }
}

impl Test for WeightDistribution {
    const NAME: &str = "weight-distribution";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of successive outputs in an interval");
    const PARAMS: &[Param] = &[
        Param::with_default("k", "256", "the words of a group, up to 2^14"),
        WordInterval::FROM,
        WordInterval::TO,
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = Vec<u64>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let k: u64 = setup.args.within("k", 1..=1 << 14)?;
        let interval = WordInterval::new(setup)?;
        let mass = |weight| exp(binomial::ln_pmf(weight, k, interval.probability));
        let masses: Vec<f64> = (0..=k).map(mass).collect();
        let classes = Classes::of_neighbours(setup, setup.len / k, "groups", &masses)?;
        Ok(Self { k: k as usize, interval, classes })
    }

    fn reset(&self, counts: &mut Vec<u64>) {
        *counts = self.classes.no_counts();
    }

    fn feed(&self, counts: &mut Vec<u64>, words: &[u64]) {
        count_groups(words, self.k, self.interval, counts);
    }

    fn finish(&self, counts: &mut Vec<u64>) -> Vec<Outcome> {
        vec![self.classes.outcome(counts)]
    }

    fn granule(&self) -> u64 {
        self.k as u64
    }

    fn of_sum(&self, _: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.classes.of_sum(sum, blocks))
    }

    fn approximation(&self) -> Option<Approximation> {
        self.classes.approximation()
    }
}

wide_kernel! {
    fn count_groups(words: &[u64], k: usize, interval: WordInterval, by_weight: &mut [u64]) {
        for group in words.chunks_exact(k) {
            by_weight[group.iter().filter(|&&word| interval.contains(word)).count()] += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::Mode;
    use crate::catalog::trial::{build, score};
    use crate::stream::Range;

    #[test]
    fn an_interval_may_reach_the_largest_word() {
        let test: WeightDistribution =
            build("k=2,from=1/2,to=1", Mode::Reference, Range::U64, 200).unwrap();
        // All 100 groups have weight 1, where 25, 50 and 25 are expected: X² = 25 + 50 + 25.
        let value = score(&test, &[u64::MAX, u64::MAX / 2].repeat(100)).value;
        assert!((value - 100.0).abs() < 1e-9);
    }
}
