//! Decides what the numbers of a text are, and reads them.

use super::digits::DigitStream;
use super::feed::{Feed, HEAD};
use super::floats::{Digits, FloatSample, Floats};
use super::integers::Integers;
use super::layout::{TextLayout, is_hex, words};
use super::tokens::{self, Tokens, hex_digits};
use super::{Bounds, Format, Options};
use crate::error::{Error, Result};
use crate::source::{Reading, Stream};
use crate::spec::{FromValue, Value, quoted};
use crate::stream::{Notice, Range};

/// The digits of 2^64.
const LONGEST_DECIMAL: usize = 20;
/// With the format and range given, the head only has to show the layout.
const SHORT_HEAD: usize = 4096;

pub fn open<'a>(
    mut feed: Feed<'a>,
    options: &Options,
    mut notices: Vec<Notice>,
) -> Result<Box<dyn Stream + 'a>> {
    let given = options.bounds()?;
    let settled =
        options.format == Some(Format::Bits) || options.format.is_some() && given.is_some();
    let size = if settled { SHORT_HEAD } else { HEAD };
    let mut head = feed.peek(size)?.to_vec();
    if !head.contains(&b'\n') {
        // Lines end in a bare carriage return, if at all.
        head.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    if head.len() == size {
        // The last line or number may be cut short.
        let line_end = head.iter().rposition(|&byte| byte == b'\n').filter(|&end| end > size / 2);
        let end = line_end.or(head.iter().rposition(|&byte| tokens::is_separator(byte)));
        head.truncate(end.filter(|&end| end > size / 2).unwrap_or(size));
    }
    let layout = TextLayout::find(&head, options, &mut notices)?;
    let line = layout.header.len() as u64 + 1;
    feed.consume(layout.header_len);
    let sample = first_tokens(&head[layout.header_len..], &layout, line)?;

    let dieharder = options
        .format
        .map_or(layout.field("numbit").is_some(), |format| format == Format::Dieharder);
    let declared = declared_bounds(&layout)?.filter(|_| given.is_none());
    let kind = match options.format {
        _ if dieharder => dieharder_kind(&layout)?,
        Some(format) => format,
        None if options.continuous().is_some() => Format::Float,
        None => {
            let (format, reason) = classify(&sample, given.or(declared))?;
            notices.push(Notice::info(format!(
                "The format was detected: the input is text of {reason}."
            )));
            format
        }
    };
    let format = Some(if dieharder { Format::Dieharder } else { kind }.to_string());
    if kind != Format::Float && options.continuous().is_some() {
        return Err(Error::bad_source("<<distribution>> needs floats; give <<format float>>"));
    }
    let hex = kind == Format::Hex;
    let dump = hex
        && sample.iter().any(|token| token.len() > 16 && hex_digits(token).len() == token.len());
    if (dump || kind == Format::Bits) && layout.syntax.column.is_none() && !layout.syntax.labels {
        if dump {
            refuse_unpadded(&sample)?;
            notices.push(Notice::info("The hex digits are a dump of bytes; to test wider words, pipe it through `xxd -r -p` and give --format."));
        }
        let stream = DigitStream::new(feed, dump, line, Reading { format, notices });
        if let Some(bounds) = given.filter(|&bounds| bounds != stream.range().into()) {
            let range = stream.range();
            return Err(Error::bad_source(format!(
                "unbroken digits have the range {range}, not {bounds}; drop <<bits>> and <<range>>, or give another <<format>>"
            )));
        }
        return Ok(Box::new(stream));
    }
    let meaning = if kind == Format::Float {
        let values: Vec<f64> = sample.iter().map_while(|token| tokens::float(token)).collect();
        let digits = sample[..values.len()].iter().map(|token| Digits::of(token)).collect();
        TokenMeaning::Floats(Floats::choose(FloatSample { values, digits }, options, &mut notices)?)
    } else {
        let parse = if hex { tokens::hexadecimal } else { tokens::decimal };
        let values: Vec<i128> = sample.iter().filter_map(|token| parse(token)).collect();
        if let Some(token) = sample.first().filter(|_| values.is_empty()) {
            return Err(Error::bad_source(unreadable(token, "an integer below 2^64"))
                .at(format!("line {line}")));
        }
        if !hex {
            refuse_rounded(&sample)?;
        }
        notices.extend(
            declared.map(|bounds| Notice::info(format!("The header gives the range {bounds}."))),
        );
        let width =
            sample.iter().map(|token| 4 * hex_digits(token).len() as u32).max().filter(|_| hex);
        let bounds = given.or(declared).or((kind == Format::Bits).then(|| Range::BIT.into()));
        TokenMeaning::Integers {
            hex,
            integers: Integers::choose(bounds, &values, width, &mut notices)?,
        }
    };
    let tokens = Tokens::new(feed, layout.syntax, line);
    Ok(Box::new(Text { tokens, meaning, reading: Reading { format, notices } }))
}

