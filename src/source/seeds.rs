//! The seeds that a generator is repeated with.

use crate::spec::{FromValue, Value, number, quoted};
use serde::{Deserialize, Serialize};
use std::fmt::{self, Display};
use std::ops::RangeInclusive;

const MOST_SEEDS: u64 = 1_000_000;

/// Consecutive seeds, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Seeds {
    pub first: u64,
    pub last: u64,
}

impl Seeds {
    pub fn new(seeds: RangeInclusive<u64>) -> Result<Self, String> {
        let (first, last) = seeds.into_inner();
        let is_range = last > first && last - first < MOST_SEEDS;
        is_range
            .then_some(Self { first, last })
            .ok_or_else(|| no_range(&format!("{first}..{last}")))
    }

    pub fn count(self) -> usize {
        (self.last - self.first) as usize + 1
    }

    pub fn nth(self, index: usize) -> u64 {
        self.first + index as u64
    }
}

fn no_range(text: &str) -> String {
    format!("{} is no range of 2 to {MOST_SEEDS} seeds, such as 1..1000", quoted(text))
}

impl FromValue for Seeds {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        let (first, last) = text.split_once("..").ok_or_else(|| no_range(text))?;
        Self::new(number::unsigned(first, "2^64-1")?..=number::unsigned(last, "2^64-1")?)
    }
}

impl Display for Seeds {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}..{}", self.first, self.last)
    }
}
