use super::approximate_entropy as entropy;
use crate::catalog::{Approximation, Mode, Outcome, Setup, Test, Unfit, explained};
use crate::math::skewed::Skewed;
use crate::math::windows::CircularCounts;
use crate::math::{Tails, gamma};
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Do all overlapping patterns of m bits occur equally often?
    ///
    /// Finds: any dependence within m consecutive bits, and counts too even for chance.
    ///
    /// Statistic: with ψ²(m) the sum of Pearson's terms over the patterns of the block read as a
    /// circle, `1` is ψ²(m) − ψ²(m − 1) and `2` is the second difference.
    ///
    /// Null: χ² with 2^(m − 1) and 2^(m − 2) degrees of freedom. `exact` mode adds the skewness
    /// that overlapping and finite counts bring. For m ≤ 8, `1` falls below 0.001 only as far as
    /// the likelihood ratio of the same counts does, since long runs make its tail heavier.
    ///
    /// Restrictions: m < ⌊log₂ n⌋ − 2. `exact` mode also needs m ≥ 4, and 1,024·2^(m/2) bits, below
    /// which one long run makes the far tail heavier than the distribution.
    ///
    /// Source: Good (1953); NIST SP 800-22 rev. 1a, §2.11.
    pub struct Serial {
        m: u32,
        n: u64,
        mode: Mode,
    }
}

/// Up to this m, a few long runs can carry the first statistic into the far tail.
const MOST_SWAYED: u32 = 8;

impl Test for Serial {
    const NAME: &str = "serial";
    const ABOUT: &str = Self::DOC;
    const PARAMS: &[Param] =
        &[Param::with_default("m", "16", "the bits in a pattern, from 2 to 24")];
    type Input = Bits;
    type State = CircularCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let m: u32 = setup.args.within("m", 2..=24)?;
        setup.require_for_exact("m", m, 4)?;
        setup.require_len((8u64 << m).max(if setup.is_exact() {
            1024 << m.div_ceil(2)
        } else {
            0
        }))?;
        Ok(Self { m, n: setup.len, mode: setup.mode })
    }

    fn reset(&self, counts: &mut CircularCounts) {
        counts.reset(self.m, self.n);
    }

    fn feed(&self, counts: &mut CircularCounts, bits: &Bits) {
        counts.add(bits);
    }

    fn finish(&self, counts: &mut CircularCounts) -> Vec<Outcome> {
        // Each difference of ψ² is a sum of squared contrasts, which needs no cancellation:
        // over a pattern's last bit for the first, and over its first and last for the second.
        let counts = counts.close();
        let (low, high) = counts.as_chunks::<2>().0.split_at(counts.len() / 4);
        let contrast = |&[zero, one]: &[u64; 2]| (zero as i64 - one as i64) as f64;
        let (mut first, mut second) = (0.0, 0.0);
        for (a, b) in low.iter().map(contrast).zip(high.iter().map(contrast)) {
            first += a * a + b * b;
            second += (a - b) * (a - b);
        }
        let (first, second) = (self.scaled(first, 1), self.scaled(second, 2));
        if self.mode == Mode::Reference {
            let textbook =
                |Scaled { value, df, step }| Outcome::textbook_chi_square(value, df, step);
            return vec![textbook(first), textbook(second)];
        }
        let mut tails = self.tails(first, 1.0);
        if self.m <= MOST_SWAYED {
            let by_entropy = || entropy::tails(entropy::deviance(counts), first.df, self.n as f64);
            tails = tails.confirmed_by(|| by_entropy().ln_at_least());
        }
        vec![Outcome::new(first.value, tails), Outcome::new(second.value, self.tails(second, 0.0))]
    }

    fn statistics(&self) -> Vec<String> {
        vec!["1".into(), "2".into()]
    }

    fn memory(&self) -> u64 {
        12 << self.m
    }

    fn approximation(&self) -> Option<Approximation> {
        // Fitted: the first factor covers the calibration at m = 4. The skew and the constant are
        // assumed.
        // With few degrees of freedom the statistic takes few values, as that of `monobit` does.
        let (n, df) = (self.n as f64, f64::from(1u32 << (self.m - 2)));
        let skew = if self.mode == Mode::Exact { 0.0 } else { 0.5 * df.sqrt() / n };
        Some(Approximation::off_by(
            1.6 / (df * df * n.sqrt()) + skew + 1e-3,
            "the χ² distribution is a limit",
        ))
    }
}

/// A statistic, its degrees of freedom and the distance between its values.
#[derive(Clone, Copy)]
struct Scaled {
    value: f64,
    df: f64,
    step: f64,
}

impl Serial {
    /// The first or second `difference` of ψ², from its squared contrasts.
    fn scaled(&self, squares: f64, difference: u32) -> Scaled {
        let (df, n) = (f64::from(1u32 << (self.m - difference)), self.n as f64);
        Scaled { value: squares * df / n, df, step: 4.0 * df / n }
    }

    /// `overlap` is 1 for a statistic that runs of matching bits skew, as they do the first.
    fn tails(&self, Scaled { value, df, step }: Scaled, overlap: f64) -> Tails {
        if df <= 16.0 {
            return gamma::rounded_chi_square(value, 1.0, df, step);
        }
        let n = self.n as f64;
        let third = 8.0 * df + overlap * 12.0 * df * df / n;
        Skewed { mean: df, variance: 2.0 * df * (1.0 - 1.0 / n), third, step }.tails(value)
    }
}
