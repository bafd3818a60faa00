use super::uniform_sample::{BATCH, UniformSample};
use crate::catalog::{
    Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained, testu01,
};
use crate::math::buckets;
use crate::math::real::ln;
use crate::platform::simd::kernel;
use crate::spec::Param;

explained! {
    /// Does the product of t uniforms have the right distribution?
    ///
    /// Finds: small values that come together or avoid each other. That distorts Poisson and gamma
    /// variates, which are often made from such products.
    ///
    /// Statistic: the product x of each group of t uniforms is converted to the uniform x·Σ (−ln
    /// x)ʲ/j!, summed over j < t. The value is the Anderson–Darling A² of these uniforms.
    ///
    /// Null: Marsaglia and Marsaglia's distribution of A². In `reference` mode the p-value is the
    /// lower tail, which TestU01 prints.
    ///
    /// Restrictions: at least 8 groups. Their products are kept in memory.
    ///
    /// Source: L'Ecuyer and Simard (2007).
    pub struct ProductOfT {
        t: usize,
        groups: u64,
        mode: Mode,
    }
}

impl Test for ProductOfT {
    const NAME: &str = "product-of-t";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the products of successive outputs");
    const PARAMS: &[Param] =
        &[Param::with_default("t", "10", "the uniforms of a group, up to 100")];
    type Input = [f64];
    type State = UniformSample;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let t: u64 = setup.args.within("t", 1..=100)?;
        setup.require_len(8 * t)?;
        Ok(Self { t: t as usize, groups: setup.len / t, mode: setup.mode })
    }

    fn reset(&self, sample: &mut UniformSample) {
        sample.reset(self.groups);
    }

    fn feed(&self, sample: &mut UniformSample, uniforms: &[f64]) {
        sample.extend(uniforms, self.t, |groups, values| rank_products(groups, self.t, values));
    }

    fn finish(&self, sample: &mut UniformSample) -> Vec<Outcome> {
        vec![testu01::fit_from_below(self.mode, sample.a_squared(|_| {}), self.groups)]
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
    /// Writes for each group the chance of a product as small as its own.
    fn rank_products(uniforms: &[f64], t: usize, chances: &mut [f64]) {
        let (mut depths, mut series) = ([0.0; BATCH], [1.0; BATCH]);
        for ((product, depth), group) in chances.iter_mut().zip(&mut depths).zip(uniforms.chunks_exact(t)) {
            *product = group.iter().product::<f64>().max(f64::MIN_POSITIVE);
            *depth = -ln(*product);
        }
        for per_term in (1..t).rev().map(|term| 1.0 / term as f64) {
            for (sum, depth) in series[..chances.len()].iter_mut().zip(&depths) {
                *sum = 1.0 + *sum * depth * per_term;
            }
        }
        chances.iter_mut().zip(series).for_each(|(product, sum)| *product *= sum);
    }
}
