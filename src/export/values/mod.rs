//! Writes outputs in every format.

mod draws;

use crate::distribution::Distribution;
use crate::distribution::key::float_of;
use crate::error::{Error, Result};
use crate::input::{Format, Word};
use crate::source::Drawn;
use crate::spec::Bounds;
use crate::spec::number::Size;
use crate::stream::{Bits, Range, Stream};
use draws::Draws;
use std::io::Write;

/// Values are encoded this many at a time; a multiple of 64, so that packed bits fill words.
const BATCH: usize = 8192;

/// Some of a source's values, in their order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Numbers {
    /// Outputs, or draws from a distribution of integers.
    Integers(Vec<i128>),
    /// Outputs as fractions of their range, or draws from a continuous distribution.
    Floats(Vec<f64>),
}

/// Encodes a stream, piece by piece.
pub struct Encoder<'a> {
    stream: Box<dyn Stream + 'a>,
    format: Format,
    word: Option<Word>,
    bounds: Bounds,
    /// Whether the stream gives the keys of floats.
    is_real: bool,
    /// Whether the stream's bits are cut into words, rather than one output put in each.
    repacked: bool,
    /// The outputs, or the words if `repacked`, that `--count` asks for and are still due.
    left: Option<u64>,
    header: Vec<u8>,
    values: Vec<u64>,
    bits: Bits,
    ran_short: bool,
}

impl<'a> Encoder<'a> {
    pub fn new(
        mut stream: Box<dyn Stream + 'a>,
        format: Format,
        count: Option<Size>,
        distribution: Option<Distribution>,
    ) -> Result<Self> {
        let mut dice = distribution.as_ref().and_then(Distribution::integers);
        if let Some(distribution) = &distribution {
            let range = dice.map_or(Drawn::RANGE, |bounds| bounds.range);
            stream = Box::new(Draws { stream, range });
            if dice.is_none() {
                let drawn = Drawn::new(stream, distribution);
                (dice, stream) = (drawn.bounds, Box::new(drawn));
            }
        }
        let (is_real, range) = (distribution.is_some() && dice.is_none(), stream.range());
        let bounds = dice.unwrap_or(range.into());
        let format = if is_real && format == Format::Dec { Format::Float } else { format };
        let high = bounds.low + i128::from(range.max());
        let word = format.word().or((format == Format::Npy).then(|| {
            let bytes = if bounds == range.into() {
                range.width().div_ceil(8).next_power_of_two()
            } else {
                8
            };
            Word {
                bytes: if is_real { 8 } else { bytes as usize },
                big_endian: false,
                float: is_real,
            }
        }));
        let floats = format == Format::Float || word.is_some_and(|word| word.float);
        let refuse = |problem: String| Err(Error::bad_source(problem));
        if is_real && !floats || dice.is_some() && floats {
            let fitting = if floats { "dec" } else { "float, f64le or npy" };
            return refuse(format!(
                "{format} cannot hold this distribution; give <<format {fitting}>>"
            ));
        }
        let room = word.filter(|_| !floats).map(Word::bits);
        let too_wide = room.is_some_and(|room| {
            high >> (room - u32::from(bounds.low < 0)) > 0 || bounds.low < -(1 << (room - 1))
        });
        let repacked = too_wide || format == Format::U8 && bounds == Range::BIT.into();
        let needs_bits = repacked || format == Format::Bits;
        if needs_bits && (!range.is_power_of_two() || bounds.low != 0)
            || format == Format::Hex && bounds.low < 0
        {
            return refuse(format!(
                "{format} cannot hold outputs of range {bounds}; give <<format dec>> or u64le"
            ));
        }
        let left = match (count, word) {
            (None, _) => None,
            (Some(Size::Bytes(bytes)), Some(word)) if bytes.is_multiple_of(word.bytes as u64) => {
                Some(bytes / word.bytes as u64)
            }
            (Some(Size::Bytes(_)), _) => {
                return refuse(
                    "<<count>> as a size needs a binary <<format>> and a whole number of its words"
                        .into(),
                );
            }
            (Some(Size::Count(count)), Some(word)) if repacked => {
                let (bits, room) =
                    (u128::from(count) * u128::from(range.width()), u128::from(word.bits()));
                if bits % room != 0 {
                    return refuse(format!(
                        "{count} outputs do not fill whole {format} words; make <<count>> a multiple of {room}"
                    ));
                }
                Some(u64::try_from(bits / room).unwrap_or(u64::MAX))
            }
            (Some(Size::Count(count)), _) => Some(count),
        };
        let header = match (format, word, left) {
            (Format::Npy | Format::Dieharder, _, None) => {
                return refuse(format!("the {format} header holds the length; give <<count>>"));
            }
            (Format::Npy, Some(word), Some(count)) => npy_header(word, bounds.low < 0, count),
            (Format::Dieharder, _, Some(count)) => {
                format!("# range: {bounds}\ntype: d\ncount: {count}\nnumbit: {}\n", range.width())
                    .into_bytes()
            }
            _ => Vec::new(),
        };
        let (values, bits) = (Vec::new(), Bits::default());
        Ok(Self {
            stream,
            format,
            word,
            bounds,
            is_real,
            repacked,
            left,
            header,
            values,
            bits,
            ran_short: false,
        })
    }

