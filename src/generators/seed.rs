//! A seed as the user gives it, which may be negative.

use crate::spec::{FromValue, Value, number, quoted};
use dashu_int::IBig;
use std::fmt::{self, Display};

/// A whole number from −2^127 to 2^128 − 1. Only some generators take a negative one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Seed {
    /// Always below 0.
    Negative(i128),
    Natural(u128),
}

impl Seed {
    /// The seed after this one. After the largest comes 0.
    pub fn next(self) -> Self {
        match self {
            Self::Negative(-1) => Self::Natural(0),
            Self::Negative(seed) => Self::Negative(seed + 1),
            Self::Natural(seed) => Self::Natural(seed.wrapping_add(1)),
        }
    }
}

impl From<u128> for Seed {
    fn from(seed: u128) -> Self {
        Self::Natural(seed)
    }
}

impl FromValue for Seed {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        let seed: IBig = number::integer(text)?;
        (u128::try_from(&seed).map(Self::Natural))
            .or_else(|_| i128::try_from(&seed).map(Self::Negative))
            .map_err(|_| format!("{} is not between -2^127 and 2^128-1", quoted(text)))
    }
}

impl Display for Seed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Negative(seed) => seed.fmt(f),
            Self::Natural(seed) => seed.fmt(f),
        }
    }
}

/// What a generator's own library makes of a negative seed.
#[derive(Clone, Copy)]
pub enum SignRule {
    /// It reads the bits of a signed integer of this width.
    TwosComplement(u32),
    /// It drops the sign of a signed integer of this width.
    Magnitude(u32),
}

impl SignRule {
    /// The natural seed that gives the same stream as the negative `seed`.
    pub fn apply(self, seed: i128) -> Result<u128, String> {
        let (Self::TwosComplement(width) | Self::Magnitude(width)) = self;
        if seed < i128::MIN >> (128 - width) {
            return Err(format!("takes no seed below -2^{}, such as {seed}", width - 1));
        }
        Ok(match self {
            Self::TwosComplement(_) => seed.cast_unsigned() & u128::MAX >> (128 - width),
            Self::Magnitude(_) => seed.unsigned_abs(),
        })
    }
}
