//! Splits text into numbers.

use super::feed::Feed;
use crate::error::{Error, Result};

/// The longest number, in bytes.
pub const LONGEST_TOKEN: usize = 1024;
/// The longest stretch without a number, so that endless blanks or comments end the run.
pub const LONGEST_GAP: u64 = 16 << 20;

/// How numbers are set apart.
#[derive(Clone, Copy, Default)]
pub struct Syntax {
    pub decimal_comma: bool,
    /// The field to read, from 0.
    pub column: Option<usize>,
    /// What ends a field; without it, every token is a field.
    pub delimiter: Option<u8>,
    /// Whether `[1]` labels a line, as R prints vectors.
    pub labels: bool,
}

pub const fn is_separator(byte: u8) -> bool {
    matches!(
        byte,
        9..=13 | b' ' | b',' | b';' | b'[' | b']' | b'(' | b')' | b'{' | b'}' | b'"' | b'\''
    )
}

pub struct Tokens<'a> {
    feed: Feed<'a>,
    syntax: Syntax,
    in_token: [bool; 256],
    pub line: u64,
    /// The length of the token that was returned last, and is still in the feed.
    held: usize,
    row: LineState,
}

/// The state within a line.
#[derive(Default)]
struct LineState {
    field: usize,
    quoted: bool,
    comment: bool,
    label: bool,
    has_tokens: bool,
    has_value: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(feed: Feed<'a>, syntax: Syntax, line: u64) -> Self {
        let in_token = std::array::from_fn(|byte| match byte as u8 {
            b',' => syntax.decimal_comma,
            byte => byte != b'#' && !is_separator(byte),
        });
        Self { feed, syntax, in_token, line, held: 0, row: LineState::default() }
    }

    pub fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::bad_source(format!("line {}: {problem}", self.line))
    }

    #[inline]
    pub fn next(&mut self) -> Result<Option<&[u8]>> {
        let start = self.feed.offset;
        loop {
            self.feed.consume(std::mem::take(&mut self.held));
            if self.feed.offset - start > LONGEST_GAP {
                return Err(
                    self.error("16 MiB of text hold no number; check <<format>> and <<column>>")
                );
            }
            let Some(&byte) = self.feed.data().first() else {
                if self.feed.fill(1)? {
                    continue;
                }
                return self.end_row().map(|()| None);
            };
            if !self.in_token[usize::from(byte)] || self.row.comment || self.row.label {
                self.separate(byte)?;
                self.held = 1;
                continue;
            }
            self.held = self.token_length()?;
            if self.syntax.column.is_none_or(|column| column == self.row.field) {
                if self.syntax.column.is_some() && self.row.has_value {
                    return Err(self.error("the field holds more than one value; check <<column>>"));
                }
                self.row.has_value = true;
                self.row.field += usize::from(self.syntax.delimiter.is_none());
                return Ok(Some(&self.feed.data()[..self.held]));
            }
            self.row.has_tokens = true;
            self.row.field += usize::from(self.syntax.delimiter.is_none());
        }
    }

    #[inline]
    fn token_length(&mut self) -> Result<usize> {
        loop {
            let data = self.feed.data();
            let end = data.iter().position(|&byte| !self.in_token[usize::from(byte)]);
            let length = end.unwrap_or(data.len());
            if length > LONGEST_TOKEN {
                return Err(self.error("a value is longer than the limit of 1024 bytes; put spaces between values, or check <<format>>"));
            }
            if end.is_some() || !self.feed.fill(length + 1)? {
                return Ok(length);
            }
        }
    }

    #[inline]
    fn separate(&mut self, byte: u8) -> Result<()> {
        match byte {
            b'\n' | b'\r' => {
                self.end_row()?;
                self.line += u64::from(byte == b'\n');
            }
            b'#' if !self.row.quoted => self.row.comment = true,
            b'"' => self.row.quoted ^= true,
            b'[' | b']' => self.row.label = self.syntax.labels && byte == b'[',
            _ => {
                self.row.field +=
                    usize::from(Some(byte) == self.syntax.delimiter && !self.row.quoted)
            }
        }
        Ok(())
    }

    #[inline]
    fn end_row(&mut self) -> Result<()> {
        let row = std::mem::take(&mut self.row);
        if row.has_tokens && !row.has_value {
            return Err(self.error("the column has no value here; check <<column>>"));
        }
        Ok(())
    }
}

/// A decimal integer, also as `0xFF`, `3.0` or `1e+05`.
#[inline]
pub fn decimal(token: &[u8]) -> Option<i128> {
    let (sign, digits) = match token {
        [b'-', digits @ ..] => (-1, digits),
        digits => (1, digits),
    };
    match atoi_simd::parse_pos::<u64, true>(digits) {
        Ok(value) => Some(sign * i128::from(value)),
        Err(_) if matches!(token, [b'0', b'x' | b'X', ..]) => hexadecimal(token),
        Err(_) => float(token).filter(|x| x.fract() == 0.0 && x.abs() < 9e15).map(|x| x as i128),
    }
}

pub fn hex_digits(token: &[u8]) -> &[u8] {
    match token {
        [b'0', b'x' | b'X', digits @ ..] => digits,
        digits => digits,
    }
}

pub fn hexadecimal(token: &[u8]) -> Option<i128> {
    let digits = Some(hex_digits(token)).filter(|digits| (1..=16).contains(&digits.len()))?;
    let append =
        |value: u64, &byte: &u8| Some(value << 4 | u64::from(char::from(byte).to_digit(16)?));
    digits.iter().try_fold(0, append).map(i128::from)
}

/// A float with a decimal point or comma.
#[inline]
pub fn float(token: &[u8]) -> Option<f64> {
    fast_float2::parse(token)
        .ok()
        .or_else(|| str::from_utf8(token).ok()?.replacen(',', ".", 1).parse().ok())
}
