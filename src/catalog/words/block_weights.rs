use super::weight_classes::lags_of;
use crate::catalog::clue::SpikesSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::binomial::imbalance_tails;
use crate::math::gf2::walsh;
use crate::platform::simd::wide_kernel;
use crate::spec::Param;
use crate::spec::human::grouped;
use crate::stream::Bits;
use serde::{Deserialize, Serialize};

explained! {
    /// Does the number of ones in a stretch depend on those in the stretches before it, at any scale?
    ///
    /// Finds: lagged and shift-register generators, and tables that mix too slowly. A state with
    /// many ones gives outputs with many ones for a while. That harms long sums and random walks.
    ///
    /// Statistic: the bits are cut into stretches of m bits, and also of 2m, 4m and so on. A
    /// stretch has the sign + if more than half of its bits are ones; its last bit breaks a tie. A
    /// pattern is a product of the signs of some of the 10 stretches before. For each length and
    /// pattern, the test sums the pattern times the next stretch's ones less its zeros. The value
    /// is the largest sum, in standard deviations.
    ///
    /// Null: each sum is exactly binomial, since a pattern is known before the bits that it
    /// multiplies. The sums are taken as independent.
    ///
    /// Restrictions: at least 4,096 stretches of m bits. A longer length, up to 2^24 bits, counts
    /// once it has as many.
    ///
    /// Source: after Doty-Humphrey's description of his test BCFN (PractRand, 2010).
    pub struct BlockWeights {
        m: u32,
        /// The bits in whole words.
        len: u64,
    }
}

const PATTERNS: usize = 1 << 10;
const FEWEST_STRETCHES: u64 = 4096;
const LONGEST: u32 = 1 << 24;

/// The sums of the stretches of one length. A stretch is held as its ones less its zeros, which is
/// even, plus its last bit. So that number is above 0 just if the sign is +.
#[derive(Clone, Serialize, Deserialize)]
pub struct ScaleSums {
    /// The ones beyond half, by the signs before them. The newest is the lowest bit, and + is 1.
    by_signs: Vec<i64>,
    signs: usize,
    /// The first half of the next longer stretch.
    unpaired: Option<i32>,
}

impl Test for BlockWeights {
    const NAME: &str = "block-weights";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of ones in neighbouring stretches");
    const PARAMS: &[Param] =
        &[Param::with_default("m", "64", "the bits in the shortest stretch: 8, 16, 32 or 64")];
    type Input = Bits;
    type State = Vec<ScaleSums>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let m: u32 = setup.args.choice("m", &[("8", 8), ("16", 16), ("32", 32), ("64", 64)])?;
        setup.require_len(FEWEST_STRETCHES * u64::from(m))?;
        Ok(Self { m, len: setup.len / 64 * 64 })
    }

    fn reset(&self, scales: &mut Vec<ScaleSums>) {
        let empty = ScaleSums { by_signs: vec![0; PATTERNS], signs: 0, unpaired: None };
        *scales = vec![empty; (LONGEST / self.m).ilog2() as usize + 1];
    }

    fn feed(&self, scales: &mut Vec<ScaleSums>, bits: &Bits) {
        add_words(&bits.words()[..bits.len() / 64], self.m, scales);
    }

    fn finish(&self, scales: &mut Vec<ScaleSums>) -> Vec<Outcome> {
        let lengths = (0..).map(|doublings| u64::from(self.m) << doublings);
        let lengths = lengths.take_while(|length| self.len / length >= FEWEST_STRETCHES);
        let (mut sums, excess) = (Vec::new(), scales[0].by_signs.iter().sum::<i64>());
        for (length, scale) in lengths.zip(scales) {
            // With + as 0, the transform's signs are the patterns'.
            scale.by_signs.reverse();
            walsh::imbalances(&mut scale.by_signs);
            let patterns = scale.by_signs.iter().enumerate().skip(1);
            sums.extend(patterns.map(|(pattern, &sum)| (sum, length, pattern)));
        }
        let trials = |length: u64| self.len / length * length;
        let z = |&(sum, length, _): &(i64, u64, usize)| {
            2.0 * sum as f64 / (trials(length) as f64).sqrt()
        };
        let strongest = sums.iter().max_by(|a, b| z(a).abs().total_cmp(&z(b).abs()));
        let strongest @ &(sum, length, pattern) = strongest.expect("the shortest length counts");
        let tails = imbalance_tails(trials(length) / 2 + sum.unsigned_abs(), trials(length));
        let (bits, lags) = (grouped(length), lags_of(pattern, 2));
        // With a bias alone, no pattern's sum is much larger than the plain excess.
        let finding = match 4 * excess.abs() > 3 * sum.abs() {
            true => "the bits are biased, which may be all that this test saw".into(),
            false => format!(
                "the number of ones in a stretch of {bits} bits depends on those in the stretches {lags} before it"
            ),
        };
        let outcome = Outcome::new(z(strongest), tails.of_largest(sums.len() as u64))
            .with_note(format!("strongest in stretches of {bits} bits, at the lags {lags}"));
        let sizes = || Vec::from_iter(sums.iter().map(z));
        vec![
            outcome.with_clue(|| {
                SpikesSeen::new("pattern, of ever longer stretches", &sizes(), finding)
            }),
        ]
    }

    fn granule(&self) -> u64 {
        64
    }

    fn memory(&self) -> u64 {
        40 * PATTERNS as u64 * u64::from(LONGEST.ilog2())
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed, as it is too small to measure.
        Some(Approximation::off_by(2e-3, "the sums are not fully independent"))
    }
}

