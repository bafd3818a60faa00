//! Pieces of the stream held in memory, and their conversion to what tests see.

use super::chance::{SALTED_OUTPUTS, Salt, to_unit};
use super::fingerprint::{Fingerprint, STRETCH};
use crate::battery::Plan;
use crate::catalog::{Chunk, Lane, Mode};
use crate::error::Result;
use crate::math::simd::kernel;
use crate::source::{Bits, Range, Stream};
use std::ops::Range as Span;
use std::time::{Duration, Instant};

/// A segment's size in memory: large against the cost of scheduling, small against the cache.
pub const SEGMENT_BYTES: usize = 1 << 19;
/// The largest f64 below 1.
const ALMOST_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// The outputs `start..end`. A power-of-two range is held as packed bits alone.
pub struct Segment {
    pub start: u64,
    pub end: u64,
    pub salt: Salt,
    range: Range,
    mode: Mode,
    outputs: Vec<u64>,
    bits: Bits,
}

impl Segment {
    /// Appends the items `span` of `lane`, counted from the segment's start, to `chunk`.
    pub fn append(&self, lane: Lane, span: Span<usize>, chunk: &mut Chunk) {
        match lane {
            Lane::Bits => chunk.bits.push_span(&self.bits, span),
            Lane::Outputs => self.append_outputs(span, &mut chunk.outputs),
            Lane::Uniforms => {
                let position = self.start + span.start as u64;
                chunk.outputs.clear();
                self.append_outputs(span, &mut chunk.outputs);
                let salt = (self.mode == Mode::Exact).then_some(&self.salt);
                to_uniforms(&chunk.outputs, self.range, salt, position, &mut chunk.uniforms);
            }
        }
    }

    fn append_outputs(&self, span: Span<usize>, outputs: &mut Vec<u64>) {
        if self.range.is_power_of_two() {
            self.bits.unpack(span, self.range.width(), outputs);
        } else {
            outputs.extend_from_slice(&self.outputs[span]);
        }
    }

    /// Derives the bits of a range that is no power of two.
    fn derive_bits(&mut self) {
        if self.mode == Mode::Reference {
            return self.bits.push_all(&self.outputs, self.range.width());
        }
        // Spread over its cell, x is uniform on [0, M·2^w); a division by M leaves w fair bits.
        let (width, size) = (self.range.whole_bits(), self.range.max() + 1);
        for (position, &output) in (self.start..).zip(&self.outputs) {
            let spread =
                u128::from(output) << width | u128::from(self.salt.at(position) >> (64 - width));
            self.bits.push((spread / u128::from(size)) as u64, width);
        }
    }
}

kernel! {
    /// x/M, or with a salt a point drawn from [x/M, (x + 1)/M).
    fn to_uniforms(outputs: &[u64], range: Range, salt: Option<&Salt>, position: u64, uniforms: &mut Vec<f64>) {
        let size = range.size() as f64;
        match salt {
            Some(_) if range == Range::U64 => uniforms.extend(outputs.iter().map(|&x| to_unit(x))),
            Some(salt) => uniforms.extend(outputs.iter().enumerate().map(|(index, &x)| {
                ((x as f64 + to_unit(salt.at(position + index as u64))) / size).min(ALMOST_ONE)
            })),
            None => uniforms.extend(outputs.iter().map(|&x| (x as f64 / size).min(ALMOST_ONE))),
        }
    }
}

/// Reads a stream into segments, as far as a plan needs.
pub struct Segmenter<'s> {
    stream: &'s mut dyn Stream,
    mode: Mode,
    position: u64,
    end: u64,
    /// Where the last test of bits ends.
    bits_end: u64,
    salt: Salt,
    fingerprint: Fingerprint,
    source_time: Duration,
}

impl<'s> Segmenter<'s> {
    pub fn new(plan: &Plan, stream: &'s mut dyn Stream) -> Self {
        let of_bits = plan.tests.iter().flatten().filter(|test| test.lane == Lane::Bits);
        let started = Instant::now();
        stream.reserve(plan.outputs());
        Self {
            stream,
            mode: plan.battery.mode,
            position: 0,
            end: plan.outputs(),
            bits_end: of_bits.map(|test| test.outputs()).max().unwrap_or(0),
            salt: Salt::new(&[]),
            fingerprint: Fingerprint::default(),
            source_time: started.elapsed(),
        }
    }

    pub fn is_finished(&self) -> bool {
        self.position == self.end
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn fingerprint(&self) -> u64 {
        self.fingerprint.finish(self.stream.range(), self.position)
    }

    pub fn source_time(&self) -> Duration {
        self.source_time
    }

    /// Reads the next segment, into the buffers of a `used` one if there is one.
    pub fn next(&mut self, used: Option<Segment>) -> Result<Segment> {
        let (outputs, bits) = used.map(|used| (used.outputs, used.bits)).unwrap_or_default();
        let (start, range, salt) = (self.position, self.stream.range(), self.salt.clone());
        let mut segment =
            Segment { start, end: start, salt, range, mode: self.mode, outputs, bits };
        let count = self.read(&mut segment)?;
        self.position += count as u64;
        segment.end = self.position;
        if start == 0 {
            let mut first_outputs = Vec::new();
            segment.append_outputs(0..count.min(SALTED_OUTPUTS), &mut first_outputs);
            self.salt = Salt::new(&first_outputs);
            segment.salt = self.salt.clone();
        }
        if !range.is_power_of_two() && start < self.bits_end {
            segment.derive_bits();
        }
        Ok(segment)
    }

    fn read(&mut self, segment: &mut Segment) -> Result<usize> {
        let packed = segment.range.is_power_of_two();
        let stretch_words =
            if packed { STRETCH / 64 * segment.range.width() as usize } else { STRETCH };
        let full = SEGMENT_BYTES / (8 * stretch_words) * STRETCH;
        let wanted = (self.end - self.position).min(full as u64) as usize;
        let started = Instant::now();
        segment.bits.clear();
        let count = if packed {
            self.stream.read_packed(wanted, &mut segment.bits)?
        } else {
            segment.outputs.resize(wanted, 0);
            let count = self.stream.read(&mut segment.outputs)?;
            segment.outputs.truncate(count);
            count
        };
        self.source_time += started.elapsed();
        let words = if packed { segment.bits.words() } else { &segment.outputs };
        self.fingerprint.add(words, stretch_words);
        if count < wanted {
            self.end = self.position + count as u64;
        }
        Ok(count)
    }
}
