use crate::catalog::classes::Classes;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::real::ln;
use crate::platform::simd::kernel;
use crate::spec::Param;

explained! {
    /// Does a number shrink as it should when it is repeatedly redrawn between 1 and itself?
    ///
    /// Finds: large values that come together, or avoid each other, over a few dozen outputs. That
    /// distorts simulations of decay and of repeated splitting.
    ///
    /// Statistic: a number starts at `start`, and each of t uniforms u replaces it by
    /// 1 + ⌊u·number⌋. Pearson's X² compares how often each final number occurs. These are pooled
    /// until each class expects 10 groups of t.
    ///
    /// Null: multinomial with the exact probabilities; the χ² distribution in `reference` mode.
    ///
    /// Restrictions: at least two classes must expect 10 groups each. Results above 4,096 share a
    /// class.
    ///
    /// Source: Savir (1983); Marsaglia (1985).
    pub struct Savir {
        start: f64,
        t: usize,
        classes: Classes,
    }
}

const MOST_RESULTS: u64 = 4096;
const LANES: usize = 16;

impl Test for Savir {
    const NAME: &str = "savir";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the products of successive outputs");
    const PARAMS: &[Param] = &[
        Param::with_default("start", "2^20", "the first number, up to 2^32"),
        Param::with_default("t", "15", "the uniforms of a group, up to 64"),
    ];
    type Input = [f64];
    type State = Vec<u64>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let (start, t) =
            (setup.args.within("start", 2..=1 << 32)?, setup.args.within("t", 1..=64)?);
        let classes =
            Classes::of_neighbours(setup, setup.len / t as u64, "groups", &masses(start, t))?;
        Ok(Self { start: start as f64, t, classes })
    }

    fn reset(&self, counts: &mut Vec<u64>) {
        *counts = self.classes.no_counts();
    }

    fn feed(&self, counts: &mut Vec<u64>, uniforms: &[f64]) {
        count_results(uniforms, self.start, self.t, counts);
    }

    fn finish(&self, counts: &mut Vec<u64>) -> Vec<Outcome> {
        vec![self.classes.outcome(counts)]
    }

    fn granule(&self) -> u64 {
        self.t as u64
    }

    fn of_sum(&self, _: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.classes.of_sum(sum, blocks))
    }

    fn approximation(&self) -> Option<Approximation> {
        self.classes.approximation()
    }
}

/// The probabilities of the results from 1 on, and last that of all larger ones.
///
/// The result j has the probability h/start, where h is the sum of all products of t − 1 of the
/// numbers 1/j, …, 1/start, with repeats.
fn masses(start: u64, t: usize) -> Vec<f64> {
    let last = start.min(MOST_RESULTS);
    // The sums of powers of the numbers beyond `last`, by the midpoint rule and its first correction.
    let power_sum = |power: f64| {
        let antiderivative = |x: f64| {
            let main = if power == 1.0 { ln(x) } else { libm::pow(x, 1.0 - power) / (1.0 - power) };
            main + power / 24.0 * libm::pow(x, -1.0 - power)
        };
        antiderivative(start as f64 + 0.5) - antiderivative(last as f64 + 0.5)
    };
    // Newton's identities turn them into the sums of products, by the number of factors.
    let mut sums = vec![1.0];
    for factors in 1..t {
        let terms = (1..=factors).map(|power| power_sum(power as f64) * sums[factors - power]);
        sums.push(terms.sum::<f64>() / factors as f64);
    }
    let mut masses = vec![0.0; last as usize];
    for (index, mass) in masses.iter_mut().enumerate().rev() {
        (1..t).for_each(|factors| sums[factors] += sums[factors - 1] / (index + 1) as f64);
        *mass = sums[t - 1] / start as f64;
    }
    masses.push((1.0 - masses.iter().sum::<f64>()).max(0.0));
    masses
}

kernel! {
    fn count_results(uniforms: &[f64], start: f64, t: usize, counts: &mut [u64]) {
        let (last, mut rows) = (counts.len() - 1, [[0.0; LANES]; 64]);
        for groups in uniforms.chunks(LANES * t) {
            for (lane, group) in (0..LANES).zip(groups.chunks_exact(t)) {
                rows.iter_mut().zip(group).for_each(|(row, &u)| row[lane] = u);
            }
            let results = rows[..t].iter().fold([start; LANES], |numbers, row| {
                std::array::from_fn(|lane| 1.0 + (numbers[lane] * row[lane]).floor())
            });
            for result in &results[..groups.len() / t] {
                counts[(*result as usize - 1).min(last)] += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_probabilities_are_those_of_the_plain_steps() {
        for (start, t) in [(10, 1), (100, 3), (20_000, 2), (20_000, 12)] {
            let mut plain = vec![1.0 / start as f64; start];
            for _ in 1..t {
                let mut from_above = 0.0;
                for (index, mass) in plain.iter_mut().enumerate().rev() {
                    from_above += *mass / (index + 1) as f64;
                    *mass = from_above;
                }
            }
            let ours = masses(start as u64, t);
            let mut pairs = ours[..ours.len() - 1].iter().zip(plain);
            assert!(pairs.all(|(ours, plain)| (ours / plain - 1.0).abs() < 1e-9), "{start}, {t}");
        }
    }
}
