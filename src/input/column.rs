//! The columns of a table that a user chooses.

use crate::error::{Error, Result};
use crate::spec::{FromValue, Value, parse_as_value, quoted, unknown_name};
use std::fmt::{self, Display};
use std::ops::RangeInclusive;

parse_as_value!(Column);

/// The part of a table to read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// Counted from 1.
    Number(usize),
    /// As the header line spells it.
    Name(String),
    /// Every column, row by row.
    All,
    /// From one number to another, both included, or to the end of the row: `2..11`, `2..`.
    Span(usize, Option<usize>),
    /// Several of the above, from left to right: `2,4..6`.
    List(Vec<Column>),
}

impl Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
            Self::All => f.write_str("all"),
            Self::Span(first, Some(last)) => write!(f, "{first}..{last}"),
            Self::Span(first, None) => write!(f, "{first}.."),
            Self::List(parts) => {
                parts.iter().map(Self::to_string).collect::<Vec<_>>().join(",").fmt(f)
            }
        }
    }
}

impl FromValue for Column {
    fn from_value(value: &Value) -> Result<Self, String> {
        let parts: Vec<&str> = match value {
            Value::List(parts) => parts.iter().map(Value::scalar).collect::<Result<_, _>>()?,
            _ => value.scalar()?.split(',').collect(),
        };
        match parts[..] {
            [] => Err("the list of columns is empty".into()),
            [one] => Self::part(one),
            _ => parts.into_iter().map(Self::part).collect::<Result<_, _>>().map(Self::List),
        }
    }
}

impl Column {
    fn part(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let span = text.split_once("..").and_then(|(first, last)| {
            let last = Some(last.trim_start_matches('=')).filter(|last| !last.is_empty());
            Some(Self::Span(first.parse().ok()?, last.map(str::parse).transpose().ok()?))
        });
        match span.or(text.parse().ok().map(Self::Number)) {
            Some(Self::Number(0) | Self::Span(0, _)) => Err("columns are counted from 1".into()),
            Some(Self::Span(first, Some(last))) if last < first => {
                Err(format!("{} runs backwards; write it {last}..{first}", quoted(text)))
            }
            Some(column) => Ok(column),
            None if text == "all" => Ok(Self::All),
            None => Ok(Self::Name(text.to_owned())),
        }
    }

    /// Whether a header line is needed to find it.
    pub(super) fn has_name(&self) -> bool {
        match self {
            Self::Name(_) => true,
            Self::List(parts) => parts.iter().any(Self::has_name),
            _ => false,
        }
    }

    /// The chosen fields of a table whose header has these `names`.
    pub(super) fn select(&self, names: &[String]) -> Result<Selection> {
        let place = |name: &str| {
            let loose = |text: &str| text.replace(", ", ",").to_lowercase();
            let exact = names.iter().position(|known| known == name);
            exact.or_else(|| names.iter().position(|known| loose(known) == loose(name)))
        };
        let from_one =
            |first: usize, last: usize| vec![first.saturating_sub(1)..=last.saturating_sub(1)];
        let spans = match (self, place(&self.to_string())) {
            // A name may hold commas.
            (Self::Name(_) | Self::List(_), Some(field)) => vec![field..=field],
            (&Self::Number(number), _) => from_one(number, number),
            (&Self::Span(first, last), _) => from_one(first, last.unwrap_or(OPEN_END)),
            (Self::All, _) => from_one(1, OPEN_END),
            (Self::Name(name), None) => {
                let unknown = unknown_name("column", name, names.iter().map(String::as_str));
                return Err(Error::bad_source(format!(
                    "{unknown} (<<column>> also takes a number, or several as 2..5 or 2,4)"
                )));
            }
            (Self::List(parts), None) => {
                let parts = parts.iter().map(|part| Ok(part.select(names)?.spans));
                parts.collect::<Result<Vec<_>>>()?.concat()
            }
        };
        if spans.windows(2).any(|pair| pair[0].end() >= pair[1].start()) {
            return Err(Error::bad_source(
                "rows are read from left to right; list each column once, in that order, in <<column>>",
            ));
        }
        let size = |span: &RangeInclusive<usize>| match span.end() + 1 {
            OPEN_END => 1,
            end => end.saturating_sub(*span.start()),
        };
        Ok(Selection { count: spans.iter().map(size).sum(), spans })
    }
}

/// The last column of a span that runs to the end of the row.
const OPEN_END: usize = usize::MAX;

/// Fields of a row, counted from 0.
#[derive(Clone)]
pub struct Selection {
    spans: Vec<RangeInclusive<usize>>,
    count: usize,
}

impl Selection {
    #[inline]
    pub fn contains(&self, field: usize) -> bool {
        self.spans.iter().any(|span| span.contains(&field))
    }

    /// The fewest values that a whole row gives.
    pub fn count(&self) -> usize {
        self.count
    }
}