/// The numbers of the head, up to the first flaw.
fn first_tokens(body: &[u8], layout: &TextLayout, line: u64) -> Result<Vec<Vec<u8>>> {
    let mut sample = Vec::new();
    if layout.syntax.column.is_none() && !layout.syntax.labels {
        // Unlike `Tokens`, this takes digits that run on without a break.
        let lines = body.split(|&byte| byte == b'\n');
        sample
            .extend(lines.flat_map(|line| words(line, layout.syntax.decimal_comma)).map(Vec::from));
    } else {
        let mut tokens = Tokens::new(Feed::new(Box::new(body)), layout.syntax, line);
        sample.extend(tokens.next()?.map(Vec::from));
        while let Ok(Some(token)) = tokens.next() {
            sample.push(token.into());
        }
    }
    if sample.is_empty() {
        return Err(Error::bad_source(
            "the text has no line of numbers in its first part; for raw bytes give <<format u8>>",
        ));
    }
    Ok(sample)
}

/// Refuses wide hex numbers that have lost their leading zeros, which a dump cannot restore.
fn refuse_unpadded(sample: &[Vec<u8>]) -> Result<()> {
    let whole = &sample[..sample.len() - 1];
    match whole.iter().find(|token| token.len() % 2 == 1) {
        Some(odd) if whole.iter().any(|token| token.len() != odd.len()) => Err(Error::bad_source(
            "hex numbers of over 64 bits are read as bytes, and these differ in length; print them with leading zeros",
        )),
        _ => Ok(()),
    }
}

/// Refuses integers such as 4.29497e+09, whose low digits are lost.
fn refuse_rounded(sample: &[Vec<u8>]) -> Result<()> {
    let is_rounded = |token: &&Vec<u8>| token.contains(&b'.') && Digits::of(token).decimals < 0;
    // The shortest spelling of 1230 is 1.23e3, but only one number in ten ends in 0.
    let rounded: Vec<&Vec<u8>> = sample.iter().filter(is_rounded).collect();
    match rounded.first() {
        Some(token) if 2 * rounded.len() > sample.len().max(16) => Err(Error::bad_source(format!(
            "most integers are rounded, as {} is; print them in full",
            quoted(&String::from_utf8_lossy(token))
        ))),
        _ => Ok(()),
    }
}

fn declared_bounds(layout: &TextLayout) -> Result<Option<Bounds>> {
    let range =
        layout.field("range").and_then(|text| Bounds::from_value(&Value::Scalar(text.into())).ok());
    let Some(bits) = layout.field("numbit").filter(|_| range.is_none()) else { return Ok(range) };
    let range = bits.parse().ok().and_then(Range::of_bits);
    range
        .map(|range| Some(range.into()))
        .ok_or_else(|| Error::bad_source("the header's numbit must be from 1 to 64"))
}

fn dieharder_kind(layout: &TextLayout) -> Result<Format> {
    match layout.field("type") {
        Some("d" | "u" | "i") => Ok(Format::Dec),
        Some("x" | "X") => Ok(Format::Hex),
        Some("f") => Ok(Format::Float),
        Some("b") => Ok(Format::Bits),
        _ => Err(Error::bad_source(
            "a dieharder header needs the line `type: d` (or x, f or b); check <<format>>",
        )),
    }
}

