//! The options of a source: the keys of a `[[source]]` table.

use super::parallel::{Parallel, Split};
use super::truncated::Length;
use super::view::View;
use crate::distribution::Distribution;
use crate::error::{Error, Result};
use crate::generators::Seed;
use crate::input::{self, Alphabet, BitOrder, Column, Format};
use crate::spec::{Bounds, FromValue, Value, setters, unknown_name};

/// How a generator is seeded, how data are read, and which part of the stream is tested.
///
/// What is left out, or set to `None`, is detected or takes its default.
///
/// ```
/// use rngauge::{Format, SourceOptions, View};
///
/// let typed = SourceOptions::new().format(Format::U32Le).bits(31).views([View::Low(8)]);
/// let spelled = SourceOptions::new().set("format", "u32le")?.set("view", "low:8")?;
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SourceOptions {
    pub(crate) seed: Option<Seed>,
    pub(crate) parallel: Parallel,
    pub(crate) input: input::Options,
    pub(crate) views: Vec<View>,
    pub(crate) param: Option<String>,
    pub(crate) length: Option<Length>,
}

impl SourceOptions {
    pub(crate) const GENERATOR_KEYS: [&str; 4] = ["seed", "streams", "split", "first_outputs"];
    pub(crate) const OTHER_KEYS: [&str; 10] = [
        "format",
        "bits",
        "range",
        "bit_order",
        "column",
        "distribution",
        "alphabet",
        "view",
        "param",
        "length",
    ];

    /// No option set.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Interleaves so many instances of a built-in generator.
        streams: impl Into<Option<usize>> => parallel.streams;
        /// How those instances differ.
        split: impl Into<Option<Split>> => parallel.split;
        /// The option of a SmokeRand plug-in.
        param: impl Into<Option<String>> => param;
        /// Tests only this much, counted after the views. It makes an endless source finite.
        length: impl Into<Option<Length>> => length;
        /// How the data are stored.
        format: impl Into<Option<Format>> => input.format;
        /// The outputs have this many bits.
        bits: impl Into<Option<u32>> => input.bits;
        /// The integers that the data may hold.
        range: impl Into<Option<Bounds>> => input.range;
        /// Which bit of an output comes first.
        bit_order: impl Into<Option<BitOrder>> => input.bit_order;
        /// The part of a table to read.
        column: impl Into<Option<Column>> => input.column;
        /// The distribution that the values should follow.
        distribution: impl Into<Option<Distribution>> => input.distribution;
        /// The signs of a text of passwords or codes.
        alphabet: impl Into<Option<Alphabet>> => input.alphabet;
    }

    /// The seed of a built-in generator. [`set`](Self::set) also takes a negative one.
    pub fn seed(self, seed: impl Into<Option<u128>>) -> Self {
        self.signed_seed(seed.into().map(Seed::from))
    }

    pub(crate) fn signed_seed(self, seed: Option<Seed>) -> Self {
        Self { seed, ..self }
    }

    /// Takes the first output of each consecutive seed of a built-in generator.
    pub fn first_outputs(mut self, first_outputs: bool) -> Self {
        self.parallel.first_outputs = first_outputs;
        self
    }

    /// Tests a part of the stream.
    pub fn views(self, views: impl IntoIterator<Item = View>) -> Self {
        Self { views: views.into_iter().collect(), ..self }
    }

    /// Sets an option by its key in a config, from text. Commas separate views.
    pub fn set(self, key: &str, text: &str) -> Result<Self> {
        let scalar = |text: &str| Value::Scalar(text.to_owned());
        let value = match key {
            "view" => Value::List(text.split(',').map(scalar).collect()),
            _ => scalar(text),
        };
        self.with_value(key, &value).map_err(Error::bad_options)
    }

    pub(crate) fn with_value(self, key: &str, value: &Value) -> Result<Self, String> {
        Ok(match key {
            "seed" => self.signed_seed(Some(Seed::from_value(value)?)),
            "streams" => self.streams(usize::from_value(value)?),
            "split" => self.split(Split::from_value(value)?),
            "first_outputs" => self.first_outputs(bool::from_value(value)?),
            "param" => self.param(String::from_value(value)?),
            "length" => self.length(Length::from_value(value)?),
            "format" => self.format(Format::from_value(value)?),
            "bits" => self.bits(u32::from_value(value)?),
            "range" => self.range(Bounds::from_value(value)?),
            "bit_order" => self.bit_order(BitOrder::from_value(value)?),
            "column" => self.column(Column::from_value(value)?),
            "distribution" => self.distribution(Distribution::from_value(value)?),
            "alphabet" => self.alphabet(Alphabet::from_value(value)?),
            "view" => self.views(Vec::<View>::from_value(value)?),
            _ => {
                let keys = Self::GENERATOR_KEYS.into_iter().chain(Self::OTHER_KEYS);
                return Err(unknown_name("option", key, keys));
            }
        })
    }

    /// These options, and `fallback`'s where these say nothing.
    pub(crate) fn or(self, fallback: Self) -> Self {
        let (own, other) = (self.input, fallback.input);
        let has_range = own.bits.is_some() || own.range.is_some();
        let (bits, range) =
            if has_range { (own.bits, own.range) } else { (other.bits, other.range) };
        Self {
            seed: self.seed.or(fallback.seed),
            param: self.param.or(fallback.param),
            length: self.length.or(fallback.length),
            parallel: self.parallel.or(fallback.parallel),
            input: input::Options {
                format: own.format.or(other.format),
                bits,
                range,
                bit_order: own.bit_order.or(other.bit_order),
                column: own.column.or(other.column),
                distribution: own.distribution.or(other.distribution),
                alphabet: own.alphabet.or(other.alphabet),
            },
            views: if self.views.is_empty() { fallback.views } else { self.views },
        }
    }
}
