//! The start of a stream, as if it ended there.

use crate::error::Result;
use crate::spec::number::{self, Size};
use crate::spec::{FromValue, Value, parse_as_value, quoted};
use crate::stream::{Bits, Range, Reading, Recurrence, Stream};
use std::fmt::{self, Display};

/// How much of a source is tested. It parses from text such as `4MiB`, or `10^6` for outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Length {
    /// So many outputs.
    Outputs(u64),
    /// As many whole outputs as so many bytes hold.
    Bytes(u64),
}

impl Length {
    pub(super) fn outputs(self, range: Range) -> u64 {
        match self {
            Self::Outputs(outputs) => outputs,
            Self::Bytes(bytes) => range.outputs_in(bytes),
        }
    }
}

impl FromValue for Length {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        match number::size(text) {
            Ok(Size::Count(outputs @ 1..)) => Ok(Self::Outputs(outputs)),
            Ok(Size::Bytes(bytes @ 1..)) => Ok(Self::Bytes(bytes)),
            _ => Err(format!(
                "{} is no length; give a size such as 4MiB, or a number of outputs",
                quoted(text)
            )),
        }
    }
}

parse_as_value!(Length);

impl Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Outputs(outputs) => write!(f, "{outputs}"),
            Self::Bytes(bytes) => write!(f, "{bytes}B"),
        }
    }
}

pub struct Truncated<'a> {
    pub inner: Box<dyn Stream + 'a>,
    /// The outputs that may still be read.
    pub left: u64,
    pub is_inner_endless: bool,
}

impl Truncated<'_> {
    fn allowed(&self, wanted: usize) -> usize {
        self.left.min(wanted as u64) as usize
    }
}

impl Stream for Truncated<'_> {
    fn range(&self) -> Range {
        self.inner.range()
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let allowed = self.allowed(outputs.len());
        self.inner.read(&mut outputs[..allowed]).inspect(|&count| self.left -= count as u64)
    }

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let allowed = self.allowed(count);
        self.inner.read_packed(allowed, bits).inspect(|&count| self.left -= count as u64)
    }

    fn remaining(&self) -> Option<u64> {
        let known = self.inner.remaining().or(self.is_inner_endless.then_some(u64::MAX));
        known.map(|remaining| remaining.min(self.left))
    }

    fn reserve(&mut self, count: u64) {
        self.inner.reserve(count.min(self.left));
    }

    fn recurrence(&self) -> Option<Recurrence> {
        self.inner.recurrence()
    }

    fn reading(&self) -> Reading {
        self.inner.reading()
    }
}
