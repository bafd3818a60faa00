use super::uniform_sample::UniformSample;
use crate::catalog::{
    Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained, testu01,
};
use crate::math::{buckets, irwin_hall};
use crate::platform::simd::kernel;
use crate::spec::Param;

explained! {
    /// Does the mean of t uniforms have the right distribution?
    ///
    /// Finds: bias, and dependence among neighbours that widens or skews their sum, as in lagged
    /// Fibonacci generators with short lags. It gives Monte Carlo averages wrong error bars.
    ///
    /// Statistic: the sum of each group of t uniforms is put into its exact (Irwin–Hall)
    /// distribution function, which makes it uniform. The value is the Anderson–Darling A² of these
    /// uniforms.
    ///
    /// Null: Marsaglia and Marsaglia's distribution of A².
    ///
    /// Restrictions: at least 8 groups. Their means are kept in memory.
    ///
    /// Source: Stephens (1966); L'Ecuyer and Simard (2007).
    pub struct MeanOfT {
        t: usize,
        groups: u64,
        mode: Mode,
        /// The distribution function of the sum, between each two whole numbers.
        pieces: Vec<Vec<f64>>,
    }
}

impl Test for MeanOfT {
    const NAME: &str = "mean-of-t";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the sums of successive outputs");
    const PARAMS: &[Param] = &[Param::with_default("t", "20", "the uniforms of a group, up to 60")];
    type Input = [f64];
    type State = UniformSample;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let t: usize = setup.args.within("t", 1..=60)?;
        setup.require_len(8 * t as u64)?;
        let pieces = irwin_hall::pieces(t);
        Ok(Self { t, groups: setup.len / t as u64, mode: setup.mode, pieces })
    }

    fn reset(&self, sample: &mut UniformSample) {
        sample.reset(self.groups);
    }

    fn feed(&self, sample: &mut UniformSample, uniforms: &[f64]) {
        sample.extend(uniforms, self.t, |groups, values| rank_sums(groups, &self.pieces, values));
    }

    fn finish(&self, sample: &mut UniformSample) -> Vec<Outcome> {
        vec![testu01::fit(self.mode, sample.a_squared(|_| {}), self.groups)]
    }

    fn granule(&self) -> u64 {
        self.t as u64
    }

    fn memory(&self) -> u64 {
        buckets::memory(self.groups)
    }

    fn approximation(&self) -> Option<Approximation> {
        Some(Approximation::of_anderson_darling(self.groups))
    }
}

kernel! {
    /// Writes for each group the chance of a sum as small as its own.
    fn rank_sums(uniforms: &[f64], pieces: &[Vec<f64>], chances: &mut [f64]) {
        let t = pieces.len();
        for (sum, group) in chances.iter_mut().zip(uniforms.chunks_exact(t)) {
            *sum = group.iter().sum();
        }
        for sum in chances {
            let whole = (*sum as i32 as usize).min(t - 1);
            let rest = *sum - f64::from(whole as i32);
            *sum = pieces[whole].iter().rev().fold(0.0, |value, term| value * rest + term);
        }
    }
}
