//! The first floats of an input, and their precision.

/// Fewer values could lie on a coarser grid by chance.
pub const FEWEST: usize = 32;

/// The precision to which a number was printed.
#[derive(Clone, Copy)]
pub struct Digits {
    pub decimals: i32,
}

impl Digits {
    pub fn of(token: &[u8]) -> Self {
        let text = String::from_utf8_lossy(token);
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let fraction = mantissa.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
        Self { decimals: fraction as i32 - i32::from(exponent.parse::<i16>().unwrap_or(0)) }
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
}
