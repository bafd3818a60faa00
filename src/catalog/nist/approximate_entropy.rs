use crate::catalog::{Approximation, Mode, Outcome, Setup, Test, Unfit, explained};
use crate::math::real::ln;
use crate::math::windows::CircularCounts;
use crate::source::Bits;
use crate::spec::Param;

explained! {
    /// Do m bits help to predict the next one?
    ///
    /// Finds: short-range dependence of any kind, as in a Markov source or a small shift register.
    ///
    /// Statistic: 2n·(ln 2 − ApEn), where ApEn is the entropy of a bit given the m before it,
    /// with the block read as a circle.
    ///
    /// Null: χ² with 2^m degrees of freedom. `exact` mode divides by Bartlett's factor, which
    /// removes the bias that each pattern's finite count brings.
    ///
    /// Restrictions: m < ⌊log₂ n⌋ − 5, and in `exact` mode at least 4,096 bits.
    ///
    /// Source: Pincus (1991); Rukhin (2000); NIST SP 800-22 rev. 1a, §2.12.
    pub struct ApproximateEntropy {
        m: u32,
        n: u64,
        mode: Mode,
    }
}

impl Test for ApproximateEntropy {
    const NAME: &str = "approximate-entropy";
    const ABOUT: &str = Self::DOC;
    const PARAMS: &[Param] =
        &[Param::with_default("m", "10", "the bits that predict, from 2 to 24")];
    type Input = Bits;
    type State = CircularCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let m = setup.args.within("m", 2..=24)?;
        setup.require_len((64u64 << m).max(if setup.is_exact() { 4096 } else { 0 }))?;
        Ok(Self { m, n: setup.len, mode: setup.mode })
    }

    fn reset(&self, counts: &mut CircularCounts) {
        counts.reset(self.m + 1, self.n);
    }

    fn feed(&self, counts: &mut CircularCounts, bits: &Bits) {
        counts.add(bits);
    }

    fn finish(&self, counts: &mut CircularCounts) -> Vec<Outcome> {
        // The same as 2n·(ln 2 − ApEn), without the cancellation.
        let deviance = |pair: &[u64]| {
            let half = (pair[0] + pair[1]) as f64 / 2.0;
            pair.iter()
                .filter(|&&count| count > 0)
                .map(|&count| 2.0 * count as f64 * ln(count as f64 / half))
                .sum::<f64>()
        };
        let value: f64 = counts.close().chunks(2).map(deviance).sum();
        let (df, step) = (self.contexts(), 4.0 * self.contexts() / self.n as f64);
        vec![match self.mode {
            Mode::Exact => Outcome::rounded_chi_square(value, self.bartlett(), df, step),
            Mode::Reference => Outcome::textbook_chi_square(value, df, step),
        }]
    }

    fn memory(&self) -> u64 {
        24 << self.m
    }

    fn approximation(&self) -> Option<Approximation> {
        let bias = if self.mode == Mode::Exact {
            0.0
        } else {
            0.3 * (self.bartlett() - 1.0) * self.contexts().sqrt()
        };
        Some(Approximation::off_by(
            bias + 0.1 * self.contexts() / self.n as f64 + 3e-4,
            "each pattern occurs too few times",
        ))
    }
}

impl ApproximateEntropy {
    fn contexts(&self) -> f64 {
        f64::from(1u32 << self.m)
    }

    /// The deviance of N fair bits has mean 1 + 1/2N + 2/3N², and N is about Poisson.
    fn bartlett(&self) -> f64 {
        let expected = self.n as f64 / self.contexts();
        1.0 + 0.5 / expected + 7.0 / (6.0 * expected * expected)
    }
}
