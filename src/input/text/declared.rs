//! What a header says about the numbers: dieharder's fields, or a comment with their range.

use super::layout::TextLayout;
use super::notation::Notation;
use crate::error::{Error, Result};
use crate::input::options::Format;
use crate::input::values::Integers;
use crate::spec::{Bounds, FromValue, Value};
use crate::stream::{Notice, Range};

/// So many outputs all lack their top bit with a chance of one in a million.
const FEWEST_TO_DOUBT: usize = 20;

#[derive(Clone, Copy)]
pub enum DeclaredRange {
    /// From a comment such as `# range: 1..6`.
    Exact(Bounds),
    /// From `numbit`, which dieharder gives as 32 whatever the generator.
    Numbit(Range),
}

impl DeclaredRange {
    pub fn find(layout: &TextLayout) -> Result<Option<Self>> {
        let range = layout
            .field("range")
            .and_then(|text| Bounds::from_value(&Value::Scalar(text.into())).ok());
        let Some(bits) = layout.field("numbit").filter(|_| range.is_none()) else {
            return Ok(range.map(Self::Exact));
        };
        let range = bits.parse().ok().and_then(Range::of_bits);
        let range =
            range.ok_or_else(|| Error::bad_source("the header's numbit must be from 1 to 64"))?;
        Ok(Some(Self::Numbit(range)))
    }

    pub fn bounds(self) -> Bounds {
        match self {
            Self::Exact(bounds) => bounds,
            Self::Numbit(range) => range.into(),
        }
    }

    /// The declared range, unless the first `values` speak against it.
    pub fn settle(self, values: &[i128], notices: &mut Vec<Notice>) -> Result<Integers> {
        let bounds = self.bounds();
        let lower_half = 0..(bounds.range.size() / 2) as i128;
        let is_narrower = matches!(self, Self::Numbit(range) if range != Range::BIT)
            && values.len() >= FEWEST_TO_DOUBT
            && values.iter().all(|value| lower_half.contains(value));
        if !is_narrower {
            notices.push(Notice::info(format!("The header gives the range {bounds}.")));
            return Integers::choose(Some(bounds), values, None, notices);
        }
        let doubt =
            format!("header says numbit: {}, but the top bit is never set", bounds.range.width());
        notices.push(Notice::info(format!("The {doubt}; dieharder writes 32 for any generator.")));
        Integers::choose(None, values, None, notices)
            .map_err(|error| error.at(format!("the {doubt}")))
    }
}

/// The format of the numbers under a dieharder header, and their notation if they are integers.
pub fn dieharder_type(layout: &TextLayout) -> Result<(Format, Notation)> {
    match layout.field("type") {
        Some("d" | "u" | "i") => Ok((Format::Dec, Notation::Decimal)),
        Some("o") => Ok((Format::Dec, Notation::Octal)),
        Some("x" | "X") => Ok((Format::Hex, Notation::Hex)),
        Some("f" | "F" | "e" | "E" | "g" | "G") => Ok((Format::Float, Notation::Decimal)),
        Some("b") => Ok((Format::Bits, Notation::Decimal)),
        _ => Err(Error::bad_source(
            "a dieharder header needs the line `type: d` (or o, x, f, e, g or b); check <<format>>",
        )),
    }
}
