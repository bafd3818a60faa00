//! A plug-in that runs apart from the tests, and fills shared memory a little ahead of them.
//!
//! It first answers with its facts, or with why it cannot start. Then each order is a count of
//! outputs and their size, which it writes into the next slot in turn and confirms with a byte. An
//! order of 0 ends it.
//! An order of starts has the seeds in the first slot, and gets their outputs in the second.

use super::calls::{PluginCalls, PluginFacts, PluginSettings};
use super::compiled::CompiledPlugin;
use super::library::PluginLibrary;
use super::plain::PlainPlugin;
use super::smokerand::{self, SmokeRandPlugin};
use crate::error::{Error, Result};
use crate::input::Word;
use crate::platform::isolation::{IsolatedWork, WorkLink};
use crate::platform::simd::kernel;
use crate::stream::BATCH;
use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// So many words are large against the cost of waking the other side.
const SLOT_LEN: usize = 1 << 16;
const SLOTS: usize = 4;
/// In place of a count. The numbers of seeds and of outputs follow.
const ORDER_OF_STARTS: usize = usize::MAX;

/// An error has its options marked.
type Greeting = Result<PluginFacts, String>;

pub struct IsolatedPlugin {
    work: IsolatedWork,
    link: WorkLink,
    /// The bytes that are kept of each output which is ordered from now on.
    size: usize,
    /// The counts that have been ordered and not yet confirmed, each with its size.
    orders: VecDeque<(usize, usize)>,
    next_slot: usize,
    /// The bytes of the confirmed outputs that have not been taken, and their size.
    held: Range<usize>,
    held_size: usize,
    /// How many more outputs will be taken, as far as is known. No others are drawn, as a plug-in
    /// may have no more.
    expected: u64,
    _compiled: Option<Arc<CompiledPlugin>>,
}

impl IsolatedPlugin {
    pub fn start(path: &Path, settings: PluginSettings) -> Result<(Self, PluginFacts)> {
        // A bare name would be looked up among the system's libraries.
        let file = path.canonicalize().map_err(Error::io(format!("read {}", path.display())))?;
        let compiled = CompiledPlugin::of(&file)?;
        let file = compiled.as_deref().map_or(file, CompiledPlugin::library);
        let name = format!("{}: the plug-in", path.display());
        let serve = move |link: &mut WorkLink| drop(serve(file, &settings, link));
        let (work, link) = IsolatedWork::start(&name, SLOTS * SLOT_LEN, serve)
            .map_err(Error::io(format!("start {}", path.display())))?;
        let (orders, held) = (VecDeque::new(), 0..0);
        let mut plugin = Self {
            work,
            link,
            size: 8,
            orders,
            next_slot: 0,
            held,
            held_size: 8,
            expected: 0,
            _compiled: compiled,
        };
        let facts = plugin.greeting().map_err(|_| plugin.failure())?;
        Ok((plugin, facts.map_err(Error::bad_source)?))
    }

    pub fn expect(&mut self, count: u64) {
        self.expected = count;
    }

    /// From now on, only the low `bits` of each output are needed.
    pub fn narrow_to(&mut self, bits: u32) {
        self.size = bits.div_ceil(8).next_power_of_two() as usize;
    }

    /// At least one and at most `wanted` of the next outputs. They stay until they are taken.
    pub fn peek(&mut self, wanted: usize) -> Result<(&[u8], Word)> {
        self.expected = self.expected.max(wanted as u64);
        if self.held.is_empty() {
            self.receive().map_err(|_| self.failure())?;
        }
        let start = self.link.words.start().cast::<u8>();
        let len = self.held.len().min(wanted.saturating_mul(self.held_size));
        // SAFETY: the slot has been confirmed, and is not ordered again while it holds outputs.
        let bytes = unsafe { std::slice::from_raw_parts(start.add(self.held.start), len) };
        Ok((bytes, Word { bytes: self.held_size, big_endian: false, float: false }))
    }

    /// The first outputs, which stay to be taken. No others may have been asked for.
    pub fn first_outputs(&mut self) -> Result<[u64; 256]> {
        let mut outputs = [0; 256];
        let (bytes, word) = self.peek(outputs.len())?;
        word.decode(bytes, &mut outputs);
        Ok(outputs)
    }

    /// Moves past `count` of the outputs that `peek` gave.
    pub fn take(&mut self, count: usize) {
        self.held.start += count * self.held_size;
        self.expected -= count as u64;
    }

    /// The first outputs of each seed, in rows that fit a slot. This ends the plug-in's own stream.
    pub fn starts(&mut self, seeds: &[u64], outputs: &mut [u64]) -> Result<()> {
        assert!(self.orders.is_empty());
        let row_len = outputs.len() / seeds.len();
        let rows = SLOT_LEN / row_len;
        for (seeds, outputs) in seeds.chunks(rows).zip(outputs.chunks_mut(rows * row_len)) {
            let start = self.link.words.start();
            // SAFETY: no order is open, so the other side leaves the slots alone.
            unsafe { start.copy_from_nonoverlapping(seeds.as_ptr(), seeds.len()) };
            let sent = write_counts(&mut self.link, [ORDER_OF_STARTS, seeds.len(), outputs.len()]);
            sent.and_then(|()| self.link.incoming.read_exact(&mut [0]))
                .map_err(|_| self.failure())?;
            // SAFETY: the order has been confirmed.
            outputs.copy_from_slice(unsafe {
                std::slice::from_raw_parts(start.add(SLOT_LEN), outputs.len())
            });
        }
        Ok(())
    }

