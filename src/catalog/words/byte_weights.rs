use super::weight_classes::{WeightClasses, lags_of, largest};
use crate::catalog::clue::SpikesSeen;
use crate::catalog::split_counts::SplitCounts;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::platform::simd::wide_kernel;
use crate::spec::Param;
use crate::stream::Bits;
use serde::{Deserialize, Serialize};

explained! {
    /// Are the numbers of ones in successive bytes independent?
    ///
    /// Finds: small chaotic generators, whose additions and rotations move bits about, but leave
    /// their number nearly as it was. The flaw seldom harms a simulation, but shows too little mixing.
    ///
    /// Statistic: each byte has fewer than 4 ones, exactly 4, or more. The test counts how often
    /// each sequence of k such classes occurs. A pattern is a product of one function of each
    /// byte's class; 2·3^(k−1) of them include the newest byte, and they are orthonormal. The value
    /// is the largest sum of a pattern, in standard deviations.
    ///
    /// Null: the largest of that many normal variables. They are sums of martingale differences,
    /// with variance exactly 1 and no correlation.
    ///
    /// Restrictions: at least 2,048·2^k bytes.
    ///
    /// Source: after Doty-Humphrey's description of his test DC6 (PractRand, 2010).
    pub struct ByteWeights {
        k: u32,
        bytes: u64,
        classes: WeightClasses,
    }
}

/// The sequences of classes in a quad, which is four bytes.
const QUADS: u32 = 81;

/// Only every fourth window is counted, with three more bytes, so that it holds those between.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct QuadCounts {
    /// By the classes of k + 3 bytes as base-3 digits, the newest lowest.
    by_window: SplitCounts,
    /// The classes of the quads that the next window begins with.
    recent: Vec<u32>,
}

impl Test for ByteWeights {
    const NAME: &str = "byte-weights";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of ones in neighbouring stretches");
    const PARAMS: &[Param] = &[Param::with_default("k", "9", "the bytes in a window: 5 or 9")];
    type Input = Bits;
    type State = QuadCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let k = setup.args.choice("k", &[("5", 5), ("9", 9)])?;
        setup.require_len((8 * 2048) << k)?;
        Ok(Self { k, bytes: setup.len / 64 * 8, classes: WeightClasses::of_width(8) })
    }

    fn reset(&self, counts: &mut QuadCounts) {
        let by_window = SplitCounts::new(3usize.pow(self.k + 3));
        *counts = QuadCounts { by_window, recent: Vec::new() };
    }

    fn feed(&self, counts: &mut QuadCounts, bits: &Bits) {
        count_windows(&bits.words()[..bits.len() / 64], self.k as usize / 4, counts);
    }

    fn finish(&self, counts: &mut QuadCounts) -> Vec<Outcome> {
        let deviation = ((self.bytes + 1 - u64::from(self.k)) as f64).sqrt();
        let (mut sums, totals) = (vec![0.0; 3usize.pow(self.k)], counts.by_window.totals());
        // The windows that end 0, 1, 2 and 3 bytes before a counted one.
        for newer in [1, 3, 9, 27] {
            for part in totals.chunks(newer * sums.len()) {
                for (sum, by_newer) in sums.iter_mut().zip(part.chunks(newer)) {
                    *sum += by_newer.iter().sum::<u64>() as f64;
                }
            }
        }
        sums.iter_mut().for_each(|sum| *sum /= deviation);
        self.classes.to_patterns(&mut sums);
        let scores = Vec::from_iter(sums.chunks(3).flat_map(|by_newest| &by_newest[1..]).copied());
        let (place, z, tails) = largest(&scores, 2.0 / deviation);
        let lags = lags_of(place / 2, 3);
        // Single bytes that are wrong upset every longer pattern.
        let finding = if lags.is_empty() || scores[..2].iter().any(|single| single.abs() > 6.0) {
            "the numbers of ones in bytes are wrongly distributed".into()
        } else {
            format!("the number of ones in a byte depends on those in the bytes {lags} before it")
        };
        let note = match &*lags {
            "" => "strongest in single bytes".into(),
            lags => format!("strongest at the lags {lags}"),
        };
        let clue = || SpikesSeen::new("pattern of bytes", &scores, finding);
        vec![Outcome::new(z, tails).with_note(note).with_clue(clue)]
    }

    fn granule(&self) -> u64 {
        64
    }

    fn memory(&self) -> u64 {
        (27 * SplitCounts::BYTES_PER_CELL + 24) * 3u64.pow(self.k)
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed to be as in `hamming-dependence`.
        let error = 8.0 * f64::from(1u32 << self.k) / self.bytes as f64 + 5e-4;
        Some(Approximation::off_by(error, "the normal distribution is a limit"))
    }
}

