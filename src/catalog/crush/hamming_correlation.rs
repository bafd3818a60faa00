use crate::catalog::{
    Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained, testu01,
};
use crate::math::normal;
use crate::platform::simd::kernel;
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Is the number of ones in each stretch uncorrelated with that in the next?
    ///
    /// Finds: outputs whose number of ones depends on that of earlier outputs, as with multipliers
    /// of the form ±2^a ± 2^b, and a bias that drifts, as in a physical source.
    ///
    /// Statistic: each stretch has an excess, ones − zeros. The value is the sum of the products of
    /// neighbouring excesses, standardised.
    ///
    /// Null: normal, and two-sided. `reference` mode prints the upper tail, as TestU01 does.
    ///
    /// Restrictions: at least 4 stretches, or 8,192 in `exact` mode. Below 8,192 the far tail is
    /// heavier than the normal one, so verdicts in `reference` mode use an upper bound on the
    /// p-value.
    ///
    /// Source: L'Ecuyer and Simard (1999).
    pub struct HammingCorrelation {
        length: usize,
        pairs: f64,
        mode: Mode,
    }
}

const LEAST_NORMAL: u64 = 8192;

#[derive(Default)]
pub struct WeightProducts {
    /// The latest stretch's ones less zeros; 0 before the first.
    latest: i64,
    sum: i128,
}

impl Test for HammingCorrelation {
    const NAME: &str = "hamming-correlation";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the numbers of ones in neighbouring stretches");
    const PARAMS: &[Param] =
        &[Param::with_default("length", "32", "the bits of a stretch, from 8 to 2^16")];
    type Input = Bits;
    type State = WeightProducts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let length: u64 = setup.args.within("length", 8..=1 << 16)?;
        setup.require_len(length * if setup.is_exact() { LEAST_NORMAL } else { 4 })?;
        Ok(Self {
            length: length as usize,
            pairs: (setup.len / length - 1) as f64,
            mode: setup.mode,
        })
    }

    fn feed(&self, products: &mut WeightProducts, bits: &Bits) {
        add_products(bits, self.length, products);
    }

    fn finish(&self, products: &mut WeightProducts) -> Vec<Outcome> {
        let z = products.sum as f64 / self.deviation();
        if self.pairs + 1.0 >= LEAST_NORMAL as f64 {
            return vec![testu01::normal(self.mode, z, 4.0 / self.deviation())];
        }
        // Bernstein's bound for a quadratic form whose eigenvalues are below 1/√pairs.
        let cautious = z / (1.0 + 2.0 * z.abs() / self.pairs.sqrt()).sqrt();
        let outcome = testu01::normal(self.mode, cautious, 4.0 / self.deviation());
        vec![outcome.shown_as(z).printed_as(normal::upper(z))]
    }

    fn granule(&self) -> u64 {
        self.length as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Derived: the excess kurtosis is below 18/pairs, and its Edgeworth term is below 0.05 of it.
        let limit = Approximation::off_by(0.9 / self.pairs, "the normal distribution is a limit");
        Some(limit.or_worse(Approximation::of_count(self.deviation() / 4.0)))
    }
}

impl HammingCorrelation {
    fn deviation(&self) -> f64 {
        self.length as f64 * self.pairs.sqrt()
    }
}

kernel! {
    fn add_products(bits: &Bits, length: usize, products: &mut WeightProducts) {
        let (mut latest, mut sum) = (products.latest, 0i64);
        for ones in (0..bits.len() / length).map(|stretch| bits.weight(stretch * length, length)) {
            let excess = 2 * ones as i64 - length as i64;
            (latest, sum) = (excess, sum + latest * excess);
        }
        (products.latest, products.sum) = (latest, products.sum + i128::from(sum));
    }
}
