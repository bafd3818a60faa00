//! The likelihood-ratio statistic G, whose far tail stays close to a gamma distribution's even when
//! counts are small. The gamma distribution is matched to G's first three cumulants, taken from
//! independent Poisson counts and corrected for their fixed total.

use super::multinomial::Multinomial;
use crate::math::real::exp;
use crate::math::saddle_point::deviance;
use crate::math::{gamma, poisson};

/// Above this expected count, a cell's share of G is a scaled χ² with one degree of freedom.
const LARGE_COUNT: f64 = 100.0;

#[derive(Debug)]
pub struct LikelihoodRatio {
    shape: f64,
    scale: f64,
    shift: f64,
}

impl LikelihoodRatio {
    pub fn new(model: &Multinomial) -> Self {
        let mut expected = model.expected.clone();
        expected.sort_unstable_by(f64::total_cmp);
        let n = model.n as f64;
        let groups =
            || expected.chunk_by(|a, b| a == b).map(|group| (group.len() as f64, group[0]));
        let slope = groups().map(|(size, mean)| size * covariance(mean)).sum::<f64>() / n;
        let mut sums = [0.0; 4];
        for (size, mean) in groups() {
            for (sum, moment) in sums.iter_mut().zip(moments(mean, slope)) {
                *sum += size * moment;
            }
        }
        // The fixed total takes away one squared normal of this weight.
        let lost = sums[3] / (2.0 * n);
        let mean = sums[0] - lost;
        let variance = (sums[1] - 2.0 * lost * lost).max(0.25 * sums[1]);
        // Far out, G's tail falls as exp(−G/2) whatever its skewness suggests.
        let scale = ((sums[2] - 8.0 * lost * lost * lost) / (2.0 * variance)).max(2.0);
        Self { shape: variance / (scale * scale), scale, shift: mean - variance / scale }
    }

    pub fn ln_upper(&self, counts: &[u64], model: &Multinomial) -> f64 {
        let cells = counts.iter().zip(&model.expected);
        let g: f64 = cells.map(|(&count, &mean)| 2.0 * deviance(count as f64, mean)).sum();
        gamma::upper(self.shape, (g - self.shift) / self.scale).ln_p
    }
}

/// For each likely Poisson count: its probability, its share of G and its excess over the mean.
fn outcomes(mean: f64) -> impl Iterator<Item = (f64, f64, f64)> {
    (0..(mean + 8.0 * mean.sqrt()) as u64 + 12).map(move |count| {
        let x = count as f64;
        (exp(poisson::ln_pmf(count, mean)), 2.0 * deviance(x, mean), x - mean)
    })
}

/// The covariance of a cell's count and its share of G.
fn covariance(mean: f64) -> f64 {
    if mean > LARGE_COUNT { 0.0 } else { outcomes(mean).map(|(p, g, excess)| p * g * excess).sum() }
}

/// The first three cumulants of a cell's share of G less `slope` times its excess, then the
/// covariance of that with the squared excess.
fn moments(mean: f64, slope: f64) -> [f64; 4] {
    if mean > LARGE_COUNT {
        let weight = 1.0 + 1.0 / (6.0 * mean);
        let linear = slope * slope * mean;
        return [
            weight,
            2.0 * weight * weight + linear,
            8.0 * weight * weight * weight + 6.0 * linear,
            2.0 * mean,
        ];
    }
    let centre: f64 = outcomes(mean).map(|(p, g, _)| p * g).sum();
    outcomes(mean).fold([centre, 0.0, 0.0, 0.0], |[_, second, third, cross], (p, g, excess)| {
        let h = g - centre - slope * excess;
        [centre, second + p * h * h, third + p * h * h * h, cross + p * h * excess * excess]
    })
}
