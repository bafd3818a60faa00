//! The start of a stream once more, for a source that has failed.

use super::origin::{Origin, Supplier};
use super::recipe::Source;
use super::source_options::SourceOptions;
use crate::error::Result;
use crate::stream::{Bits, OnProgress, Range, Reading, Recurrence, Stream, read_batches};
use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

/// So much is kept of a source that can be read only once.
const KEPT_BYTES: u64 = 4 << 20;

fn kept_outputs(range: Range) -> usize {
    (8 * KEPT_BYTES / u64::from(range.width())) as usize
}

/// The binary digits of a stream's first outputs, which grow as it is read.
#[derive(Clone, Default)]
pub struct Recording(Rc<RefCell<Bits>>);

impl Recording {
    pub fn attach<'a>(&self, inner: Box<dyn Stream + 'a>) -> Box<dyn Stream + 'a> {
        Box::new(Recorded { room: kept_outputs(inner.range()), inner, recording: self.clone() })
    }
}

struct Recorded<'a> {
    inner: Box<dyn Stream + 'a>,
    recording: Recording,
    /// The outputs that are still to be kept.
    room: usize,
}

impl Recorded<'_> {
    /// How many of `count` new outputs are kept.
    fn claim(&mut self, count: usize) -> usize {
        let kept = count.min(self.room);
        self.room -= kept;
        kept
    }
}

impl Stream for Recorded<'_> {
    fn range(&self) -> Range {
        self.inner.range()
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let count = self.inner.read(outputs)?;
        if let kept @ 1.. = self.claim(count) {
            self.recording.0.borrow_mut().push_all(&outputs[..kept], self.range().width());
        }
        Ok(count)
    }

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let (start, count) = (bits.len(), self.inner.read_packed(count, bits)?);
        if let kept @ 1.. = self.claim(count) {
            let end = start + kept * self.range().width() as usize;
            self.recording.0.borrow_mut().push_range(bits, start..end);
        }
        Ok(count)
    }

    fn skip(&mut self, count: u64) -> Result<u64> {
        let kept = count.min(self.room as u64);
        Ok(read_batches(self, kept, |_| {})? + self.inner.skip(count - kept)?)
    }

    fn remaining(&self) -> Option<u64> {
        self.inner.remaining()
    }

    fn look_ahead(&mut self, count: u64, progress: OnProgress) -> Result<()> {
        self.inner.look_ahead(count, progress)
    }

    fn reserve(&mut self, count: u64) {
        self.inner.reserve(count);
    }

    fn recurrence(&self) -> Option<Recurrence> {
        self.inner.recurrence()
    }

    fn reading(&self) -> Reading {
        self.inner.reading()
    }
}

/// The outputs that a run has read, or as many of them as can be had again.
pub struct Replay {
    pub range: Range,
    /// The binary digits of the first outputs.
    pub start: Bits,
    /// How to open the source again, if that gives the same stream.
    origin: Option<Origin>,
}

impl Replay {
    /// `first` are the first few of the `read` outputs, and the source must give them again.
    /// A plug-in is loaded again only if it has a `recording`, and so has run in this process.
    pub fn new(
        origin: &Origin,
        range: Range,
        recording: Option<&Recording>,
        (first, read): (&[u64], u64),
    ) -> Self {
        let may_reopen = match &origin.supplier {
            Some(Supplier::Plugin(_)) => recording.is_some(),
            _ => recording.is_none(),
        };
        let (wanted, width) = (read.min(kept_outputs(range) as u64) as usize, range.width());
        let read_again = |mut stream: Box<dyn Stream>| {
            let (mut start, mut again) = (Bits::default(), Vec::new());
            stream.reserve(wanted as u64);
            let count = stream.read_packed(wanted, &mut start).ok()?;
            start.unpack(0..count.min(first.len()), width, &mut again);
            (stream.range() == range && count == wanted && again == first).then_some(start)
        };
        let reread = may_reopen.then(|| reopen(origin)).flatten().and_then(read_again);
        let origin = reread.is_some().then(|| origin.clone());
        let start = reread.unwrap_or_else(|| {
            let mut start = Bits::default();
            match recording.map(|recording| recording.0.borrow()) {
                Some(kept) => start.push_range(&kept, 0..kept.len().min(wanted * width as usize)),
                None => start.push_all(first, width),
            }
            start
        });
        Self { range, start, origin }
    }

    /// The outputs in `start`.
    pub fn held(&self) -> u64 {
        self.start.len() as u64 / u64::from(self.range.width())
    }

    /// The stream from its start, if so many `outputs` can be had.
    pub fn open(&self, outputs: u64) -> Option<Box<dyn Stream + '_>> {
        if outputs <= self.held() {
            return Some(Box::new(Playback { replay: self, position: 0 }));
        }
        reopen(self.origin.as_ref()?)
    }
}

/// No program is started again, and no pipe opened.
fn reopen(origin: &Origin) -> Option<Box<dyn Stream>> {
    let supplier = origin.supplier.as_ref()?;
    let source = match supplier {
        Supplier::Generator(spec) => Source::from_spec(spec, 1),
        Supplier::File(path) if Path::new(path).is_file() => Source::from_file(path),
        Supplier::Plugin(path) => Source::from_plugin(path),
        _ => return None,
    };
    let mut keys = origin.keys();
    keys.remove(supplier.key().0);
    let options = keys.iter().try_fold(SourceOptions::new(), |all, (key, text)| all.set(key, text));
    Some(source.with_options(options.ok()?).open().ok()?.stream)
}

struct Playback<'r> {
    replay: &'r Replay,
    position: usize,
}

impl Playback<'_> {
    /// The numbers of the next outputs, of which there are at most `wanted`.
    fn advance(&mut self, wanted: usize) -> std::ops::Range<usize> {
        let start = self.position;
        self.position += wanted.min(self.replay.held() as usize - start);
        start..self.position
    }
}

impl Stream for Playback<'_> {
    fn range(&self) -> Range {
        self.replay.range
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let (next, mut values) = (self.advance(outputs.len()), Vec::new());
        self.replay.start.unpack(next, self.range().width(), &mut values);
        outputs[..values.len()].copy_from_slice(&values);
        Ok(values.len())
    }

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let (next, width) = (self.advance(count), self.range().width() as usize);
        bits.push_range(&self.replay.start, next.start * width..next.end * width);
        Ok(next.len())
    }
}
