use crate::catalog::clue::SpikesSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::correlation::{Correlator, Products};
use crate::math::real::ln;
use crate::math::{PValue, Tails, normal};
use crate::spec::{Param, human};

explained! {
    /// Are outputs a fixed distance apart correlated, at any distance up to `lags`?
    ///
    /// Finds: an echo, as from a reused buffer or a lagged recurrence. The test names the lag. Even
    /// a faint echo biases the variance of sums that have more terms than the lag.
    ///
    /// Statistic: the largest sum of products at any lag, in standard deviations. Each word gives a
    /// signal, from which the mean is subtracted: its top 8 bits, its number of ones, or each of
    /// its bits, as `of` says. The block is cut into rings of 4·`lags` words, rounded up to a power
    /// of two and to at least 256. An FFT multiplies each signal by the one at each lag around its
    /// ring.
    ///
    /// Null: the largest of uncorrelated normal variables, one for each lag and bit. Two
    /// corrections of order 1/n allow for their kurtosis, and for the signal's energy, on which
    /// they all depend.
    ///
    /// Restrictions: at least one ring, and at least 2^14 words.
    ///
    /// Source: Knuth, The Art of Computer Programming, vol. 2, §3.3.2 K.
    pub struct Autocorrelation {
        lags: usize,
        terms: u64,
        width: u32,
        signal: Signal,
        correlator: Correlator,
    }
}

/// The numbers that are taken from each word.
#[derive(Clone, Copy, PartialEq)]
enum Signal {
    Value,
    Weight,
    Bits,
}

/// The top bits that stand for a word's value. Small integers keep the sums exact.
const VALUE_BITS: u32 = 8;

impl Test for Autocorrelation {
    const NAME: &str = "autocorrelation";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the correlations between outputs");
    const PARAMS: &[Param] = &[
        Param::with_default("lags", "8192", "the highest lag, up to 2^20"),
        Param::with_default(
            "of",
            "value",
            "the signal: `value` (the top 8 bits), `weight` (the number of ones) or `bits` (each \
                bit alone, which multiplies the time by the bits in a word)",
        ),
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = Vec<Products>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let lags: usize = setup.args.within("lags", 1..=1 << 20)?;
        let signal = setup.args.choice(
            "of",
            &[("value", Signal::Value), ("weight", Signal::Weight), ("bits", Signal::Bits)],
        )?;
        let ring = (4 * lags).next_power_of_two().max(256) as u64;
        setup.require_len(ring.max(1 << 14))?;
        let (terms, width) = (setup.len / ring * ring, setup.range.width());
        Ok(Self { lags, terms, width, signal, correlator: Correlator::new(ring as usize) })
    }

    fn reset(&self, products: &mut Vec<Products>) {
        *products = (0..self.channels()).map(|_| Products::default()).collect();
    }

    fn feed(&self, products: &mut Vec<Products>, words: &[u64]) {
        let (width, kept) = (self.width as i32, self.width.min(VALUE_BITS));
        for ring in words.chunks_exact(self.correlator.len()).map(<[u64]>::iter) {
            for (bit, products) in products.iter_mut().enumerate() {
                match self.signal {
                    Signal::Value => self.correlator.add(
                        ring.clone()
                            .map(|word| 2 * (word >> (self.width - kept)) as i32 + 1 - (1 << kept)),
                        products,
                    ),
                    Signal::Weight => self.correlator.add(
                        ring.clone().map(|word| 2 * word.count_ones() as i32 - width),
                        products,
                    ),
                    Signal::Bits => self
                        .correlator
                        .add(ring.clone().map(|word| 2 * (word >> bit & 1) as i32 - 1), products),
                }
            }
        }
    }

