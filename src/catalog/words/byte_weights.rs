use super::weight_classes::{WeightClasses, lags_of, largest};
use super::window_counts::WindowCounts;
use crate::catalog::clue::SpikesSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::platform::simd::wide_kernel;
use crate::spec::Param;
use crate::stream::Bits;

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

impl Test for ByteWeights {
    const NAME: &str = "byte-weights";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of ones in neighbouring stretches");
    const PARAMS: &[Param] =
        &[Param::with_default("k", "9", "the bytes in a window, from 2 to 12")];
    type Input = Bits;
    type State = WindowCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let k = setup.args.within("k", 2..=12)?;
        setup.require_len((8 * 2048) << k)?;
        Ok(Self { k, bytes: setup.len / 64 * 8, classes: WeightClasses::of_width(8) })
    }

    fn reset(&self, counts: &mut WindowCounts) {
        *counts = WindowCounts::new(self.k);
    }

    fn feed(&self, counts: &mut WindowCounts, bits: &Bits) {
        count_windows(&bits.words()[..bits.len() / 64], self.classes, self.k as usize, counts);
    }

    fn finish(&self, counts: &mut WindowCounts) -> Vec<Outcome> {
        let deviation = ((self.bytes + 1 - u64::from(self.k)) as f64).sqrt();
        let totals = counts.by_window.totals().iter();
        let mut sums = Vec::from_iter(totals.map(|&total| total as f64 / deviation));
        self.classes.to_patterns(&mut sums);
        let scores = Vec::from_iter(sums.chunks(3).flat_map(|by_newest| &by_newest[1..]).copied());
        let (place, z, tails) = largest(&scores, 2.0 / deviation);
        let finding = match &*lags_of(place / 2, 3) {
            "" => "the numbers of ones in bytes are wrongly distributed".into(),
            lags => format!(
                "the number of ones in a byte depends on those in the bytes {lags} before it"
            ),
        };
        let clue = || SpikesSeen::new("pattern of bytes", &scores, finding.clone());
        vec![Outcome::new(z, tails).with_note(&finding).with_clue(clue)]
    }

    fn granule(&self) -> u64 {
        64
    }

    fn memory(&self) -> u64 {
        24 * 3u64.pow(self.k)
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed to be as in `hamming-dependence`.
        let error = 8.0 * f64::from(1u32 << self.k) / self.bytes as f64 + 5e-4;
        Some(Approximation::off_by(error, "the normal distribution is a limit"))
    }
}

wide_kernel! {
    fn count_windows(words: &[u64], classes: WeightClasses, k: usize, counts: &mut WindowCounts) {
        let known = counts.recent.len();
        counts.recent.resize(known + 8 * words.len(), 0);
        let fresh = &mut counts.recent[known..];
        fresh.as_chunks_mut().0.iter_mut().zip(words).for_each(|(bytes, word)| *bytes = word.to_be_bytes());
        fresh.iter_mut().for_each(|byte| *byte = classes.class(byte.count_ones()));
        counts.count_recent(k);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn the_value_is_the_plain_sum_of_a_planted_pattern() {
        let mut bytes = trial::good_words(8, 1 << 16);
        // Rotated, the copy has the same weight.
        for n in (3..bytes.len()).step_by(11) {
            bytes[n] = (bytes[n - 3] as u8).rotate_left(3).into();
        }
        let mut parts = [Bits::default(), Bits::default()];
        parts[0].push_all(&bytes[..8], 8);
        parts[1].push_all(&bytes[8..], 8);
        let test = trial::build::<ByteWeights>("k=5", Mode::Exact, Range::BIT, 8 << 16).unwrap();
        let score = trial::scores(&test, &[&parts[0], &parts[1]]).remove(0).unwrap();
        assert!(score.note.unwrap().ends_with("in the bytes 3 before it"));

        // 186 of the 256 bytes do not have 4 ones.
        let (outer, windows) = (186.0 / 256.0, 4..bytes.len());
        let side = |n: usize| f64::from((bytes[n].count_ones() as i32 - 4).signum());
        let functions: [&dyn Fn(usize) -> f64; 2] = [&|n| side(n) / f64::sqrt(outer), &|n| {
            (side(n).abs() - outer) / f64::sqrt(outer * (1.0 - outer))
        }];
        let sums = functions.map(|f| windows.clone().map(|n| f(n) * f(n - 3)).sum::<f64>());
        let plain = sums[0].max(sums[1]) / (windows.len() as f64).sqrt();
        assert!((score.value / plain - 1.0).abs() < 1e-9, "{} against {plain}", score.value);
    }
}
