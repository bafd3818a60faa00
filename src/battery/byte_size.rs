//! An amount of data or memory, written with its unit.

use crate::spec::number::{self, Size};
use crate::spec::{FromValue, Value, quoted};

/// A number of bytes above 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteSize(pub u64);

impl FromValue for ByteSize {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?.trim();
        match number::size(text) {
            Ok(Size::Bytes(bytes @ 1..)) => Ok(Self(bytes)),
            _ => Err(format!("{} is no size such as 64MiB or 4GiB", quoted(text))),
        }
    }
}

impl serde::Serialize for ByteSize {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{}B", self.0))
    }
}