/// The format that most tokens have. The others are reported when they are reached.
fn classify(sample: &[Vec<u8>], bounds: Option<Bounds>) -> Result<(Format, &'static str)> {
    let many = |test: &dyn Fn(&[u8]) -> bool| {
        8 * sample.iter().filter(|token| test(token)).count() > sample.len()
    };
    let ask = |what: &str| Err(Error::bad_source(format!("the text could be {what}")));
    let padded = sample.iter().any(|token| matches!(token[..], [b'0', b'0'..=b'9', ..]));
    let longest = sample.iter().map(Vec::len).max().unwrap_or(0);
    let length: usize = sample.iter().map(Vec::len).sum();
    let others = sample.iter().flatten().filter(|byte| !matches!(byte, b'0' | b'1')).count();
    let wide = bounds.is_some_and(|bounds| bounds != Range::BIT.into());
    if others <= length / 100 && (longest > LONGEST_DECIMAL || !wide) {
        if longest == 1 || longest > LONGEST_DECIMAL || padded || bounds.is_some() {
            return Ok((Format::Bits, "zeros and ones"));
        }
        return ask("bits or decimal numbers; give <<format bits>> or <<format dec>>");
    }
    if many(&|token| is_hex(token) && !token.iter().all(u8::is_ascii_digit)) {
        return Ok((Format::Hex, "hexadecimal digits"));
    }
    let pointed = |token: &[u8]| token.contains(&b'.') || token.contains(&b',');
    let fractional =
        |token: &[u8]| tokens::float(token).is_some_and(|x| x.is_finite() && x.fract() != 0.0);
    let small = |token: &Vec<u8>| tokens::float(token).is_none_or(|x| x.abs() <= 1.0);
    if many(&fractional) || many(&pointed) && sample.iter().all(small) {
        return Ok((Format::Float, "decimal fractions"));
    }
    // Forty hex digits lack a letter with chance 10^-8.
    if padded && length < 40 {
        return ask("decimal or hexadecimal; give <<format dec>> or <<format hex>>");
    }
    Ok((Format::Dec, "decimal integers"))
}

fn unreadable(token: &[u8], what: &str) -> String {
    let token = quoted(&String::from_utf8_lossy(token));
    format!("{token} is not {what}; check the data, <<format>> and <<column>>")
}

enum TokenMeaning {
    Integers { hex: bool, integers: Integers },
    Floats(Floats),
}

struct Text<'a> {
    tokens: Tokens<'a>,
    meaning: TokenMeaning,
    reading: Reading,
}

impl TokenMeaning {
    #[inline]
    fn output(&self, token: &[u8]) -> Result<u64, String> {
        match self {
            Self::Integers { hex, integers } => {
                let value = if *hex { tokens::hexadecimal(token) } else { tokens::decimal(token) };
                let value = value.ok_or_else(|| unreadable(token, "an integer below 2^64"))?;
                integers.output(value).ok_or_else(|| integers.refusal(value))
            }
            Self::Floats(floats) => {
                let x = tokens::float(token).ok_or_else(|| unreadable(token, "a number"))?;
                floats.output(x).ok_or_else(|| floats.refusal(x))
            }
        }
    }
}

impl Stream for Text<'_> {
    fn range(&self) -> Range {
        match &self.meaning {
            TokenMeaning::Integers { integers, .. } => integers.bounds.range,
            TokenMeaning::Floats(floats) => floats.range(),
        }
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        for (done, output) in outputs.iter_mut().enumerate() {
            let Some(token) = self.tokens.next()? else { return Ok(done) };
            *output = self.meaning.output(token).map_err(|problem| self.tokens.error(problem))?;
        }
        Ok(outputs.len())
    }

    fn reading(&self) -> Reading {
        self.reading.clone()
    }
}
