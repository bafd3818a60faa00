use crate::catalog::cells::CellDistribution;
use crate::catalog::{
    Approximation, Family, Measure, Mode, Outcome, Setup, Test, Traits, Unfit, explained, testu01,
};
use crate::math::real::{exp, ln};
use crate::math::{binomial, gamma};
use crate::platform::simd::kernel;
use crate::stream::Bits;
use std::f64::consts::{FRAC_PI_4, LN_2};

explained! {
    /// Do the five figures that the program `ent` prints look like those of random bytes?
    ///
    /// Finds: bias, and dependence between neighbouring bytes, as in raw noise or in data that are
    /// not random at all. Most flawed generators pass.
    ///
    /// Statistic: the bytes' Shannon entropy in bits, their X², their mean, an estimate of π from
    /// points of two 24-bit coordinates, and the correlation of each byte with the next. The first
    /// byte follows the last.
    ///
    /// Null: 8 minus the entropy is a scaled likelihood ratio, and is compared with a gamma
    /// distribution that has its true mean and variance. The counts in X² are multinomial. For π,
    /// the number of points inside the circle is binomial. The mean and the correlation are normal.
    /// The last three p-values are two-sided.
    ///
    /// Restrictions: at least 1,000 bytes.
    ///
    /// Source: Walker, ENT: A Pseudorandom Number Sequence Test Program (2008).
    pub struct Ent {
        bytes: u64,
        null: CellDistribution,
    }
}

const LEAST_BYTES: u64 = 1000;
const VALUES: f64 = 256.0;
const POINT_BITS: usize = 48;
const RADIUS: u64 = (1 << 24) - 1;

#[derive(Default)]
pub struct ByteSums {
    counts: Vec<u64>,
    /// Of each byte and the next.
    products: u128,
    first: Option<u64>,
    last: u64,
    in_circle: u64,
}

impl Test for Ent {
    const NAME: &str = "ent";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the correlations between outputs").with_figures();
    type Input = Bits;
    type State = ByteSums;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        setup.require_len(8 * LEAST_BYTES)?;
        let bytes = setup.len / 8;
        Ok(Self { bytes, null: CellDistribution::new(setup.mode, bytes, vec![1.0 / VALUES; 256])? })
    }

    fn reset(&self, sums: &mut ByteSums) {
        *sums = ByteSums { counts: vec![0; 256], ..ByteSums::default() };
    }

    fn feed(&self, sums: &mut ByteSums, bits: &Bits) {
        sums.first.get_or_insert(bits.field(0, 8));
        add_bytes(bits, sums);
    }

    fn finish(&self, sums: &mut ByteSums) -> Vec<Outcome> {
        let n = self.bytes as f64;
        let sum_of = |power| {
            (0u128..)
                .zip(&sums.counts)
                .map(|(byte, &count)| byte.pow(power) * u128::from(count))
                .sum::<u128>()
        };
        let (mean, deviation) = (sum_of(1) as f64 / n, ((VALUES * VALUES - 1.0) / 12.0 / n).sqrt());
        let of_mean = testu01::normal(Mode::Exact, (mean - 127.5) / deviation, 1.0 / n / deviation);

        let points = self.bytes / 6;
        // The grid's points on the axes lie in the circle too.
        let inside = FRAC_PI_4 + (1.0 - 2.0 * FRAC_PI_4) / (RADIUS + 1) as f64;
        let pi = 4.0 * sums.in_circle as f64 / points as f64;
        let of_pi = Outcome::new(pi, binomial::tails(sums.in_circle, points, inside)).two_sided();

        let products = sums.products + u128::from(sums.last * sums.first.unwrap_or(0));
        let centred = |sum: u128| {
            (sum * u128::from(self.bytes)).wrapping_sub(sum_of(1).pow(2)).cast_signed() as f64
        };
        let correlation = centred(products) / centred(sum_of(2));
        // The sum of the products is a whole number, so the correlation moves in steps.
        let (step, scale) = (n / centred(sum_of(2)), (n + 2.0).sqrt());
        let of_correlation = match correlation.is_nan() {
            true => Outcome::left_out("all bytes are equal"),
            false => Outcome::normal_count((correlation + 1.0 / (n - 1.0)) * scale, step * scale)
                .shown_as(correlation)
                .with_note(format!("{correlation:.6}, where 0 is ideal")),
        };
        let squares: f64 =
            sums.counts.iter().map(|&count| libm::pow(count as f64 - n / VALUES, 2.0)).sum();
        vec![
            self.of_entropy(&sums.counts),
            self.null
                .outcome(&sums.counts)
                .with_note(format!("{:.2}, where 255 is typical", squares * VALUES / n)),
            of_mean.shown_as(mean).with_note(format!("{mean:.4}, where 127.5 is ideal")),
            of_pi.with_note(format!("{pi:.9}, from {points} points")),
            of_correlation,
        ]
    }

    fn statistics(&self) -> Vec<String> {
        ["entropy", "chi2", "mean", "pi", "serial-correlation"].map(String::from).into()
    }

    fn granule(&self) -> u64 {
        POINT_BITS as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed: the skewness of the likelihood ratio differs from the gamma's by this order.
        let limit = Approximation::off_by(
            0.02 * VALUES / self.bytes as f64,
            "the entropy's distribution is fitted",
        );
        Some(self.null.approximation().into_iter().fold(limit, Approximation::or_worse))
    }

    fn traits(&self, statistic: usize) -> Traits {
        let of_values = Traits::new(Family::Uneven, "the values of the bytes").with_figures();
        match statistic {
            0 => of_values,
            1 | 2 => of_values.measuring(Measure::Frequencies),
            _ => Self::TRAITS,
        }
    }
}