    #[cfg(any(feature = "cli", test))]
    pub fn is_binary(&self) -> bool {
        self.word.is_some()
    }

    /// What a reader must know, where binary words are not simply the outputs.
    #[cfg(any(feature = "cli", test))]
    pub fn hint(&self) -> Option<String> {
        let word = self.word.filter(|_| !self.is_real && !self.repacked)?;
        let (bounds, format) = (self.bounds, self.format);
        let (range, mantissa) = (bounds.range, if word.bytes == 4 { 24 } else { 53 });
        if word.float {
            return (range.width() > mantissa)
                .then(|| format!("{format} keeps the top {mantissa} bits of each output"));
        }
        let flag = match bounds.low == 0 && range.is_power_of_two() {
            true if range.width() == word.bits() => return None,
            true => format!("--bits {}", range.width()),
            false => format!("--range={bounds}"),
        };
        Some(format!("read this back with --format {format} {flag}"))
    }

    /// Replaces `out` with the next piece, and says whether there was one.
    pub fn next(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        out.clear();
        out.append(&mut self.header);
        if !self.advance()? {
            return Ok(!out.is_empty());
        }
        match self.word {
            Some(word) => self.encode_words(word, out),
            None => self.encode_text(out).map_err(Error::io("format the outputs"))?,
        }
        Ok(true)
    }

    /// The values of the next piece.
    pub fn next_numbers(&mut self) -> Result<Option<Numbers>> {
        let mantissa = if self.word.is_some_and(|word| word.bytes == 4) { 24 } else { 53 };
        let is_float = self.format == Format::Float || self.word.is_some_and(|word| word.float);
        Ok(self.advance()?.then(|| match (is_float, self.values.iter()) {
            (true, values) => Numbers::Floats(values.map(|&it| self.real(it, mantissa)).collect()),
            (false, values) => {
                Numbers::Integers(values.map(|&it| self.bounds.low + i128::from(it)).collect())
            }
        }))
    }

    /// Reads the next piece's values, and says whether there was one.
    fn advance(&mut self) -> Result<bool> {
        if let Some(left @ 1..) = self.left.filter(|_| self.ran_short) {
            return Err(Error::bad_source(format!(
                "the generator ended {left} values short; lower <<count>> or <<skip>>"
            )));
        }
        let wanted = self.left.unwrap_or(u64::MAX).min(BATCH as u64) as usize;
        if wanted == 0 || self.ran_short {
            return Ok(false);
        }
        self.fetch(wanted)?;
        self.ran_short = self.values.len() < wanted;
        self.left = self.left.map(|left| left - self.values.len() as u64);
        Ok(true)
    }

