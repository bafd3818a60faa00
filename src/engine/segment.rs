//! A part of the stream held in memory, and its conversion to what tests see.

use super::fingerprint::Fingerprint;
use super::tie_breaker::{TieBreaker, combine};
use crate::battery::{ItemLayout, Joining, StepKind, WORD_BITS};
use crate::catalog::{Chunk, InputForm, Mode};
use crate::math::real::to_unit;
use crate::platform::simd::{kernel, wide_kernel};
use crate::source::view::Projection;
use crate::stream::{Bits, Range};

/// The largest f64 below 1.
const ALMOST_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// Words become bits this many at a time, which keeps them in the fastest cache.
const WORDS_AT_ONCE: usize = 2048;

/// The outputs `start..end`.
pub struct Segment {
    pub start: u64,
    pub end: u64,
    pub tie_breaker: TieBreaker,
    pub range: Range,
    pub mode: Mode,
    /// That of the outputs before `start`.
    pub fingerprint: Fingerprint,
    pub data: Buffers,
}

/// A power-of-two range is held as `fair` alone; any other as `outputs`, with bits on demand.
#[derive(Default)]
pub struct Buffers {
    pub outputs: Vec<u64>,
    pub fair: Bits,
    pub digits: Bits,
    /// Those of a sampler's values.
    pub keys: Option<Vec<u64>>,
}

impl Segment {
    /// Appends `count` steps of `layout`, from `position` on, to `chunk`.
    pub fn append(&self, layout: ItemLayout, position: u64, count: usize, chunk: &mut Chunk) {
        let is_word = matches!(layout.step, StepKind::Word { .. });
        let piece = if is_word { WORDS_AT_ONCE } else { count.max(1) };
        for done in (0..count).step_by(piece) {
            let position = position + done as u64 * layout.stride;
            self.append_piece(layout, position, piece.min(count - done), chunk);
        }
    }

    fn append_piece(&self, layout: ItemLayout, position: u64, count: usize, chunk: &mut Chunk) {
        let bit = (position - self.start * layout.output_bits) as usize;
        if layout.input_form != InputForm::Outputs {
            chunk.outputs.clear();
        }
        match layout.step {
            StepKind::Bit { fair } => {
                let bits = if fair { &self.data.fair } else { &self.data.digits };
                return chunk.bits.push_range(bits, bit..bit + count);
            }
            StepKind::Output | StepKind::Value => {
                let first = bit / layout.output_bits as usize;
                match self.data.keys.as_ref().filter(|_| layout.step == StepKind::Value) {
                    Some(keys) => chunk.outputs.extend_from_slice(&keys[first..first + count]),
                    None => self.append_outputs(first..first + count, &mut chunk.outputs),
                }
            }
            StepKind::Word { width, joining, field } => {
                let first = bit / width as usize;
                let (steps, fair) = (first..first + count, &self.data.fair);
                match field.part().filter(|_| joining == Joining::FirstBitHighest) {
                    Some(part)
                        if width.is_power_of_two() && layout.input_form == InputForm::Bits =>
                    {
                        return chunk.bits.push_parts(fair, steps, width, part);
                    }
                    Some(part) => fair.unpack_parts(steps, width, part, &mut chunk.outputs),
                    None => self.append_words(steps, width, joining, field, &mut chunk.outputs),
                }
            }
        }
        match layout.input_form {
            InputForm::Outputs => {}
            InputForm::Bits => chunk.bits.push_all(&chunk.outputs, layout.range.width()),
            InputForm::Uniforms => {
                let tie_breaker = (self.mode == Mode::Exact).then_some(&self.tie_breaker);
                to_uniforms(&chunk.outputs, layout, tie_breaker, position, &mut chunk.uniforms);
            }
        }
    }

    /// The same steps as [`append`](Self::append) gives, if the segment holds them in that form.
    pub fn lend(&self, layout: ItemLayout, position: u64, count: usize) -> Option<&[u64]> {
        let is_plain = match layout.step {
            StepKind::Bit { .. } => false,
            StepKind::Value if self.data.keys.is_some() => {
                let first = (position / layout.output_bits - self.start) as usize;
                return self.data.keys.as_ref().map(|keys| &keys[first..first + count]);
            }
            StepKind::Output | StepKind::Value => true,
            StepKind::Word { width, field, .. } => {
                width == 64 && field.every == 1 && field.is_whole(64)
            }
        };
        (is_plain && self.range == Range::U64 && layout.input_form == InputForm::Outputs)
            .then(|| &self.data.fair.words()[(position / 64 - self.start) as usize..][..count])
    }

