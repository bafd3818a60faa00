//! Parsers for flags, so that they take numbers as batteries do.

use crate::battery::ByteSize;
use crate::engine::MOST_THREADS;
use crate::spec::{FromValue, Value};

pub fn parse<T: FromValue>(text: &str) -> Result<T, String> {
    T::from_value(&Value::Scalar(text.to_owned()))
}

pub fn threads(text: &str) -> Result<usize, String> {
    let count = parse(text)?;
    (1..=MOST_THREADS)
        .contains(&count)
        .then_some(count)
        .ok_or(format!("must be from 1 to {MOST_THREADS}"))
}

pub fn positive(text: &str) -> Result<u64, String> {
    Some(parse(text)?).filter(|&count| count > 0).ok_or("must be at least 1".into())
}

pub fn bytes(text: &str) -> Result<u64, String> {
    parse(text).map(|ByteSize(bytes)| bytes)
}
