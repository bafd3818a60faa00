//! From floats to outputs: by their grid, or through a distribution function.

use super::Options;
use super::grid::FloatGrid;
use crate::error::{Error, Result};
use crate::source::distribution::Distribution;
use crate::stream::{Notice, Range};

/// A cell of the distribution function spans at least 2^8 steps of the stored precision.
const MARGIN_BITS: f64 = 8.0;
/// The same margin for a sampler that is driven by 32-bit uniforms.
const MOST_BITS: f64 = 24.0;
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
    fn coarsest_step(&self, distribution: &Distribution) -> f64 {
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

/// Whether some of the `cells` get noticeably more of the `values` than others.
fn fills_unevenly(values: Range, cells: Range) -> bool {
    let (values, cells) = (values.size(), cells.size());
    values > cells && values % cells != 0 && values < cells << MARGIN_BITS as u32
}

pub enum Floats {
    Uniform(FloatGrid),
    Through(Distribution, Range),
}

impl Floats {
    pub fn choose(
        mut sample: FloatSample,
        options: &Options,
        notices: &mut Vec<Notice>,
    ) -> Result<Self> {
        let given = match options.bounds()? {
            Some(bounds) if bounds.low != 0 => {
                return Err(Error::bad_source(format!(
                    "the range {bounds} is for integers; for floats give <<distribution \"uniform(LOW,HIGH)\">>"
                )));
            }
            bounds => bounds.map(|bounds| bounds.range),
        };
        let distribution = options.continuous();
        // A bad value is reported when it is reached, and says nothing about the others.
        let good = |x: &f64| {
            distribution.map_or((0.0..=1.0).contains(x), |distribution| distribution.supports(*x))
        };
        let count = sample.values.iter().take_while(|x| good(x)).count();
        sample.values.truncate(count);
        sample.digits.truncate(count);
        let Some(distribution) = distribution else {
            let (found, reason) = FloatGrid::find(&sample);
            match given {
                None => notices.push(Notice::info(format!(
                    "The first {count} floats {reason}; --bits or --range overrides that."
                ))),
                Some(range) if range.size() > found.range.size() + 1 => notices.push(Notice::info(format!(
                    "The floats show a range of only {}, so {range} may fail a good source.",
                    found.range
                ))),
                Some(range) if fills_unevenly(found.range, range) => notices.push(Notice::info(format!(
                    "The floats take {} values, which do not fill {range} cells evenly, so that may fail a good source.",
                    found.range
                ))),
                Some(_) => {}
            }
            return Ok(Self::Uniform(given.map_or(found, |range| found.given(range, &sample))));
        };
        let bits =
            (-libm::log2(sample.coarsest_step(distribution)) - MARGIN_BITS).min(MOST_BITS) as u32;
        let range = given.or(Range::of_bits(bits)).ok_or_else(|| {
            Error::bad_source(format!(
                "the values have too few digits to test against {distribution}; print more, or give <<range>>"
            ))
        })?;
        notices.push(Notice::info(format!(
            "Values are mapped through the distribution function of {distribution}, of which their precision supports {bits} bits."
        )));
        Ok(Self::Through(distribution.clone(), range))
    }

    pub fn range(&self) -> Range {
        match self {
            Self::Uniform(grid) => grid.range,
            Self::Through(_, range) => *range,
        }
    }

    #[inline]
    pub fn output(&self, x: f64) -> Option<u64> {
        match self {
            Self::Uniform(grid) => (0.0..=1.0).contains(&x).then(|| grid.output(x)),
            Self::Through(distribution, range) => distribution
                .supports(x)
                .then(|| ((distribution.cdf(x) * range.size() as f64) as u64).min(range.max())),
        }
    }

    pub fn refusal(&self, x: f64) -> String {
        match self {
            _ if !x.is_finite() => {
                format!("{x} is not a finite number; check the generator and <<format>>")
            }
            Self::Uniform(_) => format!(
                "{x:?} is outside [0, 1]; name its distribution, as in <<distribution \"normal(0,1)\">>"
            ),
            Self::Through(distribution, _) => {
                format!("{distribution} never gives {x:?}; check <<distribution>>")
            }
        }
    }
}
