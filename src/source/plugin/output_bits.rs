//! Which bits of a plug-in's words are its outputs.

use super::calls::PluginFacts;
use super::isolated::IsolatedPlugin;
use crate::error::{Error, Result};
use crate::stream::{Notice, Range};

pub struct OutputBits {
    pub range: Range,
    /// The bits below the output, which are always 0.
    padding: u32,
}

impl OutputBits {
    /// `given` is the user's width.
    pub fn find(
        plugin: &mut IsolatedPlugin,
        facts: PluginFacts,
        given: Option<u32>,
    ) -> Result<(Self, Option<Notice>)> {
        let mut used_bits =
            || plugin.first_outputs().map(|words| words.iter().fold(0, |all, word| all | word));
        let (width, padding, notice) = match (facts.width, given) {
            (None, Some(given)) => (given, 0, None),
            (None, None) => {
                let width = if used_bits()? >> 32 == 0 { 32 } else { 64 };
                let function = if facts.is_mixer { "mix" } else { "next" };
                let notice = format!(
                    "From its first outputs, {function}() is taken to give {width} bits. If it gives another number, say so with <<bits>>."
                );
                (width, 0, Some(Notice::info(notice)))
            }
            (Some(word), Some(given)) if given >= word || given == 0 => (given, 0, None),
            (Some(word), _) => {
                // By SmokeRand's rule, a generator of 31 or 63 bits leaves the lowest bit 0.
                let (used, width) = (used_bits()?, given.unwrap_or(word - 1));
                let is_at_top = used >> (word - 1) == 1 && used.trailing_zeros() >= word - width;
                let notice = match given {
                    Some(_) => Notice::info(format!(
                        "The outputs are the top {width} bits of each word, as those below are 0."
                    )),
                    None => Notice::warning(format!(
                        "the lowest bit of each word is 0, as in SmokeRand's generators of {width} bits, so only the top {width} are tested. If it should give {word} bits, that is a flaw; give <<bits {word}>>."
                    )),
                };
                if is_at_top {
                    (width, word - width, Some(notice))
                } else {
                    (given.unwrap_or(word), 0, None)
                }
            }
        };
        let range = Range::of_bits(width)
            .ok_or_else(|| Error::bad_source("<<bits>> must be from 1 to 64"))?;
        plugin.narrow_to(width + padding);
        Ok((Self { range, padding }, notice))
    }

    /// Fails if the padding is in use after all: bits that are only nearly always 0 are a flaw.
    fn check(&self, words: &[u64]) -> Result<()> {
        let Self { range, padding } = *self;
        if padding == 0 || words.iter().fold(0, |all, word| all | word).trailing_zeros() >= padding
        {
            return Ok(());
        }
        Err(Error::bad_source(format!(
            "its first words used only their top {} bits, and a later one uses more; test all with <<bits {}>>",
            range.width(),
            range.width() + padding
        )))
    }

    /// Turns `words` into outputs.
    pub fn extract(&self, words: &mut [u64]) -> Result<()> {
        self.check(words)?;
        words.iter_mut().for_each(|word| *word = *word >> self.padding & self.range.max());
        Ok(())
    }
}
