//! Readers of files and pipes, in every format.

mod binary;
mod digits;
mod divisor;
mod feed;
mod floats;
mod grid;
mod integers;
mod layout;
mod npy;
mod options;
mod sniff;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tokens;

pub(crate) use options::Word;
pub use options::{BitOrder, Bounds, Column, Format, Options};

use super::{Reading, Stream};
use crate::error::{Error, Result};
use crate::stream::{Notice, Range};
use binary::{Array, Binary};
use feed::Feed;
use std::io::Read;

/// The outputs that `reader` holds. `byte_len` is its length, where that is known.
pub fn open<'a>(
    reader: Box<dyn Read + 'a>,
    byte_len: Option<u64>,
    options: &Options,
) -> Result<Box<dyn Stream + 'a>> {
    open_feed(Feed::new(reader), byte_len, options)
}

/// As [`open`], for a regular file of `byte_len` bytes, in which binary formats can seek.
pub fn open_file(file: std::fs::File, byte_len: u64, options: &Options) -> Result<Box<dyn Stream>> {
    open_feed(Feed::of_file(file), Some(byte_len), options)
}

fn open_feed<'a>(
    mut feed: Feed<'a>,
    byte_len: Option<u64>,
    options: &Options,
) -> Result<Box<dyn Stream + 'a>> {
    options.bounds()?;
    if !feed.fill(1)? {
        return Err(Error::bad_source("the input is empty"));
    }
    ordered(detect(feed, byte_len, options)?, options.bit_order)
}

fn detect<'a>(
    mut feed: Feed<'a>,
    byte_len: Option<u64>,
    options: &Options,
) -> Result<Box<dyn Stream + 'a>> {
    let binary = |feed, array, format: Format, notices| -> Result<Box<dyn Stream + 'a>> {
        let reading = Reading { format: Some(format.to_string()), notices };
        Ok(Box::new(Binary::open(feed, array, byte_len, options, reading)?))
    };
    let raw = |word| Array { word, signed: false, count: None };
    if let Some((format, word)) = options.format.and_then(|format| Some((format, format.word()?))) {
        return binary(feed, raw(word), format, Vec::new());
    }
    let head = feed.peek(sniff::SNIFF)?;
    if options.format.map_or(head.starts_with(npy::MAGIC), |format| format == Format::Npy) {
        let array = npy::header(&mut feed)?;
        return binary(feed, array, Format::Npy, Vec::new());
    }
    match sniff::encoding(head) {
        Some(encoding) if encoding != encoding_rs::UTF_8 => text::open(
            feed.decoded(encoding),
            options,
            vec![Notice::info(format!("The text is in {}.", encoding.name()))],
        ),
        None if options.format.is_none() => {
            let first = if options.bit_order == Some(BitOrder::Lsb) { "least" } else { "most" };
            let mut notices = vec![Notice::info(format!(
                "The input is not text, so it is read as bytes, {first} significant bit first; --format u32le or u64le tests a generator's own words."
            ))];
            notices.extend(sniff::container(head).map(|kind| {
                Notice::info(format!(
                    "It starts like {kind}; unpack or export it to test what it holds."
                ))
            }));
            binary(
                feed,
                raw(Word { bytes: 1, big_endian: true, float: false }),
                Format::U8,
                notices,
            )
        }
        _ => {
            if head.starts_with("\u{feff}".as_bytes()) {
                feed.consume(3);
            }
            text::open(feed, options, Vec::new())
        }
    }
}

/// `stream`, with the bits of each output turned if the least significant comes first.
fn ordered<'a>(
    stream: Box<dyn Stream + 'a>,
    order: Option<BitOrder>,
) -> Result<Box<dyn Stream + 'a>> {
    match (order, stream.range()) {
        (Some(BitOrder::Lsb), range) if range.is_power_of_two() => {
            Ok(Box::new(LowestFirst(stream)))
        }
        (Some(BitOrder::Lsb), range) => Err(Error::bad_source(format!(
            "<<bit_order lsb>> needs a range that is a power of two, not {range}"
        ))),
        _ => Ok(stream),
    }
}

struct LowestFirst<'a>(Box<dyn Stream + 'a>);

impl Stream for LowestFirst<'_> {
    fn range(&self) -> Range {
        self.0.range()
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let (count, spare) = (self.0.read(outputs)?, 64 - self.range().width());
        outputs[..count].iter_mut().for_each(|output| *output = output.reverse_bits() >> spare);
        Ok(count)
    }

    fn remaining(&self) -> Option<u64> {
        self.0.remaining()
    }

    fn reading(&self) -> Reading {
        self.0.reading()
    }
}