/// The classes of four bytes, as base-3 digits in the bytes' order.
#[inline(always)]
fn classes_of(quad: u32) -> u32 {
    const EACH: u32 = 0x0101_0101;
    let pairs = quad.wrapping_sub(quad >> 1 & 0x5555_5555);
    let halves = (pairs & 0x3333_3333).wrapping_add(pairs >> 2 & 0x3333_3333);
    let ones = halves.wrapping_add(halves >> 4) & 0x0f0f_0f0f;
    let at_least = |least: u32| ones.wrapping_add((8 - least) * EACH) >> 3 & EACH;
    let classes = at_least(4).wrapping_add(at_least(5));
    let twos = (classes >> 8 & 0x00ff_00ff).wrapping_mul(3).wrapping_add(classes & 0x00ff_00ff);
    (twos >> 16).wrapping_mul(9).wrapping_add(twos & 0xffff)
}

wide_kernel! {
    /// A window is a quad and the `earlier` ones before it.
    fn count_windows(words: &[u64], earlier: usize, counts: &mut QuadCounts) {
        let QuadCounts { by_window, recent } = counts;
        let (mut add, mut windows) = (by_window.adder(), [0u32; 1024]);
        for batch in words.chunks(windows.len() / 2) {
            let known = recent.len();
            recent.resize(known + 2 * batch.len(), 0);
            for (quads, &word) in recent[known..].as_chunks_mut().0.iter_mut().zip(batch) {
                *quads = [(word >> 32) as u32, word as u32];
            }
            recent[known..].iter_mut().for_each(|quad| *quad = classes_of(*quad));
            let windows = &mut windows[..recent.len() - earlier];
            windows.fill(0);
            for place in 0..=earlier {
                for (window, &quad) in windows.iter_mut().zip(&recent[place..]) {
                    *window = window.wrapping_mul(QUADS).wrapping_add(quad);
                }
            }
            windows.iter().for_each(|&window| add(window as usize));
            recent.drain(..windows.len());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn the_value_is_the_plain_sum_of_a_planted_pattern() {
        [5, 9].into_iter().for_each(compare_with_the_plain_sum);
    }

    fn compare_with_the_plain_sum(k: usize) {
        let mut bytes = trial::good_words(8, 1 << 20);
        // Rotated, the copy has the same weight.
        for n in (3..bytes.len()).step_by(11) {
            bytes[n] = (bytes[n - 3] as u8).rotate_left(3).into();
        }
        let mut parts = [Bits::default(), Bits::default()];
        parts[0].push_all(&bytes[..8], 8);
        parts[1].push_all(&bytes[8..], 8);
        let test = trial::build::<ByteWeights>(&format!("k={k}"), Mode::Exact, Range::BIT, 8 << 20);
        let score = trial::scores(&test.unwrap(), &[&parts[0], &parts[1]]).remove(0).unwrap();
        assert!(score.note.unwrap().ends_with("at the lags 3"));

        // 186 of the 256 bytes do not have 4 ones.
        let (outer, windows) = (186.0 / 256.0, k - 1..bytes.len());
        let side = |n: usize| f64::from((bytes[n].count_ones() as i32 - 4).signum());
        let functions: [&dyn Fn(usize) -> f64; 2] = [&|n| side(n) / f64::sqrt(outer), &|n| {
            (side(n).abs() - outer) / f64::sqrt(outer * (1.0 - outer))
        }];
        let sums = functions.map(|f| windows.clone().map(|n| f(n) * f(n - 3)).sum::<f64>());
        let plain = sums[0].max(sums[1]) / (windows.len() as f64).sqrt();
        assert!((score.value / plain - 1.0).abs() < 1e-9, "{} against {plain}", score.value);
    }
}