    /// Appends the outputs with these `numbers`, counted from the segment's start.
    pub fn append_outputs(&self, numbers: std::ops::Range<usize>, outputs: &mut Vec<u64>) {
        if self.range.is_power_of_two() {
            self.data.fair.unpack(numbers, self.range.width(), outputs);
        } else {
            outputs.extend_from_slice(&self.data.outputs[numbers]);
        }
    }

    fn append_words(
        &self,
        steps: std::ops::Range<usize>,
        width: u32,
        joining: Joining,
        field: Projection,
        words: &mut Vec<u64>,
    ) {
        let (before, bits) = (words.len(), &self.data.fair);
        if let Joining::Columns(column_bits) = joining {
            append_columns(bits, steps, column_bits, words);
        } else if field.every == 1 {
            bits.unpack(steps, width, words);
        } else {
            let starts = (0..steps.len())
                .map(|step| (steps.start + step * field.every as usize) * width as usize);
            words.extend(starts.map(|start| bits.field(start, width)));
        }
        if joining == Joining::FirstByteLowest {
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
        let random = (self.start..)
            .map(|output| self.tie_breaker.at(output * u64::from(width)) >> (64 - width));
        let mut fields = Vec::new();
        let mut pairs = outputs.iter().zip(random).peekable();
        while pairs.peek().is_some() {
            fields.clear();
            let next = pairs.by_ref().take(2048);
            if width == self.range.width() {
                fields.extend(next.map(|(&output, random)| self.range.filled_in(output, random)));
            } else {
                // Spread over its cell, x is uniform on [0, M·2^w); dividing by M leaves w fair bits.
                let spread =
                    next.map(|(&output, random)| u128::from(output) << width | u128::from(random));
                fields.extend(spread.map(|spread| (spread / u128::from(size)) as u64));
            }
            fair.push_all(&fields, width);
        }
    }
}

wide_kernel! {
    /// Appends the words with these `numbers` after each group of rows has been transposed, as a
    /// square whose entries have `column_bits` bits.
    fn append_columns(bits: &Bits, numbers: std::ops::Range<usize>, column_bits: u32, words: &mut Vec<u64>) {
        let (side, before) = ((WORD_BITS / column_bits) as usize, words.len());
        let groups = numbers.start / side * side..numbers.end.next_multiple_of(side);
        words.extend(groups.clone().map(|row| bits.field(row * WORD_BITS as usize, WORD_BITS)));
        // The two quarters off the diagonal change places, in ever smaller squares.
        for half in (0..side.ilog2()).map(|level| 1 << level) {
            let shift = half as u32 * column_bits;
            let right_halves = u64::from(u32::MAX) / ((1 << shift) + 1);
            for square in words[before..].chunks_exact_mut(2 * half) {
                let (upper, lower) = square.split_at_mut(half);
                for (upper, lower) in upper.iter_mut().zip(lower) {
                    let difference = (*upper ^ *lower >> shift) & right_halves;
                    (*upper, *lower) = (*upper ^ difference, *lower ^ difference << shift);
                }
            }
        }
        words.drain(before..before + numbers.start - groups.start);
        words.truncate(before + numbers.len());
    }
}

kernel! {
    fn swap_bytes(words: &mut [u64]) {
        words.iter_mut().for_each(|word| *word = word.swap_bytes() >> 32);
    }
}

wide_kernel! {
    /// x/M, or with a tie-breaker a point drawn from [x/M, (x + 1)/M).
    fn to_uniforms(outputs: &[u64], layout: ItemLayout, tie_breaker: Option<&TieBreaker>, position: u64, uniforms: &mut Vec<f64>) {
        let size = layout.range.size() as f64;
        let within_cell = |x: u64, random| ((x as f64 + to_unit(random)) / size).min(ALMOST_ONE);
        match tie_breaker {
            Some(_) if layout.range == Range::U64 => uniforms.extend(outputs.iter().map(|&x| to_unit(x))),
            // Words may have been made with this position's random bits already, so they get others.
            Some(tie_breaker) if layout.step != StepKind::Output => uniforms.extend(outputs.iter().zip(0..).map(|(&x, index)| {
                within_cell(x, combine(tie_breaker.at(position + index * layout.stride), 1))
            })),
            Some(tie_breaker) => uniforms.extend(outputs.iter().enumerate().map(|(index, &x)| {
                within_cell(x, tie_breaker.at(position + index as u64 * layout.stride))
            })),
            // The output becomes the fraction of a float from 1 to 2.
            None if layout.range.is_power_of_two() && layout.range.width() <= 52 => {
                let spare = 52 - layout.range.width();
                uniforms.extend(outputs.iter().map(|&x| f64::from_bits(1f64.to_bits() | x << spare) - 1.0));
            }
            None => uniforms.extend(outputs.iter().map(|&x| (x as f64 / size).min(ALMOST_ONE))),
        }
    }
}
