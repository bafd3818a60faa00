//! Where an open-ended run stops.

use crate::error::{Error, Result};
use crate::spec::number::{self, Size};
use crate::spec::{FromValue, Value, parse_as_value, quoted};
use std::time::Duration;

/// Where an open-ended run stops if nothing fails. It parses from text such as `1TiB` or `10min`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// After so many bytes of each source.
    Bytes(u64),
    /// After about this time on each source.
    Time(Duration),
}

parse_as_value!(Limit);

impl Limit {
    /// As text that parses to the same limit.
    pub(crate) fn spelled(self) -> String {
        match self {
            Self::Bytes(bytes) => format!("{bytes}B"),
            Self::Time(time) => format!("{}s", time.as_secs_f64()),
        }
    }

    pub(crate) fn check(self) -> Result<()> {
        let is_zero = self == Self::Bytes(0) || self == Self::Time(Duration::ZERO);
        if is_zero { Err(Error::bad_options("<<until>> must be above 0")) } else { Ok(()) }
    }
}

impl FromValue for Limit {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?.trim();
        let units = [("min", 60.0), ("s", 1.0), ("h", 3600.0), ("d", 86_400.0)];
        let time = units.iter().find_map(|(unit, seconds)| {
            Some(number::real(text.strip_suffix(unit)?).ok()? * seconds)
        });
        match (time.map(Duration::try_from_secs_f64), number::size(text)) {
            (Some(Ok(time)), _) if !time.is_zero() => Ok(Self::Time(time)),
            (None, Ok(Size::Bytes(bytes @ 1..))) => Ok(Self::Bytes(bytes)),
            _ => Err(format!(
                "{} is no size such as 1TiB and no time such as 30s, 10min, 2h or 1d",
                quoted(text)
            )),
        }
    }
}
