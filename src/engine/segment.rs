//! A piece of the stream held in memory, and its conversion to what tests see.

use super::chance::{Salt, combine, to_unit};
use crate::battery::{Cut, Step};
use crate::catalog::{Chunk, Lane, Mode};
use crate::math::simd::kernel;
use crate::source::view::Projection;
use crate::source::{Bits, Range};
use std::ops::Range as Span;

/// The largest f64 below 1.
const ALMOST_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// The outputs `start..end`.
pub struct Segment {
    pub start: u64,
    pub end: u64,
    pub salt: Salt,
    pub range: Range,
    pub mode: Mode,
    pub data: Buffers,
}

/// A power-of-two range is held as `fair` alone; any other as `outputs`, with bits on demand.
#[derive(Default)]
pub struct Buffers {
    pub outputs: Vec<u64>,
    pub fair: Bits,
    pub digits: Bits,
}

impl Segment {
    /// Appends `count` steps of `cut`, from `position` on, to `chunk`.
    pub fn append(&self, cut: Cut, position: u64, count: usize, chunk: &mut Chunk) {
        let bit = (position - self.start * cut.output_bits) as usize;
        if cut.lane != Lane::Outputs {
            chunk.outputs.clear();
        }
        match cut.step {
            Step::Bit { fair } => {
                let bits = if fair { &self.data.fair } else { &self.data.digits };
                return chunk.bits.push_span(bits, bit..bit + count);
            }
            Step::Output => {
                let first = bit / cut.output_bits as usize;
                self.append_outputs(first..first + count, &mut chunk.outputs);
            }
            Step::Word { width, field } => {
                self.append_words(bit / width as usize, count, width, field, &mut chunk.outputs);
            }
        }
        match cut.lane {
            Lane::Outputs => {}
            Lane::Bits => chunk.bits.push_all(&chunk.outputs, cut.range.width()),
            Lane::Uniforms => {
                let salt = (self.mode == Mode::Exact).then_some(&self.salt);
                to_uniforms(&chunk.outputs, cut, salt, position, &mut chunk.uniforms);
            }
        }
    }

    /// Appends the outputs `span`, counted from the segment's start.
    pub fn append_outputs(&self, span: Span<usize>, outputs: &mut Vec<u64>) {
        if self.range.is_power_of_two() {
            self.data.fair.unpack(span, self.range.width(), outputs);
        } else {
            outputs.extend_from_slice(&self.data.outputs[span]);
        }
    }

    fn append_words(
        &self,
        first: usize,
        count: usize,
        width: u32,
        field: Projection,
        words: &mut Vec<u64>,
    ) {
        let (before, bits) = (words.len(), &self.data.fair);
        if field.every == 1 {
            bits.unpack(first..first + count, width, words);
        } else {
            let starts =
                (0..count).map(|step| (first + step * field.every as usize) * width as usize);
            words.extend(starts.map(|start| bits.field(start, width)));
        }
        if self.range.size() == 256 {
            swap_bytes(&mut words[before..]);
        }
        if !field.is_whole(width) {
            field.apply(&mut words[before..]);
        }
    }

    /// Derives `range.fair_bits()` unbiased bits from each output of an odd range.
    pub fn derive_fair_bits(&mut self) {
        let (width, size) = (self.range.fair_bits(), self.range.max() + 1);
        let Buffers { outputs, fair, .. } = &mut self.data;
        let chance =
            (self.start..).map(|output| self.salt.at(output * u64::from(width)) >> (64 - width));
        let mut batch = Vec::new();
        let mut pairs = outputs.iter().zip(chance).peekable();
        while pairs.peek().is_some() {
            batch.clear();
            let next = pairs.by_ref().take(2048);
            if width == self.range.width() {
                // M is just short of 2^w: chance supplies the missing values, each at its rate.
                batch.extend(
                    next.map(|(&output, chance)| if chance >= size { chance } else { output }),
                );
            } else {
                // Spread over its cell, x is uniform on [0, M·2^w); dividing by M leaves w fair bits.
                let spread =
                    next.map(|(&output, chance)| u128::from(output) << width | u128::from(chance));
                batch.extend(spread.map(|spread| (spread / u128::from(size)) as u64));
            }
            fair.push_all(&batch, width);
        }
    }
}

kernel! {
    /// Bytes are joined with the first one lowest, which restores a generator's 32-bit words.
    fn swap_bytes(words: &mut [u64]) {
        words.iter_mut().for_each(|word| *word = word.swap_bytes() >> 32);
    }
}

kernel! {
    /// x/M, or with a salt a point drawn from [x/M, (x + 1)/M).
    fn to_uniforms(outputs: &[u64], cut: Cut, salt: Option<&Salt>, position: u64, uniforms: &mut Vec<f64>) {
        let size = cut.range.size() as f64;
        let within_cell = |x: u64, chance| ((x as f64 + to_unit(chance)) / size).min(ALMOST_ONE);
        match salt {
            Some(_) if cut.range == Range::U64 => uniforms.extend(outputs.iter().map(|&x| to_unit(x))),
            // Words may have been made with this position's chance already, so they get another.
            Some(salt) if cut.step != Step::Output => uniforms.extend(outputs.iter().zip(0..).map(|(&x, index)| {
                within_cell(x, combine(salt.at(position + index * cut.stride), 1))
            })),
            Some(salt) => uniforms.extend(outputs.iter().enumerate().map(|(index, &x)| {
                within_cell(x, salt.at(position + index as u64 * cut.stride))
            })),
            None => uniforms.extend(outputs.iter().map(|&x| (x as f64 / size).min(ALMOST_ONE))),
        }
    }
}