    fn fetch(&mut self, wanted: usize) -> Result<()> {
        if let Some(word) = self.word.filter(|_| self.repacked) {
            let room = word.bits() as usize;
            let missing = (wanted * room).saturating_sub(self.bits.len());
            let outputs = missing.div_ceil(self.bounds.range.width() as usize);
            self.stream.read_packed(outputs, &mut self.bits)?;
            let count = wanted.min(self.bits.len() / room);
            self.values.clear();
            self.bits.unpack(0..count, word.bits(), &mut self.values);
            let mut rest = Bits::default();
            rest.push_range(&self.bits, count * room..self.bits.len());
            self.bits = rest;
        } else {
            self.values.resize(wanted, 0);
            let count = self.stream.read(&mut self.values)?;
            self.values.truncate(count);
        }
        Ok(())
    }

    /// The draw from the distribution, or else output/M, cut to `mantissa` bits so that it stays
    /// below 1.
    fn real(&self, output: u64, mantissa: u32) -> f64 {
        let range = self.bounds.range;
        if self.is_real {
            float_of(output)
        } else if range.width() <= mantissa {
            output as f64 / range.size() as f64
        } else {
            ((u128::from(output) << mantissa) / range.size()) as f64 / (1u64 << mantissa) as f64
        }
    }

    fn encode_words(&mut self, word: Word, out: &mut Vec<u8>) {
        let mut values = std::mem::take(&mut self.values);
        let each = values.iter_mut();
        match (word.float, word.bytes) {
            (true, 4) => each.for_each(|x| {
                *x = (self.real(*x, 24) as f32).clamp(f32::MIN, f32::MAX).to_bits().into()
            }),
            (true, _) => each.for_each(|x| *x = self.real(*x, 53).to_bits()),
            _ if self.bounds.low != 0 => {
                each.for_each(|x| *x = x.wrapping_add(self.bounds.low as u64))
            }
            _ => {}
        }
        match (word.bytes, word.big_endian) {
            (1, _) => put(&values, out, |x| [x as u8]),
            (2, false) => put(&values, out, |x| (x as u16).to_le_bytes()),
            (2, true) => put(&values, out, |x| (x as u16).to_be_bytes()),
            (4, false) => put(&values, out, |x| (x as u32).to_le_bytes()),
            (4, true) => put(&values, out, |x| (x as u32).to_be_bytes()),
            (_, false) => put(&values, out, u64::to_le_bytes),
            (_, true) => put(&values, out, u64::to_be_bytes),
        }
        self.values = values;
    }

    fn encode_text(&self, out: &mut Vec<u8>) -> std::io::Result<()> {
        let Bounds { low, range } = self.bounds;
        let width = range.width() as usize;
        self.values.iter().try_for_each(|&output| {
            let value = low + i128::from(output);
            match self.format {
                Format::Hex => writeln!(out, "{value:0digits$x}", digits = width.div_ceil(4)),
                Format::Bits => writeln!(out, "{output:0width$b}"),
                Format::Float => writeln!(out, "{:?}", self.real(output, 53)),
                _ => {
                    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
                    out.write_all(b"\n")
                }
            }
        })
    }
}

fn put<const N: usize>(values: &[u64], out: &mut Vec<u8>, bytes: impl Fn(u64) -> [u8; N]) {
    out.extend(values.iter().flat_map(|&value| bytes(value)));
}

/// A version 1.0 header, padded to 128 bytes.
fn npy_header(word: Word, signed: bool, count: u64) -> Vec<u8> {
    let kind = if word.float {
        'f'
    } else if signed {
        'i'
    } else {
        'u'
    };
    let fields = format!(
        "{{'descr': '<{kind}{}', 'fortran_order': False, 'shape': ({count},), }}",
        word.bytes
    );
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{fields:117}\n").as_bytes()].concat()
}
