//! Writes a source's outputs.

use crate::distribution::Distribution;
use crate::error::{Error, Result};
use crate::export::values::{Encoder, Numbers};
use crate::input::Format;
use crate::source::Source;
use crate::spec::number::Size;
use crate::spec::setters;
use std::io::Write;

/// A source's outputs in a format: what `rngauge generate` writes.
///
/// ```
/// use rngauge::{Format, Generation, Source};
///
/// let mut text = Vec::new();
/// Generation::new(Source::from_spec("randu", 1), Format::Dec).count(2).write_to(&mut text)?;
/// assert_eq!(text, b"65539\n393225\n");
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Generation<'a> {
    source: Source<'a>,
    format: Format,
    options: GenerationOptions,
}

#[derive(Debug, Default)]
struct GenerationOptions {
    skip: u64,
    size: Option<Size>,
    distribution: Option<Distribution>,
}

impl<'a> Generation<'a> {
    /// All the outputs of `source`.
    pub fn new(source: Source<'a>, format: Format) -> Self {
        Self { source, format, options: GenerationOptions::default() }
    }

    setters! {
        /// Drops so many outputs first.
        skip: u64 => options.skip;
        /// Draws from a distribution.
        distribution: impl Into<Option<Distribution>> => options.distribution;
    }

    /// Stops after so many values.
    pub fn count(self, count: u64) -> Self {
        self.size(Some(Size::Count(count)))
    }

    pub(crate) fn size(mut self, size: Option<Size>) -> Self {
        self.options.size = size;
        self
    }

    /// Writes the values. Without a [`count`](Self::count), an endless source goes on until `out` fails.
    pub fn write_to(self, mut out: impl Write) -> Result<()> {
        let (mut encoder, mut chunk) = (self.encoder()?, Vec::new());
        while encoder.next(&mut chunk)? {
            out.write_all(&chunk).map_err(Error::io("write the outputs"))?;
        }
        Ok(())
    }

    /// The values as numbers, in batches. A format of floats makes them floats.
    pub fn numbers(self) -> Result<impl Iterator<Item = Result<Numbers>> + 'a> {
        let mut encoder = Some(self.encoder()?);
        Ok(std::iter::from_fn(move || {
            encoder.as_mut()?.next_numbers().inspect_err(|_| encoder = None).transpose()
        }))
    }

    pub(crate) fn encoder(self) -> Result<Encoder<'a>> {
        let GenerationOptions { skip, size, distribution } = self.options;
        let mut stream = self.source.open()?.stream;
        let count = if let Some(Size::Count(count)) = size { count } else { 0 };
        stream.reserve(skip.saturating_add(count));
        stream.skip(skip)?;
        Encoder::new(stream, self.format, size, distribution)
    }
}