impl ScaleSums {
    /// Adds the `stretches`, and replaces them by the twice as long ones that they complete.
    #[inline(always)]
    fn add(&mut self, stretches: &mut Vec<i32>, longer: &mut Vec<i32>) {
        let (by_signs, mut signs) = (&mut self.by_signs[..PATTERNS], self.signs);
        for &stretch in stretches.iter() {
            let sum = &mut by_signs[signs % PATTERNS];
            *sum = sum.wrapping_add((stretch >> 1).into());
            signs = signs.wrapping_mul(2).wrapping_add((stretch > 0).into());
        }
        self.signs = signs % PATTERNS;
        stretches.splice(..0, self.unpaired);
        let (pairs, rest) = stretches.as_chunks();
        self.unpaired = rest.first().copied();
        longer.resize(pairs.len(), 0);
        for (joined, &[first, second]) in longer.iter_mut().zip(pairs) {
            *joined = (first & !1).wrapping_add(second);
        }
        std::mem::swap(stretches, longer);
    }
}

/// Writes the `N` stretches of each word, the highest first.
#[inline(always)]
fn weigh<const N: usize>(words: &[u64], stretches: &mut [i32]) {
    for (stretches, word) in stretches.as_chunks_mut::<N>().0.iter_mut().zip(words) {
        *stretches = std::array::from_fn(|place| {
            let bits = word << (64 / N * place) >> (64 - 64 / N);
            (bits.count_ones() << 1 | bits as u32 & 1).wrapping_sub(64 / N as u32) as i32
        });
    }
}

wide_kernel! {
    fn add_words(words: &[u64], m: u32, scales: &mut [ScaleSums]) {
        let (mut stretches, mut longer) = (vec![0; words.len() * (64 / m) as usize], Vec::new());
        match m {
            8 => weigh::<8>(words, &mut stretches),
            16 => weigh::<4>(words, &mut stretches),
            32 => weigh::<2>(words, &mut stretches),
            _ => weigh::<1>(words, &mut stretches),
        }
        for scale in scales {
            scale.add(&mut stretches, &mut longer);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn the_value_is_the_plain_sum_of_a_pattern_planted_at_a_longer_scale() {
        const LENGTH: usize = 256;
        let good = trial::good_words(1, 4100 * LENGTH);
        let mut stretches = Vec::from_iter(good.chunks(LENGTH).map(<[u64]>::to_vec));
        let excess = |bits: &[u64]| 2 * bits.iter().sum::<u64>() as i64 - LENGTH as i64;
        let is_plus = |bits: &[u64]| excess(bits) + bits[LENGTH - 1] as i64 > 0;
        let sign = |all: &[Vec<u64>], n: usize, lag: usize| {
            if n >= lag && is_plus(&all[n - lag]) { 1 } else { -1 }
        };
        for n in 0..stretches.len() {
            if n % 3 == 0
                && sign(&stretches, n, 2) * sign(&stretches, n, 7) * excess(&stretches[n]) < 0
            {
                stretches[n].iter_mut().for_each(|bit| *bit ^= 1);
            }
        }
        let term = |n| sign(&stretches, n, 2) * sign(&stretches, n, 7) * excess(&stretches[n]);
        let plain = (0..stretches.len()).map(term).sum::<i64>() as f64 / (good.len() as f64).sqrt();
        let chunks = Vec::from_iter(
            stretches
                .concat()
                .chunks(64 * 37)
                .map(|it| Bits::from_iter(it.iter().map(|&bit| bit == 1))),
        );
        for m in [8, 16, 32, 64] {
            let test = trial::build::<BlockWeights>(
                &format!("m={m}"),
                Mode::Exact,
                Range::BIT,
                good.len(),
            );
            let score = trial::scores(&test.unwrap(), &Vec::from_iter(&chunks)).remove(0).unwrap();
            assert!((score.value - plain).abs() < 1e-9, "{m}: {} against {plain}", score.value);
            assert!(score.note.unwrap().ends_with("256 bits, at the lags 2, 7"));
        }
    }
}
