//! The sum of the scores of independent draws into classes.

use super::real::{exp, ln};

/// Each class has a score, with mean 0 and variance 1 under the classes' probabilities.
pub struct ScoreSum {
    pub scores: Vec<f64>,
    chances: Vec<f64>,
}

impl ScoreSum {
    /// The orthonormal polynomials of `points`, of the degrees from 1 to `degrees`.
    pub fn of_polynomials(points: &[f64], chances: &[f64], degrees: usize) -> Vec<Self> {
        let product = |a: &[f64], b: &[f64]| {
            a.iter().zip(b).zip(chances).map(|((a, b), p)| a * b * p).sum::<f64>()
        };
        let mut basis = vec![vec![1.0; points.len()]];
        for degree in 0..degrees {
            let mut next =
                Vec::from_iter(basis[degree].iter().zip(points).map(|(lower, x)| lower * x));
            for lower in &basis {
                let share = product(&next, lower);
                next.iter_mut().zip(lower).for_each(|(own, lower)| *own -= share * lower);
            }
            let length = product(&next, &next).sqrt();
            basis.push(next.into_iter().map(|score| score / length).collect());
        }
        basis.into_iter().skip(1).map(|scores| Self { scores, chances: chances.into() }).collect()
    }

    /// The standardised sum for these `counts`, and the normal deviate with the same tail, by
    /// Barndorff-Nielsen's form r* of the saddle-point approximation (1986).
    pub fn deviates(&self, counts: &[u64]) -> (f64, f64) {
        /// Scores differ by more than 1e-3, so with this tilt only the extreme one is left.
        const STEEPEST: f64 = 1e6;
        let n = counts.iter().sum::<u64>() as f64;
        let mean = counts
            .iter()
            .zip(&self.scores)
            .map(|(&count, score)| count as f64 * score)
            .sum::<f64>()
            / n;
        let z = mean * n.sqrt();
        // Near the centre the formula cancels, and Edgeworth's first term is as good.
        if z.abs() < 0.5 || mean.abs() < 1e-3 {
            let third: f64 =
                self.scores.iter().zip(&self.chances).map(|(s, p)| s * s * s * p).sum();
            return (z, z - third / n.sqrt() * (z * z - 1.0) / 6.0);
        }
        let (mut near, mut far, mut tilt) = (0.0, STEEPEST.copysign(mean), mean);
        let mut cumulants = self.cumulants(tilt);
        for _ in 0..100 {
            let [_, slope, curvature] = cumulants;
            if (slope - mean).abs() < 1e-10 * mean.abs() {
                break;
            }
            *(if (slope - mean) * mean > 0.0 { &mut far } else { &mut near }) = tilt;
            let newton = tilt + (mean - slope) / curvature;
            tilt = if (newton - near) * (far - newton) > 0.0 { newton } else { near.midpoint(far) };
            cumulants = self.cumulants(tilt);
        }
        let root = (2.0 * n * (tilt * mean - cumulants[0])).sqrt().copysign(mean);
        let wald = tilt * (n * cumulants[2]).sqrt();
        // At the very end of the range the correction has no bound, and Chernoff's tail stands.
        let correction = ln(wald / root).clamp(-2.0, 2.0) / root;
        (z, root + if correction.is_nan() { 0.0 } else { correction })
    }

    /// The cumulant generating function at `tilt`, and its first two derivatives.
    fn cumulants(&self, tilt: f64) -> [f64; 3] {
        let top = self.scores.iter().map(|score| tilt * score).fold(f64::MIN, f64::max);
        let weights = Vec::from_iter(
            self.scores.iter().zip(&self.chances).map(|(s, p)| p * exp(tilt * s - top)),
        );
        let total: f64 = weights.iter().sum();
        let mean_of = |term: &dyn Fn(f64) -> f64| {
            weights.iter().zip(&self.scores).map(|(w, &s)| w * term(s)).sum::<f64>() / total
        };
        let mean = mean_of(&|score| score);
        [top + ln(total), mean, mean_of(&|score| (score - mean) * (score - mean))]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{binomial, normal};

    #[test]
    fn two_classes_give_the_middle_of_the_binomial_s_step() {
        let sum = ScoreSum::of_polynomials(&[0.0, 1.0], &[0.9, 0.1], 1).remove(0);
        for heads in [800, 960, 1005, 1100, 1300] {
            let (exact, found) = (
                binomial::tails(heads, 10_000, 0.1),
                normal::upper(sum.deviates(&[10_000 - heads, heads]).1),
            );
            assert!(exact.ln_above < found.ln_p && found.ln_p < exact.ln_at_least(), "{heads}");
        }
        assert!(sum.deviates(&[0, 100]).1 > 20.0 && sum.deviates(&[1000, 0]).1 < -14.0);
    }
}
