//! Reads unbroken digits: ASCII bits, and hex dumps of bytes.

use super::tokens::LONGEST_GAP;
use super::words::is_separator;
use crate::error::{Error, Result};
use crate::input::feed::Feed;
use crate::stream::{Bits, Notice, Range, Reading, Stream};

pub struct DigitStream<'a> {
    feed: Feed<'a>,
    hex: bool,
    line: u64,
    comment: bool,
    reading: Reading,
}

impl<'a> DigitStream<'a> {
    pub fn new(feed: Feed<'a>, hex: bool, line: u64, reading: Reading) -> Self {
        Self { feed, hex, line, comment: false, reading }
    }

    /// The next digit, past blanks and comments.
    fn digit(&mut self) -> Result<Option<u64>> {
        for _ in 0..LONGEST_GAP {
            if self.feed.data().is_empty() && !self.feed.fill(1)? {
                return Ok(None);
            }
            let byte = self.feed.data()[0];
            self.feed.consume(1);
            self.line += u64::from(byte == b'\n');
            self.comment = (self.comment || byte == b'#') && byte != b'\n';
            if !self.comment && !is_separator(byte) {
                let digit = char::from(byte).to_digit(if self.hex { 16 } else { 2 });
                let kind = if self.hex { "a hex digit" } else { "0 or 1" };
                let problem = || format!("`{}` is not {kind}", byte.escape_ascii());
                return digit.map(|digit| Some(digit.into())).ok_or_else(|| self.error(&problem()));
            }
        }
        Err(self.error("16 MiB of text hold no digit"))
    }

    fn error(&self, problem: &str) -> Error {
        Error::bad_source(format!("line {}: {problem}; check the data and <<format>>", self.line))
    }

    fn output(&mut self) -> Result<Option<u64>> {
        let first = self.digit()?;
        let Some(high) = first.filter(|_| self.hex) else { return Ok(first) };
        let low = self.digit()?;
        if low.is_none() {
            self.reading.notices.push(Notice::info("Half a byte at the end is left out."));
        }
        Ok(low.map(|low| high << 4 | low))
    }

    /// Packs up to `wanted` buffered bits, eight bytes at a time, until anything unusual.
    fn pack_plain(&mut self, wanted: usize, bits: &mut Bits) -> usize {
        const ONES: u64 = 0x0101_0101_0101_0101;
        /// Moves the lowest bit of byte i to bit 63 − i.
        const GATHER: u64 = 0x8040_2010_0804_0201;
        let data = self.feed.data();
        let (mut at, mut done, mut word, mut held) = (0, 0, 0u64, 0);
        while let Some(&group) = data[at..].first_chunk().filter(|_| done + 8 <= wanted) {
            let group = u64::from_le_bytes(group);
            let others = (group & !ONES) ^ (ONES * u64::from(b'0'));
            let gathered = (group & ONES).wrapping_mul(GATHER) >> 56;
            if others == 0 {
                (word, held, at, done) = (word << 8 | gathered, held + 8, at + 8, done + 8);
            } else {
                let count = others.trailing_zeros() / 8;
                (word, held) = (word << count | gathered >> (8 - count), held + count);
                (at, done) = (at + count as usize, done + count as usize);
                let start = at;
                while let Some(&byte @ (b' ' | b'\n' | b'\r' | b',')) = data.get(at) {
                    self.line += u64::from(byte == b'\n');
                    at += 1;
                }
                if at == start {
                    break;
                }
            }
            if held > 56 {
                bits.push(std::mem::take(&mut word), std::mem::take(&mut held));
            }
        }
        if held > 0 {
            bits.push(word, held);
        }
        self.feed.consume(at);
        done
    }
}

impl Stream for DigitStream<'_> {
    fn range(&self) -> Range {
        Range::of_bits(8).filter(|_| self.hex).unwrap_or(Range::BIT)
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let (mut bits, mut done) = (Bits::default(), 0);
        let width = self.range().width();
        let count = self.read_packed(outputs.len(), &mut bits)?;
        for output in &mut outputs[..count] {
            *output = bits.field(done, width);
            done += width as usize;
        }
        Ok(count)
    }

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let (width, mut done) = (self.range().width(), 0);
        while done < count {
            let Some(output) = self.output()? else { break };
            bits.push(output, width);
            done += 1;
            if !self.hex {
                done += self.pack_plain(count - done, bits);
            }
        }
        Ok(done)
    }

    fn reading(&self) -> Reading {
        self.reading.clone()
    }
}
