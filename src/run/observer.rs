//! How a run tells of its progress, and hears that it should stop.

use crate::error::{Error, Result};
use crate::report::{Report, RunReport};
use std::ops::ControlFlow;

/// What a run tells its [observer](crate::Run::observer). Match the fields with `..`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'e> {
    /// A program that a config names is about to start.
    #[non_exhaustive]
    Command {
        /// The config's file and line.
        place: &'e str,
        /// The command line.
        line: &'e str,
    },
    /// A source is being read to find its length.
    #[non_exhaustive]
    Sizing {
        /// The source's name.
        source: &'e str,
        /// How much has been read.
        bytes: u64,
    },
    /// The tests of a source begin.
    #[non_exhaustive]
    Started {
        /// The source's name.
        source: &'e str,
    },
    /// More data have been read. This comes many times a second.
    #[non_exhaustive]
    Progress {
        /// The source that is being read.
        source: &'e str,
        /// How much the run has read, or with [`until`](crate::Run::until) this source.
        bytes: u64,
        /// What `bytes` will come to, if that is known.
        total: Option<u64>,
    },
    /// A run with [`until`](crate::Run::until) has tested one more stretch of a source.
    #[non_exhaustive]
    Stretch {
        /// The length tested so far.
        bytes: u64,
        /// The results at that length.
        report: &'e Report,
    },
    /// A run with [`until`](crate::Run::until) and [`resume`](crate::Run::resume) is about to go on.
    #[non_exhaustive]
    Resumed {
        /// The source that it goes on with.
        source: &'e str,
        /// How much of it the saved run had read; 0 if nothing was saved.
        bytes: u64,
    },
    /// A shard or a resumed run has all its parts.
    #[non_exhaustive]
    Parts {
        /// How many there are.
        count: usize,
        /// How many an earlier run had finished.
        kept: usize,
        /// How many tests of the other parts it had finished, in the consecutive layout.
        kept_tests: usize,
    },
    /// Files are written from now until the next event, so the process should not be ended.
    Writing,
    /// The report could not be saved, and the run is about to return that error.
    Unsaved(&'e RunReport),
}

type Callback<'a> = Box<dyn FnMut(Event) -> ControlFlow<()> + 'a>;

/// The user's callback. Once it has asked to stop, that holds.
#[derive(Default)]
pub struct Observer<'a> {
    callback: Option<Callback<'a>>,
    pub is_cancelled: bool,
}

impl<'a> Observer<'a> {
    pub fn new(callback: Callback<'a>) -> Self {
        Self { callback: Some(callback), is_cancelled: false }
    }

    /// Fails with [`Error::Cancelled`] if the run should stop.
    pub fn notify(&mut self, event: Event) -> Result<()> {
        self.inform(event);
        if self.is_cancelled { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// For an event at which it is too late to stop.
    pub fn inform(&mut self, event: Event) {
        self.is_cancelled |= self.callback.as_mut().is_some_and(|hear| hear(event).is_break());
    }
}
