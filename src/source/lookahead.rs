//! Reads ahead in a pipe or a text to learn whether it ends.

use crate::error::Result;
use crate::stream::{Bits, Notice, OnProgress, Range, Reading, Stream};

/// A pipe that gives more than this counts as endless.
pub const LOOKAHEAD_BYTES: u64 = 64 << 20;
/// The outputs read at a time.
const STEP: u64 = 1 << 16;

/// A stream whose next outputs can be held in memory.
pub struct Lookahead<'a> {
    inner: Box<dyn Stream + 'a>,
    held: Bits,
    /// The numbers of the held outputs that are still to be given.
    unread: std::ops::Range<usize>,
    has_ended: bool,
    /// Whether it was to be read to its end, and went on.
    seems_endless: bool,
}

impl<'a> Lookahead<'a> {
    pub fn new(inner: Box<dyn Stream + 'a>) -> Self {
        Self { inner, held: Bits::default(), unread: 0..0, has_ended: false, seems_endless: false }
    }

    /// Gives up to `wanted` held outputs to `take`, and returns how many.
    fn release(
        &mut self,
        wanted: usize,
        take: impl FnOnce(&Bits, std::ops::Range<usize>),
    ) -> usize {
        let count = wanted.min(self.unread.len());
        if count > 0 {
            take(&self.held, self.unread.start..self.unread.start + count);
            self.unread.start += count;
        }
        if self.unread.is_empty() {
            (self.held, self.unread) = Default::default();
        }
        count
    }
}

impl Stream for Lookahead<'_> {
    fn range(&self) -> Range {
        self.inner.range()
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let (width, mut values) = (self.range().width(), Vec::new());
        let count =
            self.release(outputs.len(), |held, fields| held.unpack(fields, width, &mut values));
        outputs[..count].copy_from_slice(&values);
        let is_done = self.has_ended || count == outputs.len();
        Ok(count + if is_done { 0 } else { self.inner.read(&mut outputs[count..])? })
    }

    fn read_packed(&mut self, wanted: usize, bits: &mut Bits) -> Result<usize> {
        let width = self.range().width() as usize;
        let count = self.release(wanted, |held, fields| {
            bits.push_range(held, fields.start * width..fields.end * width)
        });
        let is_done = self.has_ended || count == wanted;
        Ok(count + if is_done { 0 } else { self.inner.read_packed(wanted - count, bits)? })
    }

    fn look_ahead(&mut self, count: u64, progress: OnProgress) -> Result<()> {
        let most = 8 * LOOKAHEAD_BYTES / u64::from(self.range().width()) + 1;
        while let (false, missing @ 1..) =
            (self.has_ended, count.min(most).saturating_sub(self.unread.len() as u64))
        {
            let wanted = missing.min(STEP) as usize;
            let got = self.inner.read_packed(wanted, &mut self.held)?;
            (self.unread.end, self.has_ended) = (self.unread.end + got, got < wanted);
            progress(self.held.len() as u64 / 8)?;
        }
        self.seems_endless |= count == u64::MAX && !self.has_ended;
        Ok(())
    }

    fn remaining(&self) -> Option<u64> {
        self.has_ended.then_some(self.unread.len() as u64)
    }

    fn reading(&self) -> Reading {
        let mut reading = self.inner.reading();
        if self.seems_endless {
            let notice =
                "It goes on past 64 MiB, so it counts as endless; a file would be tested whole.";
            reading.notices.push(Notice::info(notice));
        }
        reading
    }
}
