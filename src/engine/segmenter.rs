//! Reads a stream into segments.

use super::fingerprint::{CellFingerprint, Fingerprint, STRETCH};
use super::segment::{Buffers, Segment};
use super::tie_breaker::TieBreaker;
use crate::battery::{Plan, Planned, StepKind};
use crate::catalog::Mode;
use crate::error::Result;
use crate::platform::Instant;
use crate::stream::Stream;
use std::ops::Range;
use std::time::Duration;

/// A segment's size in memory: large against the cost of scheduling, small against the cache.
pub const SEGMENT_BYTES: usize = 1 << 19;
/// This many of the first outputs are kept, for notices and plots.
const SAMPLE_LEN: usize = 1 << 15;

/// Reads a stream into segments, as far as a plan needs.
pub struct Segmenter<'s> {
    stream: &'s mut dyn Stream,
    mode: Mode,
    /// The output at which reading began.
    start: u64,
    position: u64,
    end: u64,
    /// Where the last test ends that reads fair bits, and the last that reads plain digits.
    fair_end: u64,
    digits_end: u64,
    pub sample: Vec<u64>,
    tie_breaker: TieBreaker,
    pub fingerprint: Fingerprint,
    /// The output from which the fingerprint numbers its stretches.
    origin: u64,
    /// Lengths whose fingerprint is wanted, with it once they are reached. The tests' end is first.
    marks: Vec<(u64, Option<Fingerprint>)>,
    /// Past the first segment, the outputs before this one are not needed.
    skip_to: u64,
    hash_from: u64,
    source_time: Duration,
    pub released: Option<CellFingerprint>,
}

impl<'s> Segmenter<'s> {
    pub fn new(plan: &Plan, stream: &'s mut dyn Stream) -> Self {
        let share = plan.share.as_ref();
        let end = share.map_or(plan.outputs(), |share| share.read.end);
        let is_marked = plan.fingerprint_at.is_some() || !plan.battery.layout.is_shared();
        let marks = is_marked.then_some(end).into_iter().chain(plan.fingerprint_at);
        let end = end.max(plan.fingerprint_at.unwrap_or(0));
        Self {
            skip_to: share.map_or(0, |share| share.read.start),
            hash_from: share.map_or(0, |share| share.hash_from),
            marks: marks.map(|mark| (mark, None)).collect(),
            released: plan
                .baseline_cells
                .zip(plan.fingerprint_at)
                .map(|(range, len)| CellFingerprint::new(&plan.model.distribution, range, len)),
            ..Self::over(plan.battery.mode, plan.tests(), stream, 0..end)
        }
    }