impl Ent {
    fn of_entropy(&self, counts: &[u64]) -> Outcome {
        let expected = self.bytes as f64 / VALUES;
        let ratio: f64 = counts.iter().map(|&count| deviance(count, expected)).sum();
        let entropy = (8.0 - ratio / (2.0 * self.bytes as f64 * LN_2)).max(0.0);
        let (mean, variance) = self.moments_of_ratio();
        Outcome::new(entropy, gamma::upper(mean * mean / variance, ratio * mean / variance))
            .with_note(format!("{entropy:.6} bits in a byte"))
    }

    /// Each count is binomial. Since their sum is fixed, what is linear in a count does not vary.
    fn moments_of_ratio(&self) -> (f64, f64) {
        let (expected, freedom) = (self.bytes as f64 / VALUES, VALUES - 1.0);
        if expected > 1000.0 {
            // Williams's correction.
            let scale = 1.0 + (VALUES + 1.0) / (6.0 * self.bytes as f64);
            return (freedom * scale, 2.0 * freedom * scale * scale);
        }
        let (mut mean, mut square, mut product) = (0.0, 0.0, 0.0);
        for count in 0..(expected + 12.0 * expected.sqrt()) as u64 + 12 {
            let (mass, term) =
                (exp(binomial::ln_pmf(count, self.bytes, 1.0 / VALUES)), deviance(count, expected));
            mean += mass * term;
            square += mass * term * term;
            product += mass * term * (count as f64 - expected);
        }
        let variance = square - mean * mean - product * product / expected;
        (VALUES * mean, variance * VALUES * VALUES / freedom)
    }
}

/// One count's share of the likelihood ratio G.
fn deviance(count: u64, expected: f64) -> f64 {
    let count = count as f64;
    2.0 * (if count > 0.0 { count * ln(count / expected) } else { 0.0 } - (count - expected))
}

kernel! {
    fn add_bytes(bits: &Bits, sums: &mut ByteSums) {
        let (mut last, mut products) = (sums.last, 0);
        for byte in bits.words().iter().flat_map(|word| word.to_be_bytes()).take(bits.len() / 8) {
            sums.counts[usize::from(byte)] += 1;
            (last, products) = (byte.into(), products + last * u64::from(byte));
        }
        (sums.last, sums.products) = (last, sums.products + u128::from(products));
        for point in (0..bits.len() / POINT_BITS).map(|index| bits.field(index * POINT_BITS, POINT_BITS as u32)) {
            let (x, y) = (point >> 24, point & RADIUS);
            sums.in_circle += u64::from(x * x + y * y <= RADIUS * RADIUS);
        }
    }
}
