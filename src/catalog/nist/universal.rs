use crate::catalog::{Approximation, Mode, Outcome, Setup, Test, Unfit, explained};
use crate::math::normal;
use crate::stream::Bits;
use crate::stream::simd::kernel;
use std::sync::OnceLock;

explained! {
    /// Could the bits be compressed, going by how soon patterns come again?
    ///
    /// Finds: any loss of entropy that a short memory shows, as in a correlated physical source.
    ///
    /// Statistic: the bits are cut into patterns of L bits, with L from 6 to 16 as the length
    /// allows. After the first 10·2^L, it is the mean log₂ of the distance to the pattern's
    /// previous occurrence. The test is two-sided.
    ///
    /// Null: normal. `exact` mode derives the mean, and the variance with all covariances.
    /// `reference` mode takes NIST's table and Maurer's empirical factor for the covariances.
    ///
    /// Restrictions: at least 387,840 bits.
    ///
    /// Source: Maurer (1992); Coron and Naccache (1998); NIST SP 800-22 rev. 1a, §2.9.
    pub struct Universal {
        width: u32,
        patterns: u64,
        mode: Mode,
        tables: OnceLock<Tables>,
    }
}

/// NIST's published mean and variance for L = 6 to 16, for `reference` mode.
const PUBLISHED: [(f64, f64); 11] = [
    (5.217_705_2, 2.954),
    (6.196_250_7, 3.125),
    (7.183_665_6, 3.238),
    (8.176_424_8, 3.311),
    (9.172_324_3, 3.356),
    (10.170_032, 3.384),
    (11.168_765, 3.401),
    (12.168_070, 3.410),
    (13.167_693, 3.416),
    (14.167_488, 3.419),
    (15.167_379, 3.421),
];
const LEAST_WIDTH: u32 = 6;
/// A distance of more than this many times 2^L has a probability below 1e-13.
const FARTHEST: usize = 30;

struct Tables {
    /// log₂ of each distance.
    logarithms: Vec<f64>,
    mean: f64,
    deviation: f64,
}

#[derive(Default)]
pub struct Sightings {
    /// The number, from 1, of each pattern's latest occurrence.
    latest: Vec<u64>,
    seen: u64,
    sum: f64,
}

impl Test for Universal {
    const NAME: &str = "universal";
    const ABOUT: &str = Self::DOC;
    type Input = Bits;
    type State = Sightings;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let least_bits = |width: u32| (1010 * u64::from(width)) << width;
        setup.require_len(least_bits(LEAST_WIDTH))?;
        let width = (LEAST_WIDTH..=16)
            .rfind(|&width| least_bits(width) <= setup.len)
            .unwrap_or(LEAST_WIDTH);
        Ok(Self {
            width,
            patterns: setup.len / u64::from(width),
            mode: setup.mode,
            tables: OnceLock::new(),
        })
    }

    fn reset(&self, sightings: &mut Sightings) {
        *sightings = Sightings { latest: vec![0; 1 << self.width], seen: 0, sum: 0.0 };
    }

    fn feed(&self, sightings: &mut Sightings, bits: &Bits) {
        sight(sightings, bits, self.width, &self.tables().logarithms);
    }

    fn finish(&self, sightings: &mut Sightings) -> Vec<Outcome> {
        let (value, tables) = (sightings.sum / self.counted(), self.tables());
        vec![Outcome::new(value, normal::two_sided((value - tables.mean) / tables.deviation))]
    }

    fn granule(&self) -> u64 {
        self.width.into()
    }

    fn memory(&self) -> u64 {
        (8 * (FARTHEST as u64 + 1)) << self.width
    }

    fn approximation(&self) -> Option<Approximation> {
        // Both are assumed. Calibration shows only that the first is below 0.008.
        Some(match self.mode {
            Mode::Exact => Approximation::off_by(3e-4, "the normal distribution is a limit"),
            Mode::Reference => Approximation::off_by(0.005, "Maurer's variance is empirical"),
        })
    }
}

impl Universal {
    /// K, the patterns that are summed.
    fn counted(&self) -> f64 {
        (self.patterns - (10 << self.width)) as f64
    }

    fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| {
            let logarithms: Vec<f64> =
                (0..FARTHEST << self.width).map(|distance| libm::log2(distance as f64)).collect();
            let (mean, variance) = match self.mode {
                Mode::Exact => long_run_moments(self.width, &logarithms),
                Mode::Reference => {
                    let (width, (mean, variance)) =
                        (f64::from(self.width), PUBLISHED[(self.width - LEAST_WIDTH) as usize]);
                    let factor = 0.7 - 0.8 / width
                        + (4.0 + 32.0 / width) * libm::pow(self.counted(), -3.0 / width) / 15.0;
                    (mean, factor * factor * variance)
                }
            };
            Tables { logarithms, mean, deviation: (variance / self.counted()).sqrt() }
        })
    }
}

/// The mean of one term, and its variance plus twice its covariances with all later terms.
///
/// Distances i and then j are geometric, and independent unless the later span reaches back
/// o ≥ 1 places into the earlier. With u = 1 − p and ρ = (1 − 2p)/u², their joint probability
/// is then ρ^(min(o, i) − 1)/u times the product of their own, and 0 for o = i.
fn long_run_moments(width: u32, logarithms: &[f64]) -> (f64, f64) {
    let p = 1.0 / f64::from(1u32 << width);
    let (u, rho) = (1.0 - p, (1.0 - 2.0 * p) / ((1.0 - p) * (1.0 - p)));
    let probabilities = std::iter::successors(Some(p), |probability| Some(probability * u));
    let weighted: Vec<f64> = probabilities
        .zip(&logarithms[1..])
        .map(|(probability, logarithm)| probability * logarithm)
        .collect();
    let mean: f64 = weighted.iter().sum();
    let square: f64 =
        weighted.iter().zip(&logarithms[1..]).map(|(weight, logarithm)| weight * logarithm).sum();
    // Sums over j > i of the weight, and of the weight times j − 1 − i.
    let (mut beyond, mut beyond_moment) =
        (mean, weighted.iter().zip(0..).map(|(weight, j)| weight * f64::from(j)).sum::<f64>());
    // ρ^(i − 1)/u, and the sum over o < i of the ratio's excess over 1.
    let (mut ratio, mut excess, mut covariances) = (1.0 / u, 0.0, 0.0);
    for weight in &weighted {
        beyond -= weight;
        beyond_moment -= beyond;
        // The pairs (i, i), (i, j) and (j, i) for all j > i.
        covariances += weight
            * (weight * excess + beyond * (2.0 * excess - 1.0) + beyond_moment * (ratio - 1.0));
        (excess, ratio) = (excess + ratio - 1.0, ratio * rho);
    }
    (mean, square - mean * mean + 2.0 * covariances)
}

kernel! {
    fn sight(sightings: &mut Sightings, bits: &Bits, width: u32, logarithms: &[f64]) {
        let (latest, mut seen, mut sum) = (&mut sightings.latest[..], sightings.seen, sightings.sum);
        let (count, per_word) = (bits.len() / width as usize, 64 / width as usize);
        for first in (0..count).step_by(per_word) {
            let (mut word, mut word_sum) = (bits.field(first * width as usize, 64), 0.0);
            for _ in 0..per_word.min(count - first) {
                seen += 1;
                let distance = seen - std::mem::replace(&mut latest[(word >> (64 - width)) as usize], seen);
                word <<= width;
                if seen > 10 << width {
                    word_sum += logarithms.get(distance as usize).copied().unwrap_or_else(|| libm::log2(distance as f64));
                }
            }
            sum += word_sum;
        }
        (sightings.seen, sightings.sum) = (seen, sum);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_derived_moments_are_the_published_ones() {
        // Coron and Naccache's d(L), the share of the variance that the covariances leave.
        for (width, share) in [(6, 0.348_976_9), (7, 0.363_181_5), (8, 0.373_218_9)] {
            let logarithms: Vec<f64> =
                (0..FARTHEST << width).map(|distance| libm::log2(distance as f64)).collect();
            let (ours, published) =
                (long_run_moments(width, &logarithms), PUBLISHED[(width - LEAST_WIDTH) as usize]);
            assert!((ours.0 - published.0).abs() < 1e-7);
            assert!(
                (ours.1 / published.1 - share).abs() < 2e-4,
                "L = {width}: {}",
                ours.1 / published.1
            );
        }
    }
}