    /// For these `outputs`, the first of which is the next in `stream`.
    pub fn over<'p>(
        mode: Mode,
        tests: impl Iterator<Item = &'p Planned>,
        stream: &'s mut dyn Stream,
        outputs: Range<u64>,
    ) -> Self {
        let (mut fair_end, mut digits_end) = (0, 0);
        for test in tests {
            match test.layout.step {
                StepKind::Bit { fair: true } | StepKind::Word { .. } => {
                    fair_end = test.outputs().max(fair_end)
                }
                StepKind::Bit { fair: false } => digits_end = test.outputs().max(digits_end),
                StepKind::Output | StepKind::Value => {}
            }
        }
        let started = Instant::now();
        stream.reserve(outputs.end - outputs.start);
        Self {
            stream,
            mode,
            start: outputs.start,
            position: outputs.start,
            end: outputs.end,
            skip_to: 0,
            hash_from: 0,
            fair_end,
            digits_end,
            sample: Vec::new(),
            tie_breaker: TieBreaker::new(&[], 1),
            fingerprint: Fingerprint::default(),
            origin: 0,
            marks: Vec::new(),
            source_time: started.elapsed(),
            released: None,
        }
    }

    /// Makes this a part of an open-ended run's stretch, which began at the output `origin`.
    pub fn continue_stretch(&mut self, origin: u64, tie_breaker: TieBreaker) {
        (self.origin, self.tie_breaker) = (origin, tie_breaker);
    }

    /// The fingerprint of the first `outputs`, if the plan asked for it and the stream had them.
    pub fn fingerprint_at(&self, outputs: u64) -> Option<Fingerprint> {
        self.marks.iter().find(|mark| mark.0 == outputs)?.1
    }

    /// Notes that the tests end at the output `end`, which is ahead or in the `window`.
    pub fn mark_end<'w>(&mut self, end: u64, mut window: impl Iterator<Item = &'w Segment>) {
        if self.marks.first().is_some_and(|mark| mark.0 != end) {
            let holder = window.find(|segment| (segment.start..=segment.end).contains(&end));
            let found =
                holder.map(|it| self.fingerprint_within(it.fingerprint, &it.data, it.start..end));
            self.marks[0] = (end, found);
        }
    }

    pub fn is_finished(&self) -> bool {
        self.position == self.end
    }

    /// Reads no further than `end`, unless it already has.
    pub fn stop_at(&mut self, end: u64) {
        self.end = self.end.min(end.max(self.position));
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn source_time(&self) -> Duration {
        self.source_time
    }

    /// Reads the next segment, into the buffers of an earlier one.
    pub fn next(&mut self, data: Buffers) -> Result<Segment> {
        if (1..self.skip_to).contains(&self.position) {
            self.position += self.stream.skip(self.skip_to - self.position)?;
        }
        let (start, range, tie_breaker) =
            (self.position, self.stream.range(), self.tie_breaker.clone());
        let Self { mode, fingerprint, .. } = *self;
        let mut segment =
            Segment { start, end: start, tie_breaker, range, mode, fingerprint, data };
        let count = self.read(&mut segment.data)?;
        self.position += count as u64;
        segment.end = self.position;
        if start == self.start {
            segment.append_outputs(0..count.min(SAMPLE_LEN), &mut self.sample);
        }
        if start == 0 {
            self.tie_breaker = TieBreaker::new(&self.sample, range.width());
            segment.tie_breaker = self.tie_breaker.clone();
        }
        if start < self.fair_end && !range.is_power_of_two() {
            segment.derive_fair_bits();
        }
        if start < self.digits_end {
            segment.data.digits.clear();
            segment.data.digits.push_all(&segment.data.outputs, range.width());
        }
        Ok(segment)
    }

    fn read(&mut self, data: &mut Buffers) -> Result<usize> {
        let range = self.stream.range();
        let packed = range.is_power_of_two();
        let full = SEGMENT_BYTES * 8 / (STRETCH * self.held_bits()) * STRETCH;
        let wanted = (self.end - self.position).min(full as u64) as usize;
        let started = Instant::now();
        data.fair.clear();
        let count = if packed {
            self.stream.read_packed(wanted, &mut data.fair)?
        } else {
            data.outputs.resize(wanted, 0);
            let count = self.stream.read(&mut data.outputs)?;
            data.outputs.truncate(count);
            count
        };
        if let Some(keys) = self.stream.keys() {
            keys.clone_into(data.keys.get_or_insert_default());
            self.released.iter_mut().for_each(|released| released.add(keys));
        }
        self.source_time += started.elapsed();
        for index in 0..self.marks.len() {
            let outputs = self.position..self.marks[index].0;
            if (self.position..=self.position + count as u64).contains(&outputs.end) {
                self.marks[index].1 =
                    Some(self.fingerprint_within(self.fingerprint, data, outputs));
            }
        }
        let stretches = self.stretches(self.position, self.held_words(data));
        self.fingerprint
            .add(stretches.filter(|(number, _)| number * STRETCH as u64 >= self.hash_from));
        if count < wanted {
            self.end = self.position + count as u64;
        }
        Ok(count)
    }

    /// The bits that an output, or a sampler's value, takes in a segment and in the fingerprint.
    fn held_bits(&self) -> usize {
        let range = self.stream.range();
        if range.is_power_of_two() && self.stream.keys().is_none() {
            range.width() as usize
        } else {
            64
        }
    }

    fn held_words<'d>(&self, data: &'d Buffers) -> &'d [u64] {
        let outputs =
            if self.stream.range().is_power_of_two() { data.fair.words() } else { &data.outputs };
        data.keys.as_deref().unwrap_or(outputs)
    }

    /// The fingerprint's stretches in `words`, which begin with the output `start`.
    fn stretches<'d>(
        &self,
        start: u64,
        words: &'d [u64],
    ) -> impl Iterator<Item = (u64, &'d [u64])> + use<'d> {
        let first = (start - self.origin) / STRETCH as u64;
        (first..).zip(words.chunks(STRETCH / 64 * self.held_bits()))
    }

    /// `before`, with these `outputs` from the start of `data` added.
    fn fingerprint_within(
        &self,
        mut before: Fingerprint,
        data: &Buffers,
        outputs: Range<u64>,
    ) -> Fingerprint {
        let bits = (outputs.end - outputs.start) as usize * self.held_bits();
        before.add(self.stretches(outputs.start, &first_bits(self.held_words(data), bits)));
        before
    }
}

/// The words as they would be had the stream ended after so many `bits`.
fn first_bits(words: &[u64], bits: usize) -> Vec<u64> {
    let mut words = words[..bits.div_ceil(64)].to_vec();
    if let (Some(last), kept @ 1..) = (words.last_mut(), bits % 64) {
        *last &= u64::MAX << (64 - kept);
    }
    words
}
