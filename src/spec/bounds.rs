//! The lowest and highest integer of an input.

use crate::spec::{FromValue, Value, number, parse_as_value, quoted};
use crate::stream::Range;
use std::fmt::{self, Display};

parse_as_value!(Bounds);

/// The integers that an input may hold. The lowest becomes the output 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub(crate) low: i128,
    pub(crate) range: Range,
}

impl Bounds {
    /// From `low` to `high`, both included, if those are 2 to 2^64 values.
    pub fn new(low: i128, high: i128) -> Option<Self> {
        let size = u128::try_from(high.checked_sub(low)?).ok()? + 1;
        (low.unsigned_abs() <= 1 << 64).then_some(Self { low, range: Range::new(size)? })
    }
}

impl From<Range> for Bounds {
    fn from(range: Range) -> Self {
        Self { low: 0, range }
    }
}

impl Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.low {
            0 => self.range.fmt(f),
            low => write!(f, "{low}..{}", low + i128::from(self.range.max())),
        }
    }
}

impl FromValue for Bounds {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        let end = |text: &str| i128::try_from(number::integer(text).ok()?).ok();
        let bounds = || match text.split_once("..") {
            Some((low, high)) => Self::new(end(low)?, end(high.trim_start_matches('='))?),
            None => Self::new(0, end(text)?.checked_sub(1)?),
        };
        bounds().ok_or_else(|| {
            let text = quoted(text);
            format!("{text} is not a range of 2 to 2^64 values; write it like 13, 2^31-1 or 1..6")
        })
    }
}
