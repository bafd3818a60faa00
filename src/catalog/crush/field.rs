//! What a test reads from each word: its leading digit, or whether it lies in an interval.

use crate::catalog::{Setup, Unfit};
use crate::spec::Param;

/// log₂ of the parameter `d`, which may be up to `most_bits`, if it is given.
pub fn optional_digit_bits(setup: &Setup, most_bits: u32) -> Result<Option<u32>, Unfit> {
    setup.args.optional::<u64>("d")?.map(|_| digit_bits(setup, most_bits)).transpose()
}

/// log₂ of the parameter `d`, which may be up to `most_bits`.
pub fn digit_bits(setup: &Setup, most_bits: u32) -> Result<u32, Unfit> {
    let d: u64 = setup.param("d")?;
    if d < 2 || !d.is_power_of_two() || d.ilog2() > most_bits {
        let problem = format!("must be a power of two from 2 to 2^{most_bits}, not {d}");
        return Err(Unfit::bad_param("d", problem));
    }
    let (bits, width) = (d.ilog2(), setup.range.width());
    if bits > width {
        return Err(Unfit::skip(format!("needs {bits} bits of each word, not {width}")));
    }
    Ok(bits)
}

/// The words x with `from` ≤ x/M < `to`.
#[derive(Clone, Copy)]
pub struct WordInterval {
    first: u64,
    len: u64,
    pub probability: f64,
}

impl WordInterval {
    pub const FROM: Param =
        Param::with_default("from", "0", "where the interval starts, in [0, 1)");
    pub const TO: Param = Param::with_default("to", "1/8", "where the interval ends");

    pub fn new(setup: &Setup) -> Result<Self, Unfit> {
        let from: f64 = setup.args.within("from", 0.0..=1.0)?;
        let to: f64 = setup.args.within("to", 0.0..=1.0)?;
        if to <= from || to - from == 1.0 {
            return Err(Unfit::bad_param("to", "must be above `from`, by less than 1"));
        }
        let size = setup.range.size() as f64;
        let [first, end] = [from, to].map(|end| (end * size).ceil() as u128);
        let probability = (end - first) as f64 / size;
        // An interval that the words only roughly resolve would be another test than the one asked for.
        if probability == 1.0 || (probability / (to - from) - 1.0).abs() > 0.01 {
            let width = setup.range.width();
            return Err(Unfit::skip(format!(
                "needs more than {width} bits of each word for its interval"
            )));
        }
        Ok(Self { first: first as u64, len: (end - first) as u64, probability })
    }

    #[inline(always)]
    pub fn contains(self, word: u64) -> bool {
        word.wrapping_sub(self.first) < self.len
    }
}
