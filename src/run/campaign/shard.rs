//! One of several shares of a run's work.

use crate::error::{Error, Result};
use crate::spec::{FromValue, Value, parse_as_value, quoted};
use std::fmt::{self, Display};

const MOST_SHARDS: u32 = 100_000;

/// One of several shares of a run's work. It parses from text such as `3/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { number: 1, count: 1 };

    /// The share with this `number`, from 1, among `count`.
    pub fn new(number: u32, count: u32) -> Result<Self> {
        let is_valid = (1..=count).contains(&number) && count <= MOST_SHARDS;
        let shard = Self { number, count };
        is_valid.then_some(shard).ok_or_else(|| Error::bad_options(no_shard(&shard.to_string())))
    }

    pub(crate) fn number(self) -> u32 {
        self.number
    }

    pub(crate) fn count(self) -> u32 {
        self.count
    }
}

fn no_shard(text: &str) -> String {
    let text = quoted(text);
    format!(
        "{text} is no shard; write I/N with I from 1 to N, such as 3/8, and N up to {MOST_SHARDS}"
    )
}

impl FromValue for Shard {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        let shard = |(number, count): (&str, &str)| {
            Self::new(number.parse().ok()?, count.parse().ok()?).ok()
        };
        text.split_once('/').and_then(shard).ok_or_else(|| no_shard(text))
    }
}

parse_as_value!(Shard);

impl Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
