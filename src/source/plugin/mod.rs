//! A generator that is loaded from a shared library, or compiled to one.
//!
//! The library is trusted as a program is: nothing here can check what its functions do.

#![allow(unsafe_code, reason = "a foreign library is loaded and called")]

mod calls;
mod compiled;
mod isolated;
mod library;
mod output_bits;
mod plain;
mod smokerand;

use super::SourceOptions;
use super::seeded::{Seeder, SeederKind};
use crate::error::{Error, Result};
use crate::stream::{BATCH, Bits, Notice, Range, Reading, Stream};
use calls::{PluginFacts, PluginSettings};
use isolated::IsolatedPlugin;
use output_bits::OutputBits;
use std::cell::RefCell;
use std::path::Path;

/// The stream of the plug-in at `path`, and whether it took a seed.
pub fn open(path: &Path, options: &SourceOptions) -> Result<(Box<dyn Stream>, bool)> {
    let (stream, facts) = start(path, options, options.word_seed()?, false)?;
    Ok((Box::new(stream), facts.is_seeded))
}

fn start(
    path: &Path,
    options: &SourceOptions,
    seed: Option<u64>,
    wants_mixer: bool,
) -> Result<(PluginStream, PluginFacts)> {
    if let Some((key, _)) = options.input.keys().find(|(key, _)| *key != "bits") {
        return Err(Error::bad_source(format!(
            "<<{key}>> says how to read data, and a plug-in takes only <<bits>>; leave it out"
        )));
    }
    let param = options.param.clone();
    let settings = PluginSettings { seed, param, wants_mixer, wants_fill: false };
    let (mut plugin, facts) = IsolatedPlugin::start(path, settings.clone())?;
    let mut notices = Vec::new();
    // A function of that name may be meant for something else, so it is tried in a copy of its own.
    if facts.has_other_fill {
        let expected = plugin.first_outputs()?;
        let trial = IsolatedPlugin::start(path, PluginSettings { wants_fill: true, ..settings });
        match trial.and_then(|(mut other, _)| Ok((other.first_outputs()? == expected, other))) {
            Ok((true, other)) => plugin = other,
            _ => notices.push(Notice::warning(
                "fill() does not give the outputs of next(), so only next() is tested.",
            )),
        }
    }
    let (bits, notice) = OutputBits::find(&mut plugin, facts, options.input.bits)?;
    notices.extend(notice);
    Ok((PluginStream { plugin, bits, notices }, facts))
}

pub struct PluginSeeder {
    plugin: RefCell<IsolatedPlugin>,
    bits: OutputBits,
    kind: SeederKind,
}

impl PluginSeeder {
    /// The seed whose first outputs show their width. Those of a small one may be small too.
    const ORDINARY_SEED: u64 = 0x243f_6a88_85a3_08d3;

    /// With notices on what it has assumed.
    pub fn open(
        path: &Path,
        options: &SourceOptions,
        wants_mixer: bool,
    ) -> Result<(Self, Vec<Notice>)> {
        let (PluginStream { plugin, bits, notices }, facts) =
            start(path, options, Some(Self::ORDINARY_SEED), wants_mixer)?;
        let kind = if facts.is_mixer { SeederKind::MIXER } else { SeederKind::GENERATOR };
        Ok((Self { plugin: plugin.into(), bits, kind }, notices))
    }
}

impl Seeder for PluginSeeder {
    fn range(&self) -> Range {
        self.bits.range
    }

    fn kind(&self) -> SeederKind {
        self.kind
    }

    fn starts(&self, seeds: &[u64], outputs: &mut [u64]) -> Result<Vec<usize>> {
        self.plugin.borrow_mut().starts(seeds, outputs)?;
        self.bits.extract(outputs).map(|()| Vec::new())
    }
}

struct PluginStream {
    plugin: IsolatedPlugin,
    bits: OutputBits,
    notices: Vec<Notice>,
}

impl Stream for PluginStream {
    fn range(&self) -> Range {
        self.bits.range
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let mut done = 0;
        while done < outputs.len() {
            let (bytes, word) = self.plugin.peek(outputs.len() - done)?;
            let part = &mut outputs[done..][..bytes.len() / word.bytes];
            word.decode(bytes, part);
            self.bits.extract(part)?;
            self.plugin.take(part.len());
            done += part.len();
        }
        Ok(done)
    }

    fn read_packed(&mut self, count: usize, digits: &mut Bits) -> Result<usize> {
        let (width, mut batch, mut done) = (self.bits.range.width(), [0; BATCH], 0);
        while done < count {
            let (bytes, word) = self.plugin.peek(count - done)?;
            if word.bits() == width && bytes.len() >= 8 {
                let packed = word.pack(bytes, digits);
                self.plugin.take(packed);
                done += packed;
            } else {
                let part = &mut batch[..BATCH.min(bytes.len() / word.bytes)];
                done += self.read(part)?;
                digits.push_all(part, width);
            }
        }
        Ok(count)
    }

    fn reserve(&mut self, count: u64) {
        self.plugin.expect(count);
    }

    fn reading(&self) -> Reading {
        Reading::new(None, self.notices.clone())
    }
}
