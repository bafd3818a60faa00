//! Reads a stream into segments.

use super::fingerprint::{Fingerprint, STRETCH};
use super::segment::{Buffers, Segment};
use super::tie_breaker::TieBreaker;
use crate::battery::{Plan, StepKind};
use crate::catalog::Mode;
use crate::error::Result;
use crate::source::Stream;
use std::time::{Duration, Instant};

/// A segment's size in memory: large against the cost of scheduling, small against the cache.
pub const SEGMENT_BYTES: usize = 1 << 19;
/// This many of the first outputs are kept, for notices and plots.
const SAMPLE_LEN: usize = 1 << 15;

/// Reads a stream into segments, as far as a plan needs.
pub struct Segmenter<'s> {
    stream: &'s mut dyn Stream,
    mode: Mode,
    position: u64,
    end: u64,
    /// Where the last test ends that reads fair bits, and the last that reads plain digits.
    fair_end: u64,
    digits_end: u64,
    pub sample: Vec<u64>,
    tie_breaker: TieBreaker,
    pub fingerprint: Fingerprint,
    /// Past the first segment, the outputs before this one are not needed.
    skip_to: u64,
    hash_from: u64,
    source_time: Duration,
}

impl<'s> Segmenter<'s> {
    pub fn new(plan: &Plan, stream: &'s mut dyn Stream) -> Self {
        let end_of = |is_meant: fn(StepKind) -> bool| {
            plan.tests()
                .filter(|test| is_meant(test.layout.step))
                .map(|test| test.outputs())
                .max()
                .unwrap_or(0)
        };
        let started = Instant::now();
        let share = plan.share.as_ref();
        let end = share.map_or(plan.outputs(), |share| share.read.end);
        stream.reserve(end);
        Self {
            stream,
            mode: plan.battery.mode,
            position: 0,
            end,
            skip_to: share.map_or(0, |share| share.read.start),
            hash_from: share.map_or(0, |share| share.hash_from),
            fair_end: end_of(|step| {
                matches!(step, StepKind::Bit { fair: true } | StepKind::Word { .. })
            }),
            digits_end: end_of(|step| step == StepKind::Bit { fair: false }),
            sample: Vec::new(),
            tie_breaker: TieBreaker::new(&[], 1),
            fingerprint: Fingerprint::default(),
            source_time: started.elapsed(),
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
        let mut segment = Segment { start, end: start, tie_breaker, range, mode: self.mode, data };
        let count = self.read(&mut segment.data)?;
        self.position += count as u64;
        segment.end = self.position;
        if start == 0 {
            segment.append_outputs(0..count.min(SAMPLE_LEN), &mut self.sample);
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
        let stretch_words = if packed { STRETCH / 64 * range.width() as usize } else { STRETCH };
        let full = SEGMENT_BYTES / (8 * stretch_words) * STRETCH;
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
        self.source_time += started.elapsed();
        let words = if packed { data.fair.words() } else { &data.outputs };
        let stretches = (self.position / STRETCH as u64..).zip(words.chunks(stretch_words));
        self.fingerprint
            .add(stretches.filter(|(number, _)| number * STRETCH as u64 >= self.hash_from));
        if count < wanted {
            self.end = self.position + count as u64;
        }
        Ok(count)
    }
}