    fn finish(&self, products: &mut Vec<Products>) -> Vec<Outcome> {
        let all = products.iter_mut().enumerate().flat_map(|(bit, products)| {
            let sums = self.correlator.sums(products);
            let energy = sums[0];
            sums[1..=self.lags].iter().zip(1..).map(move |(&sum, lag)| (sum, lag, bit, energy))
        });
        let (sum, lag, bit, energy): (i64, u32, usize, i64) =
            all.max_by_key(|(sum, ..)| sum.abs()).unwrap_or_default();
        let variance = self.moments().0;
        let deviation = variance * (self.terms as f64).sqrt();
        // Around a ring the sums move in steps of 4.
        let null =
            |offset: i64| self.largest_beyond((sum.abs() + offset).max(0) as f64 / deviation);
        let tails = Tails::between(null(-2), null(2));
        let place =
            if self.signal == Signal::Bits { format!(" in bit {bit}") } else { String::new() };
        let correlation = human::approximately(sum as f64 / energy.max(1) as f64);
        let note = format!("strongest at lag {lag}{place}, where the correlation is {correlation}");
        let clue = || {
            let sums = &self.correlator.sums(&mut products[bit])[1..=self.lags];
            let sizes = Vec::from_iter(sums.iter().map(|&sum| sum as f64 / deviation));
            let what = match self.signal {
                Signal::Value => "outputs".into(),
                Signal::Weight => "the numbers of ones in outputs".into(),
                Signal::Bits => format!("the values of bit {bit} in outputs"),
            };
            let finding = format!(
                "{what} at lag {lag} have a correlation of {correlation}, where 0 is expected"
            );
            SpikesSeen::by_lag(&sizes, finding)
        };
        vec![Outcome::new(sum as f64 / deviation, tails).with_note(note).with_clue(clue)]
    }

    fn granule(&self) -> u64 {
        self.correlator.len() as u64
    }

    fn memory(&self) -> u64 {
        48 * self.granule() * self.channels()
    }

    fn approximation(&self) -> Option<Approximation> {
        // Fitted: 1/n is the order of what the null leaves out, and the factor covers the
        // calibration at n = 2^14. The constant is assumed, as it is too small to measure.
        Some(Approximation::off_by(
            100.0 / self.terms as f64 + 5e-4,
            "the normal distribution is a limit",
        ))
    }
}

impl Autocorrelation {
    /// The variance and the kurtosis of the signal.
    fn moments(&self) -> (f64, f64) {
        match self.signal {
            Signal::Value => {
                let squared = f64::from(1u32 << (2 * self.width.min(VALUE_BITS)));
                ((squared - 1.0) / 3.0, 1.8 - 2.4 / (squared - 1.0))
            }
            Signal::Weight => (f64::from(self.width), 3.0 - 2.0 / f64::from(self.width)),
            Signal::Bits => (1.0, 1.0),
        }
    }

    /// P(the largest sum is `z` or more standard deviations from 0).
    ///
    /// Independent normal sums would stay below z with probability e^−Λ. Two terms of order 1/n
    /// change Λ: each sum's own fourth cumulant, and the covariance 4·kurtosis/n of any two
    /// squared sums of one signal, which acts as a scale that they share.
    fn largest_beyond(&self, z: f64) -> PValue {
        let independent = normal::two_sided(z).least_of(self.lags as u64 * self.channels());
        let (kurtosis, n, rate) = (self.moments().1, self.terms as f64, -independent.ln_q);
        let fourth = (kurtosis * kurtosis + 6.0 * kurtosis - 9.0).max(0.0);
        let own = 1.0 + fourth * z * z * z * z / (24.0 * n);
        let shared = kurtosis * (z * z + 1.0) * (z * z + 1.0) / (2.0 * n * self.channels() as f64);
        match rate {
            f64::INFINITY => independent,
            ..1e-12 => PValue::from_ln_p(independent.ln_p + ln(own)),
            _ => PValue::from_ln_q(-rate * own / (1.0 + shared * rate)),
        }
    }

    fn channels(&self) -> u64 {
        if self.signal == Signal::Bits { self.width.into() } else { 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn a_correlation_is_at_most_one() {
        let test =
            trial::build::<Autocorrelation>("lags=8,of=weight", Mode::Exact, Range::U32, 1 << 14);
        let note = trial::score(&test.unwrap(), &[0; 1 << 14]).note.unwrap();
        assert!(note.ends_with("the correlation is 1.0"), "{note}");
    }

    #[test]
    fn names_the_lag_of_an_echo() {
        let mut words = trial::good_words(32, 1 << 16);
        (777..words.len()).step_by(10).for_each(|index| words[index] = words[index - 777]);
        for args in ["lags=1000", "lags=1000,of=weight", "lags=1000,of=bits"] {
            let test = trial::build::<Autocorrelation>(args, Mode::Exact, Range::U32, words.len())
                .unwrap();
            let score = trial::score(&test, &words);
            assert!(
                score.ln_evidence() < -100.0
                    && score.note.unwrap().starts_with("strongest at lag 777")
            );
        }
    }
}
