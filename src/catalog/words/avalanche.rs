use crate::catalog::classes::Classes;
use crate::catalog::clue::{Clue, CountSeen};
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial;
use crate::math::binomial::imbalance_tails;
use crate::math::gf2::transpose::{LANES, Slice, transpose};
use crate::math::real::exp;
use crate::platform::simd::kernel;
use crate::spec::Param;

explained! {
    /// Does the XOR of two outputs that are `lag` apart look like random bits?
    ///
    /// Finds: a counter whose bits are mixed too weakly, especially at lags that are powers of two,
    /// and any state that changes slowly. Outputs that far apart are then related. That harms
    /// simulations that take every k-th output, or that use nearby values as seeds.
    ///
    /// Statistic: words that are `lag` apart are XORed, and no word is used twice. `weight` is
    /// Pearson's X² over the number of ones in the XOR. `bits` looks at each bit of the XOR, and at
    /// each sum mod 2 of two of its bits. It is their largest imbalance of ones and zeros, in
    /// standard deviations.
    ///
    /// Null: multinomial for `weight`. For `bits`, the largest of many binomial imbalances. They
    /// are pairwise independent, and are taken as fully independent.
    ///
    /// Restrictions: words of 4 bits or more. The block needs 4,096 words, rounded up to a multiple
    /// of 2·`lag`.
    ///
    /// Source: the strict avalanche and bit independence criteria of Webster and Tavares (1985).
    pub struct Avalanche {
        lag: usize,
        pairs: u64,
        width: u32,
        weights: Classes,
    }
}

/// The XORs that are transposed at once.
const BATCH: usize = 4 * LANES;

#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct FlipCounts {
    by_weight: Vec<u64>,
    /// At 64·i + j for j < i, how often bits i and j of the XOR differ; for j = i, how often it is set.
    by_bits: Vec<u64>,
    pending: Vec<u64>,
}

impl Test for Avalanche {
    const NAME: &str = "avalanche";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of bits in which two outputs differ");
    const PARAMS: &[Param] =
        &[Param::with_default("lag", "1", "the distance within a pair, up to 2^26")];
    const WORDS: bool = true;
    type Input = [u64];
    type State = FlipCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let (lag, width): (u64, u32) =
            (setup.args.within("lag", 1..=1 << 26)?, setup.range.width());
        setup.require_width(4)?;
        setup.require_len(4096u64.next_multiple_of(2 * lag))?;
        let pairs = setup.len / (2 * lag) * lag;
        let probabilities =
            (0..=width).map(|ones| exp(binomial::ln_pmf(ones.into(), width.into(), 0.5)));
        let weights =
            Classes::of_neighbours(setup, pairs, "pairs", &probabilities.collect::<Vec<_>>())?;
        Ok(Self { lag: lag as usize, pairs, width, weights })
    }

    fn reset(&self, counts: &mut FlipCounts) {
        *counts = FlipCounts {
            by_weight: self.weights.no_counts(),
            by_bits: vec![0; 64 * 64],
            pending: Vec::new(),
        };
    }

    fn feed(&self, counts: &mut FlipCounts, words: &[u64]) {
        for stretch in words.chunks_exact(2 * self.lag) {
            for (early, late) in stretch.iter().zip(&stretch[self.lag..]) {
                counts.pending.push(early ^ late);
                if counts.pending.len() == BATCH {
                    count_pending(counts, self.width as usize);
                }
            }
        }
    }

    fn finish(&self, counts: &mut FlipCounts) -> Vec<Outcome> {
        count_pending(counts, self.width as usize);
        let width = self.width as usize;
        let all = (0..width)
            .flat_map(|i| (0..=i).map(move |j| (i, j)))
            .map(|(i, j)| (i, j, counts.by_bits[64 * i + j]));
        let (i, j, ones) =
            all.max_by_key(|&(.., ones)| ones.abs_diff(self.pairs - ones)).unwrap_or_default();
        let z = (2.0 * ones as f64 - self.pairs as f64) / (self.pairs as f64).sqrt();
        let tails = imbalance_tails(ones, self.pairs).of_largest((width * (width + 1) / 2) as u64);
        let note = if i == j {
            format!("strongest in bit {i}")
        } else {
            format!("strongest between bits {j} and {i}")
        };
        let clue = || {
            let size = |&ones: &u64| ones.abs_diff(self.pairs - ones) / self.pairs.isqrt();
            let row = |i: usize| {
                counts.by_bits[64 * i..=65 * i].iter().map(|it| size(it).min(99) as u8).collect()
            };
            let which = if i == j {
                format!("bit {i}")
            } else {
                format!("just one of the bits {j} and {i}")
            };
            let what = format!("pairs of words, {} apart, that differ in {which}", self.lag);
            Clue::Flips {
                rows: (0..width).map(row).collect(),
                strongest: CountSeen::heads(ones, self.pairs, what),
            }
        };
        vec![
            self.weights.outcome(&counts.by_weight),
            Outcome::new(z, tails).with_note(note).with_clue(clue),
        ]
    }

    fn statistics(&self) -> Vec<String> {
        vec!["weight".into(), "bits".into()]
    }

    fn granule(&self) -> u64 {
        2 * self.lag as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Fitted: the factor covers the calibration at n = 4,096. The constant is assumed, as it is
        // too small to measure.
        Some(Approximation::off_by(
            5.0 / self.pairs as f64 + 5e-4,
            "sums of bits are not fully independent",
        ))
    }
}

kernel! {
    fn count_pending(counts: &mut FlipCounts, width: usize) {
        counts.pending.iter().for_each(|xor| counts.by_weight[xor.count_ones() as usize] += 1);
        // Zeros add to no count, so they can fill the batch.
        counts.pending.resize(BATCH, 0);
        let mut by_position = [[0u64; BATCH / 64]; 64];
        for (part, xors) in counts.pending.as_chunks::<LANES>().0.iter().enumerate() {
            let mut square: [Slice; 64] = bytemuck::cast(*xors);
            transpose(&mut square);
            for (position, slice) in by_position.iter_mut().zip(&square) {
                position.as_chunks_mut().0[part] = *slice;
            }
        }
        for (i, own) in by_position.iter().enumerate().take(width) {
            counts.by_bits[64 * i + i] += own.iter().map(|bits| u64::from(bits.count_ones())).sum::<u64>();
            for (count, other) in counts.by_bits[64 * i..].iter_mut().zip(&by_position[..i]) {
                *count += own.iter().zip(other).map(|(a, b)| u64::from((a ^ b).count_ones())).sum::<u64>();
            }
        }
        counts.pending.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn names_two_bits_that_change_together() {
        let mut words = trial::good_words(32, 5000);
        words.iter_mut().for_each(|word| *word = *word & !(1 << 20) | (*word >> 3 & 1) << 20);
        let test =
            trial::build::<Avalanche>("lag=5", Mode::Exact, Range::U32, words.len()).unwrap();
        let score = trial::scores(&test, &[&words]).remove(1).unwrap();
        assert_eq!(
            (score.value, score.note.as_deref()),
            (-50.0, Some("strongest between bits 3 and 20"))
        );
    }
}
