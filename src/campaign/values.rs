//! The values of `--seeds` and `--shard`.

use crate::spec::{FromValue, Value, number, quoted};
use serde::{Deserialize, Serialize};
use std::fmt::{self, Display};

const MOST_SEEDS: u64 = 1_000_000;
const MOST_SHARDS: u32 = 100_000;

/// Consecutive seeds, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Seeds {
    pub first: u64,
    last: u64,
}

impl Seeds {
    pub fn count(self) -> usize {
        (self.last - self.first) as usize + 1
    }

    pub fn nth(self, index: usize) -> u64 {
        self.first + index as u64
    }
}

impl FromValue for Seeds {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        let wrong =
            || format!("{} is no range of 2 to {MOST_SEEDS} seeds, such as 1..1000", quoted(text));
        let (first, last) = text.split_once("..").ok_or_else(wrong)?;
        let (first, last): (u64, u64) =
            (number::unsigned(first, "2^64-1")?, number::unsigned(last, "2^64-1")?);
        (last > first && last - first < MOST_SEEDS)
            .then_some(Self { first, last })
            .ok_or_else(wrong)
    }
}

impl Display for Seeds {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}..{}", self.first, self.last)
    }
}

/// One of several shares of the work, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    pub number: u32,
    pub of: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: 1 };
}

impl FromValue for Shard {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        let parts =
            text.split_once('/').and_then(|(number, of)| number.parse().ok().zip(of.parse().ok()));
        let shard = parts.map(|(number, of)| Self { number, of });
        shard.filter(|shard| (1..=shard.of).contains(&shard.number) && shard.of <= MOST_SHARDS).ok_or_else(|| {
            format!("{} is no shard; write I/N with I from 1 to N, such as 3/8, and N up to {MOST_SHARDS}", quoted(text))
        })
    }
}

impl Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}
