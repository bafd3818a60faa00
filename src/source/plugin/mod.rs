//! A generator that is loaded into this process from a shared library.
//!
//! The library is trusted as a program is: nothing here can check what its functions do.

#![allow(unsafe_code, reason = "a foreign library is loaded and called")]

mod calls;
mod library;
mod plain;
mod smokerand;

use super::SourceOptions;
use crate::error::{Error, Result};
use crate::generators::Seed;
use crate::stream::{Bits, Notice, Range, Reading, Stream};
use calls::{PluginCalls, PluginSettings};
use library::PluginLibrary;
use plain::PlainPlugin;
use smokerand::SmokeRandPlugin;
use std::collections::VecDeque;
use std::path::Path;

/// So many outputs show how wide they are, for a plug-in that does not say.
const PROBED_OUTPUTS: usize = 256;

/// The stream of the plug-in at `path`, and whether it took a seed.
pub fn open(path: &Path, options: &SourceOptions) -> Result<(Box<dyn Stream>, bool)> {
    if let Some((key, _)) = options.input.keys().find(|(key, _)| *key != "bits") {
        return Err(Error::bad_source(format!(
            "<<{key}>> says how to read data, and a plug-in takes only <<bits>>; leave it out"
        )));
    }
    let seed = options.seed.map(|seed| match seed {
        Seed::Natural(seed) => u64::try_from(seed).ok(),
        Seed::Negative(_) => None,
    });
    let seed = seed.map(|seed| {
        seed.ok_or_else(|| Error::bad_source("a plug-in's <<seed>> is from 0 to 2^64-1"))
    });
    let settings = PluginSettings { seed: seed.transpose()?, param: options.param.as_deref() };
    let library = PluginLibrary::load(path)?;
    if library.has(smokerand::ENTRY) {
        PluginStream::boxed(SmokeRandPlugin::start(library, &settings)?, options.input.bits)
    } else {
        PluginStream::boxed(PlainPlugin::start(library, &settings)?, options.input.bits)
    }
}

struct PluginStream<P> {
    plugin: P,
    range: Range,
    /// Outputs that were drawn to find their width, and have not been read.
    probed: VecDeque<u64>,
    notice: Option<Notice>,
}

impl<P: PluginCalls + 'static> PluginStream<P> {
    fn boxed(mut plugin: P, bits: Option<u32>) -> Result<(Box<dyn Stream>, bool)> {
        let (mut probed, mut notice) = (VecDeque::new(), None);
        let width = bits.or(plugin.width()).unwrap_or_else(|| {
            probed.extend(std::iter::repeat_with(|| plugin.next()).take(PROBED_OUTPUTS));
            let width = if probed.iter().all(|output| output >> 32 == 0) { 32 } else { 64 };
            notice = Some(Notice::info(format!(
                "From its first outputs, next() is taken to give {width} bits. If it gives another number, say so with <<bits>>."
            )));
            width
        });
        let range = Range::of_bits(width)
            .ok_or_else(|| Error::bad_source("<<bits>> must be from 1 to 64"))?;
        let is_seeded = plugin.is_seeded();
        Ok((Box::new(Self { plugin, range, probed, notice }), is_seeded))
    }
}

impl<P: PluginCalls> Stream for PluginStream<P> {
    fn range(&self) -> Range {
        self.range
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        for output in outputs.iter_mut() {
            *output =
                self.probed.pop_front().unwrap_or_else(|| self.plugin.next()) & self.range.max();
        }
        Ok(outputs.len())
    }

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let (width, mask) = (self.range.width(), self.range.max());
        let early = self.probed.len().min(count);
        self.probed.drain(..early).for_each(|output| bits.push(output & mask, width));
        bits.push_filled(count - early, width, |batch| {
            batch.fill_with(|| self.plugin.next() & mask)
        });
        Ok(count)
    }

    fn reading(&self) -> Reading {
        Reading::new(None, self.notice.iter().cloned().collect())
    }
}