    fn greeting(&mut self) -> io::Result<Greeting> {
        let mut bytes = vec![0; read_count(&mut self.link)?];
        self.link.incoming.read_exact(&mut bytes)?;
        postcard::from_bytes(&bytes).map_err(io::Error::other)
    }

    /// Orders what the slots have room for, and waits for the oldest order.
    fn receive(&mut self) -> io::Result<()> {
        while self.orders.len() < SLOTS {
            let ordered = self.orders.iter().map(|order| order.0).sum::<usize>() as u64;
            let room = (8 * SLOT_LEN / self.size) as u64;
            let count = self.expected.saturating_sub(ordered).min(room) as usize;
            if count == 0 {
                break;
            }
            write_counts(&mut self.link, [count, self.size])?;
            self.orders.push_back((count, self.size));
        }
        self.link.incoming.read_exact(&mut [0])?;
        let (start, (count, size)) =
            (8 * self.next_slot * SLOT_LEN, self.orders.pop_front().unwrap_or((0, 8)));
        (self.held, self.held_size) = (start..start + count * size, size);
        self.next_slot = (self.next_slot + 1) % SLOTS;
        Ok(())
    }

    fn failure(&mut self) -> Error {
        Error::bad_source(format!("the plug-in {}", self.work.fate()))
    }
}

impl Drop for IsolatedPlugin {
    fn drop(&mut self) {
        let _ = write_counts(&mut self.link, [0]);
    }
}

/// The plug-in's side.
fn serve(file: PathBuf, settings: &PluginSettings, link: &mut WorkLink) -> io::Result<()> {
    let plugin = load(file, settings);
    let greeting: Greeting = plugin.as_ref().map(|plugin| plugin.facts()).map_err(|error| {
        error.problem().map_or_else(|| error.to_string(), |problem| problem.marked().into())
    });
    let bytes = postcard::to_stdvec(&greeting).map_err(io::Error::other)?;
    write_counts(link, [bytes.len()])?;
    link.outgoing.write_all(&bytes)?;
    let Ok(mut plugin) = plugin else { return Ok(()) };
    let (start, mut next_slot, mut batch) = (link.words.start(), 0, [0; BATCH]);
    // SAFETY: the other side leaves a slot alone from its order until it is confirmed.
    let slot = |number: usize, len: usize| unsafe {
        std::slice::from_raw_parts_mut(start.add(number * SLOT_LEN), len)
    };
    loop {
        match read_count(link)? {
            0 => return Ok(()),
            ORDER_OF_STARTS => {
                plugin.starts(slot(0, read_count(link)?), slot(1, read_count(link)?))
            }
            count => {
                let (size, room) = (read_count(link)?, slot(next_slot, SLOT_LEN));
                let bytes = &mut bytemuck::cast_slice_mut(room)[..count * size];
                for part in bytes.chunks_mut(batch.len() * size) {
                    let outputs = &mut batch[..part.len() / size];
                    plugin.fill(outputs);
                    encode(outputs, part, size);
                }
                next_slot = (next_slot + 1) % SLOTS;
            }
        }
        link.outgoing.write_all(&[0])?;
    }
}

fn load(file: PathBuf, settings: &PluginSettings) -> Result<Box<dyn PluginCalls>> {
    let library = PluginLibrary::load(file)?;
    Ok(match library.has(smokerand::ENTRY) {
        true => Box::new(SmokeRandPlugin::start(library, settings)?),
        false => Box::new(PlainPlugin::start(library, settings)?),
    })
}

kernel! {
    /// Writes the low `size` bytes of each output, the lowest first.
    fn encode(outputs: &[u64], bytes: &mut [u8], size: usize) {
        match size {
            1 => encode_as(outputs, bytes, |output| [output as u8]),
            2 => encode_as(outputs, bytes, |output| (output as u16).to_le_bytes()),
            4 => encode_as(outputs, bytes, |output| (output as u32).to_le_bytes()),
            _ => encode_as(outputs, bytes, u64::to_le_bytes),
        }
    }
}

#[inline(always)]
fn encode_as<const N: usize>(outputs: &[u64], bytes: &mut [u8], of: impl Fn(u64) -> [u8; N]) {
    bytes
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(outputs)
        .for_each(|(bytes, &output)| *bytes = of(output));
}

fn write_counts<const N: usize>(link: &mut WorkLink, counts: [usize; N]) -> io::Result<()> {
    link.outgoing.write_all(counts.map(usize::to_ne_bytes).as_flattened())
}

fn read_count(link: &mut WorkLink) -> io::Result<usize> {
    let mut bytes = [0; size_of::<usize>()];
    link.incoming.read_exact(&mut bytes).map(|()| usize::from_ne_bytes(bytes))
}
