use crate::catalog::{
    Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained, testu01,
};
use crate::math::normal;
use crate::platform::simd::kernel;
use crate::spec::Param;

explained! {
    /// Is each uniform uncorrelated with the one `lag` places later?
    ///
    /// Finds: a linear trend from one output to another, as in an LCG with a small multiplier or a
    /// slow physical source. It gives Monte Carlo averages wrong error bars. `autocorrelation`
    /// searches many lags at once.
    ///
    /// Statistic: the sum of (u − ½)(v − ½) over all pairs u, v that are `lag` apart, standardised.
    /// The test is two-sided. `reference` mode sums u·v − ¼ and prints the upper tail, as TestU01
    /// does.
    ///
    /// Null: normal. TestU01's variance is 12/13 of the true one, and verdicts correct for that.
    ///
    /// Restrictions: at least 4,096 pairs.
    ///
    /// Source: Fishman (1978); L'Ecuyer and Simard (2007).
    pub struct SerialCorrelation {
        lag: usize,
        pairs: f64,
        mode: Mode,
    }
}

const LANES: usize = 16;

#[derive(Default)]
pub struct LaggedProducts {
    /// The uniforms that still wait for their partners.
    waiting: Vec<f64>,
    sum: f64,
}

impl Test for SerialCorrelation {
    const NAME: &str = "serial-correlation";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the correlations between outputs");
    const PARAMS: &[Param] =
        &[Param::with_default("lag", "1", "the distance within a pair, up to 1024")];
    type Input = [f64];
    type State = LaggedProducts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let lag: u64 = setup.args.within("lag", 1..=1024)?;
        setup.require_len(4096 + lag)?;
        Ok(Self { lag: lag as usize, pairs: (setup.len - lag) as f64, mode: setup.mode })
    }

    fn feed(&self, products: &mut LaggedProducts, uniforms: &[f64]) {
        let waiting = &mut products.waiting;
        waiting.extend_from_slice(uniforms);
        if let Some(later) = waiting.get(self.lag..) {
            let centre = if self.mode == Mode::Exact { 0.5 } else { 0.0 };
            let mean = (0.5 - centre) * (0.5 - centre);
            products.sum += sum_of_products(waiting, later, centre) - mean * later.len() as f64;
            waiting.drain(..waiting.len() - self.lag);
        }
    }

    fn finish(&self, products: &mut LaggedProducts) -> Vec<Outcome> {
        vec![match self.mode {
            Mode::Exact => Outcome::normal(12.0 * products.sum / self.pairs.sqrt()),
            Mode::Reference => {
                let z = products.sum * (12.0 / self.pairs).sqrt();
                testu01::normal(self.mode, z * (12.0f64 / 13.0).sqrt(), 0.0)
                    .shown_as(z)
                    .printed_as(normal::upper(z))
                    .with_note("the p-value is TestU01's, whose variance is 1/13 too small")
            }
        }]
    }

    fn approximation(&self) -> Option<Approximation> {
        // Derived: the excess kurtosis is about 5/pairs, and its Edgeworth term is below 0.05 of it.
        Some(Approximation::off_by(0.25 / self.pairs, "the normal distribution is a limit"))
    }
}

kernel! {
    /// Σ (a − centre)(b − centre), as far as `seconds` go.
    fn sum_of_products(firsts: &[f64], seconds: &[f64], centre: f64) -> f64 {
        let product = |a: f64, b: f64| (a - centre) * (b - centre);
        let ((groups, rest), mut sums) = (seconds.as_chunks::<LANES>(), [0.0; LANES]);
        for (first, second) in firsts.as_chunks::<LANES>().0.iter().zip(groups) {
            sums = std::array::from_fn(|lane| sums[lane] + product(first[lane], second[lane]));
        }
        let rest = firsts[groups.len() * LANES..].iter().zip(rest).map(|(&a, &b)| product(a, b));
        sums.into_iter().chain(rest).sum()
    }
}
