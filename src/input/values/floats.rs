//! From floats to outputs: by their grid, or through a distribution function.

use super::float_sample::FloatSample;
use super::grid::FloatGrid;
use crate::distribution::Distribution;
use crate::error::{Error, Result};
use crate::input::options::Options;
use crate::stream::{Notice, Range};

/// A cell of the distribution function spans at least 2^8 steps of the stored precision.
const MARGIN_BITS: f64 = 8.0;
/// The same margin for a sampler that is driven by 32-bit uniforms.
const MOST_BITS: f64 = 24.0;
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
                    "The first {count} floats {reason}; <<bits>> or <<range>> overrides that."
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
