//! The first floats of an input, and their precision.

use crate::distribution::Distribution;

/// Fewer values could lie on a coarser grid by chance.
pub const FEWEST: usize = 32;

/// The precision to which a number was printed.
#[derive(Clone, Copy)]
pub struct Digits {
    pub decimals: i32,
    significant: i32,
}

impl Digits {
    pub fn of(token: &[u8]) -> Self {
        let text = String::from_utf8_lossy(token);
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let fraction = mantissa.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
        let digits = mantissa.bytes().filter(u8::is_ascii_digit);
        Self {
            decimals: fraction as i32 - i32::from(exponent.parse::<i16>().unwrap_or(0)),
            significant: digits.skip_while(|&digit| digit == b'0').count() as i32,
        }
    }
}

/// The first values of an input.
#[derive(Default)]
pub struct FloatSample {
    pub values: Vec<f64>,
    /// One for each value of a text; empty for binary data.
    pub digits: Vec<Digits>,
}

impl FloatSample {
    /// Whether the values were f32 before they were stored or printed.
    pub fn is_single(&self) -> bool {
        let error = |x: f64| (f64::from(x as f32) - x).abs();
        if self.digits.is_empty() {
            return self.values.iter().all(|&x| error(x) == 0.0);
        }
        let mut telling = 0;
        let agree = self.values.iter().zip(&self.digits).all(|(&x, digits)| {
            let step = libm::exp10(-f64::from(digits.decimals));
            telling += usize::from(step < x.abs() * f64::from(f32::EPSILON) / 4.0);
            error(x) <= 0.5 * step + x.abs() * f64::EPSILON
        });
        agree && telling >= 16
    }

    /// The digits that tell the values apart: few, if they were rounded before they were stored.
    fn needed_digits(&self) -> Vec<Digits> {
        if self.values.len() < FEWEST || self.values.iter().all(|&x| x == self.values[0]) {
            return self.digits.clone();
        }
        let is_single = self.is_single();
        let shortest =
            |&x: &f64| if is_single { format!("{:e}", x as f32) } else { format!("{x:e}") };
        let needed = self.values.iter().map(|x| Digits::of(shortest(x).as_bytes()));
        let printed = self.digits.iter().map(Some).chain(std::iter::repeat(None));
        let fewer = |(needed, printed): (Digits, Option<&Digits>)| {
            printed.copied().filter(|printed| printed.decimals < needed.decimals).unwrap_or(needed)
        };
        needed.zip(printed).map(fewer).collect()
    }

    /// The largest probability under `distribution` that one stored value stands for.
    pub fn coarsest_step(&self, distribution: &Distribution) -> f64 {
        let digits = self.needed_digits();
        let decimals = digits.iter().map(|digits| digits.decimals).max();
        let significant = digits.iter().map(|digits| digits.significant).max();
        let relative = if self.is_single() { f32::EPSILON.into() } else { f64::EPSILON };
        let mass = |&x: &f64| {
            let printed = decimals.zip(significant).map_or(0.0, |(decimals, significant)| {
                let leading = libm::log10(x.abs()).floor() + 1.0;
                libm::exp10((leading - f64::from(significant)).max(-f64::from(decimals)))
            });
            let step = printed.max(x.abs() * relative);
            distribution.cdf(x + step / 2.0) - distribution.cdf(x - step / 2.0)
        };
        self.values.iter().map(mass).fold(0.0, f64::max)
    }
}
