//! The builder of a run.

use super::doubling::Limit;
use super::observer::{Event, Observer};
use super::options::RunOptions;
use crate::battery::{Battery, Config, Layout};
use crate::catalog::Mode;
use crate::error::Result;
use crate::export::ReportFiles;
use crate::source::{Source, SourceOptions};
use crate::spec::setters;
use std::fmt;
use std::ops::{ControlFlow, RangeInclusive};
use std::path::PathBuf;

/// A battery on any number of sources: all that `rngauge run` does.
///
/// ```
/// use rngauge::{Run, Source, Verdict};
///
/// let report = Run::new()
///     .source(Source::from_spec("randu", 1))
///     .source(Source::from_spec("chacha20", 1))
///     .only(["bit-frequency"])
///     .execute()?;
/// assert_eq!(report.reports()[0].verdict(), Verdict::Fail);
/// assert_eq!(report.reports()[1].verdict(), Verdict::Pass);
/// # Ok::<(), rngauge::Error>(())
/// ```
///
/// A method that takes an `Option` also takes a plain value, and `None` stands for the default.
/// Options that exclude each other give [`Error::Options`](crate::Error::Options) when the run starts.
#[derive(Default)]
#[must_use]
pub struct Run<'a> {
    pub(super) sources: Vec<Source<'a>>,
    pub(super) options: RunOptions,
    pub(super) observer: Observer<'a>,
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut run = f.debug_struct("Run");
        run.field("sources", &self.sources).field("options", &self.options).finish_non_exhaustive()
    }
}

impl<'a> Run<'a> {
    /// A run with no source yet. Unless it is given a battery, it takes that of the sources'
    /// distribution, else `open-ended` with [`until`](Self::until), else `auto` if a source is finite, and otherwise `quick`.
    pub fn new() -> Self {
        Self::default()
    }

    /// The sources and the battery of a config. The other methods override it.
    pub fn from_config(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        let Config { battery, sources } = Config::load(&path)?;
        let is_battery_in_config = battery.is_some();
        let options =
            RunOptions { config: Some(path), battery, is_battery_in_config, ..Default::default() };
        Ok(Self { sources, options, ..Self::default() })
    }

    /// A run that tests nothing, but joins the folders of [`execute_shard`](Self::execute_shard).
    /// Give it the [`battery`](Self::battery) only if that has tests of your own.
    pub fn from_shards(folders: impl IntoIterator<Item: Into<PathBuf>>) -> Self {
        let shards = Some(folders.into_iter().map(Into::into).collect());
        Self { options: RunOptions { shards, ..Default::default() }, ..Self::default() }
    }

    /// Adds a source. The sources of a config are then left out.
    pub fn source(mut self, source: Source<'a>) -> Self {
        super::sources::add(&mut self.sources, source);
        self
    }

    /// Adds each of these, as by [`source`](Self::source).
    pub fn sources(self, sources: impl IntoIterator<Item = Source<'a>>) -> Self {
        sources.into_iter().fold(self, Self::source)
    }

    /// Sets the battery.
    pub fn battery(mut self, battery: Battery) -> Self {
        (self.options.battery, self.options.is_battery_in_config) = (Some(battery), false);
        self
    }

    /// Runs only the battery's tests of these kinds, or with these numbers.
    pub fn only(mut self, kinds: impl IntoIterator<Item: Into<String>>) -> Self {
        self.options.only.extend(kinds.into_iter().map(Into::into));
        self
    }

    /// Compares with the report in this folder. Only a new failure then counts against the
    /// [status](crate::RunReport::status).
    pub fn baseline(mut self, folder: impl Into<PathBuf>) -> Self {
        self.options.baseline = Some(folder.into());
        self
    }

    setters! {
        /// Options for every source that they can apply to. They override a source's own.
        source_options: SourceOptions => options.source_options;
        /// True null distributions, or the textbook's.
        mode: impl Into<Option<Mode>> => options.mode;
        /// How often a good source may FAIL.
        alpha: impl Into<Option<f64>> => options.alpha;
        /// Whether each test starts at the first output, or where the one before it stopped.
        layout: impl Into<Option<Layout>> => options.layout;
        /// Runs the battery on the high and the low 32 bits of each output, and on both reversed.
        halves: bool => options.halves;
        /// The number of blocks, for a battery with `r = "all"` such as `nist`.
        blocks: impl Into<Option<u64>> => options.blocks;
        /// Tests at doubling lengths, until the first FAIL or this limit.
        until: impl Into<Option<Limit>> => options.until;
        /// The bytes of memory up to which the tests grow with [`until`](Self::until); 1 GiB by default.
        memory: impl Into<Option<u64>> => options.memory;
        /// Settles SUSPECT rows by running them again on fresh, larger data.
        retest: bool => options.retest;
        /// Stops once a test has failed, and skips those that need more data.
        fail_fast: bool => options.fail_fast;
        /// How many threads to use. By default the run uses the current rayon pool.
        threads: impl Into<Option<usize>> => options.threads;
        /// Repeats each built-in generator with these seeds, and gives one verdict across them.
        seeds: impl Into<Option<RangeInclusive<u64>>> => options.seeds;
        /// Saves each finished source, seed or consecutive test, and keeps those that an interrupted run saved.
        /// With [`until`](Self::until), goes on from the state that such a run saved.
        resume: bool => options.resume;
        /// Makes a skipped row count against the status.
        strict: bool => options.criteria.strict;
        /// Makes a stream that is not the baseline's count against the status.
        expect_same_stream: bool => options.criteria.expect_same_stream;
        /// Keeps a source that fails only by [`Harm::Structure`](crate::Harm::Structure) from counting against the status.
        ignore_structure: bool => options.criteria.ignore_structure;
        /// Saves the report. The places are checked before the tests start, so no work is lost.
        save_to: ReportFiles => options.files;
    }

    /// Calls `observer`, on the calling thread, as the run goes on.
    ///
    /// `Break` ends the run with [`Error::Cancelled`](crate::Error::Cancelled). A run with
    /// [`until`](Self::until) that has finished a stretch returns its report instead.
    pub fn observer(self, observer: impl FnMut(Event) -> ControlFlow<()> + 'a) -> Self {
        Self { observer: Observer::new(Box::new(observer)), ..self }
    }
}
