use crate::catalog::classes::Classes;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial;
use crate::math::real::exp;
use crate::platform::simd::kernel;
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Are the numbers of ones in neighbouring stretches independent?
    ///
    /// Finds: outputs whose number of ones depends on that of earlier outputs, as with multipliers
    /// of the form ±2^a ± 2^b and in shift registers with few taps. It matters where bits serve as
    /// coin flips.
    ///
    /// Statistic: the weight of a stretch is its number of ones. The stretches are taken two at a
    /// time, and Pearson's X² compares how often each pair of weights occurs. The pairs that are
    /// expected fewer than 10 times share one class. With `joint = false` single weights are
    /// counted, and pooled until each class expects 10 stretches.
    ///
    /// Null: multinomial with products of binomial probabilities; the χ² distribution in
    /// `reference` mode.
    ///
    /// Restrictions: the likeliest pair of weights must be expected 10 times, which takes about
    /// 32·length² bits. With fewer bits, but at least 20 pairs, `reference` mode does as TestU01
    /// does: it takes one weight from each pair, and tests only how often that is above half the
    /// length.
    ///
    /// Source: L'Ecuyer and Simard (1999).
    pub struct HammingIndependence {
        length: usize,
        is_joint: bool,
        classes: Classes,
    }
}

const LEAST_PAIRS: u64 = 20;

impl Test for HammingIndependence {
    const NAME: &str = "hamming-independence";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of ones in neighbouring stretches");
    const PARAMS: &[Param] = &[
        Param::with_default("length", "300", "the bits of a stretch, up to 1200"),
        Param::optional("joint", "`false` tests single weights in place of pairs"),
    ];
    type Input = Bits;
    type State = Vec<u64>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let length: u64 = setup.args.within("length", 1..=1200)?;
        let single: Vec<f64> =
            (0..=length).map(|ones| exp(binomial::ln_pmf(ones, length, 0.5))).collect();
        if setup.args.optional("joint")? == Some(false) {
            let classes = Classes::of_neighbours(setup, setup.len / length, "stretches", &single)?;
            return Ok(Self { length: length as usize, is_joint: false, classes });
        }
        let masses: Vec<f64> =
            single.iter().flat_map(|a| single.iter().map(move |b| a * b)).collect();
        let (pairs, things) = (setup.len / (2 * length), "pairs of stretches");
        let classes = match Classes::of_common(setup, pairs, things, &masses) {
            Err(_) if !setup.is_exact() && pairs >= LEAST_PAIRS => {
                // TestU01 takes the stretches of one word from its low end.
                let is_in_one_word = 2 * length <= setup.items_per_word;
                let second =
                    |cell| if is_in_one_word { cell / (length + 1) } else { cell % (length + 1) };
                let is_heavy = |cell: u64| u32::from(second(cell) > length / 2);
                let class_of = (0..masses.len() as u64).map(is_heavy).collect();
                Classes::new(setup, pairs, things, &masses, class_of, 2)?
            }
            pooled => pooled?,
        };
        Ok(Self { length: length as usize, is_joint: true, classes })
    }

    fn reset(&self, counts: &mut Vec<u64>) {
        *counts = self.classes.no_counts();
    }

    fn feed(&self, counts: &mut Vec<u64>, bits: &Bits) {
        (if self.is_joint { count_pairs } else { count_singles })(bits, self.length, counts);
    }

    fn finish(&self, counts: &mut Vec<u64>) -> Vec<Outcome> {
        vec![self.classes.outcome(counts)]
    }

    fn granule(&self) -> u64 {
        2 * self.length as u64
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

kernel! {
    fn count_pairs(bits: &Bits, length: usize, by_weights: &mut [u64]) {
        for start in (0..bits.len() / (2 * length)).map(|pair| 2 * length * pair) {
            by_weights[bits.weight(start, length) * (length + 1) + bits.weight(start + length, length)] += 1;
        }
    }
}

kernel! {
    fn count_singles(bits: &Bits, length: usize, by_weight: &mut [u64]) {
        (0..bits.len() / length).for_each(|stretch| by_weight[bits.weight(stretch * length, length)] += 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;

    #[test]
    fn the_counts_are_the_plain_ones() {
        let ones = words(10_000, 1);
        for length in [1, 30, 64, 129, 300] {
            let mut plain = vec![0; (length + 1) * (length + 1)];
            let mut fast = plain.clone();
            let weights: Vec<u64> =
                ones.chunks_exact(length).map(|stretch| stretch.iter().sum()).collect();
            for pair in weights.chunks_exact(2) {
                plain[pair[0] as usize * (length + 1) + pair[1] as usize] += 1;
            }
            count_pairs(&ones.iter().map(|&bit| bit == 1).collect(), length, &mut fast);
            assert!(fast == plain, "{length}");
        }
    }
}
