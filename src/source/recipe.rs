//! A source before it is opened: where its outputs come from and how they are to be read.

use super::origin::{Origin, Supplier};
use super::parallel::Split;
use super::program::SEED_PLACEHOLDER;
use super::seeded::{Probed, Seeder};
use super::source_options::SourceOptions;
use super::values::{CurrentRng, Output, ValueBytes, reading_of};
use super::view::{self, View};
use crate::error::Error;
use crate::generators::{Seed, Spec};
use crate::input::{self, Format};
use crate::spec::{FromValue, Value};
use crate::stream::Range;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Outputs to test. Nothing is read, and no mistake is reported, until a battery runs on it.
///
/// A battery reads as much as it needs and no more, so endless sources are fine.
pub struct Source<'a> {
    pub(crate) name: String,
    pub(crate) supply: Supply<'a>,
    pub(crate) options: SourceOptions,
    /// The file and line that declare it, if a config does.
    pub(crate) place: Option<String>,
    /// The first wrong setting, kept for the run to report.
    pub(super) mistake: Option<Error>,
    /// The running seeder that it shares with the sources of its other patterns.
    pub(super) probed: Option<Probed<'a>>,
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

pub enum Supply<'a> {
    Generator(String),
    File(PathBuf),
    Plugin(PathBuf),
    Stdin,
    Command {
        line: String,
        folder: PathBuf,
    },
    Reader {
        reader: Box<dyn Read + 'a>,
        is_endless: bool,
    },
    /// A program's own values as bytes, whose form is never guessed.
    Values {
        reader: Box<dyn Read + 'a>,
        byte_len: Option<u64>,
        is_endless: bool,
    },
    /// A program's own generator that takes a seed, or its mixer.
    Seeded(Rc<dyn Seeder + 'a>),
}

impl Supply<'_> {
    pub fn file(&self) -> Option<&Path> {
        if let Self::File(path) | Self::Plugin(path) = self { Some(path) } else { None }
    }

    pub fn is_generator(&self) -> bool {
        matches!(self, Self::Generator(_))
    }

    pub fn is_plugin(&self) -> bool {
        matches!(self, Self::Plugin(_))
    }

    /// Whether it may take a seed. A plug-in or a generator can still turn out to take none.
    pub fn is_seedable(&self) -> bool {
        match self {
            Self::Command { line, .. } => line.contains(SEED_PLACEHOLDER),
            other => matches!(other, Self::Generator(_) | Self::Plugin(_) | Self::Seeded(_)),
        }
    }

    /// Whether opening it uses it up, as with a pipe, or runs the user's code.
    pub fn is_consumed(&self) -> bool {
        self.is_plugin()
            || self.file().map_or(!self.is_generator(), |path| path.exists() && !path.is_file())
    }

    fn generator(&self) -> Option<Spec> {
        if let Self::Generator(spec) = self { Spec::parse(spec).ok() } else { None }
    }
}

impl<'a> Source<'a> {
    /// The 64-bit outputs of a [`rand_core`] generator. To test a 32-bit generator's own words,
    /// use `Source::from_fn(|| rng.next_u32())`.
    ///
    /// This takes generators of rand 0.10. Pass one of rand 0.8 or 0.9 as
    /// `Source::from_fn(|| rng.next_u64())`, with that version's `RngCore` in scope.
    pub fn from_rng(mut rng: impl CurrentRng + 'a) -> Self {
        Self::from_fn(move || rng.output()).named("rng")
    }

    /// The values that a closure returns.
    pub fn from_fn<T: Output>(next: impl FnMut() -> T + 'a) -> Self {
        Self::from_values(std::iter::repeat_with(next)).named("closure")
    }

    /// One 64-bit output of each generator in turn, to find correlation between parallel streams.
    ///
    /// ```
    /// use rand_core::SeedableRng;
    /// use rngauge::{Battery, Source};
    ///
    /// let streams = Source::interleaved((0..16).map(rand_pcg::Pcg64::seed_from_u64));
    /// Battery::from_toml("test = [{ kind = 'chi2', n = 10_000 }]")?.run(streams)?.assert_pass();
    /// # Ok::<(), rngauge::Error>(())
    /// ```
    pub fn interleaved(rngs: impl IntoIterator<Item: CurrentRng + 'a>) -> Self {
        let mut rngs: Vec<_> = rngs.into_iter().collect();
        let mistake =
            rngs.is_empty().then(|| Error::bad_source("give at least one generator to interleave"));
        let turns = (0..rngs.len()).cycle();
        let outputs = turns.map(move |turn| rngs[turn].output());
        Self { mistake, ..Self::from_values(outputs).named("interleaved") }
    }

    /// What `first` returns for the seeds 0, 1, 2, …: the first output of a generator so seeded.
    ///
    /// ```
    /// use rngauge::{Battery, Source, Verdict};
    ///
    /// let lcg = Source::first_outputs(|seed| (seed as u32).wrapping_mul(69069).wrapping_add(1));
    /// let report = Battery::from_toml("test = [{ kind = 'chi2', n = 10_000 }]")?.run(lcg)?;
    /// assert_eq!(report.verdict(), Verdict::Fail);
    /// # Ok::<(), rngauge::Error>(())
    /// ```
    pub fn first_outputs<T: Output>(first: impl FnMut(u64) -> T + 'a) -> Self {
        Self::from_values((0..).map(first)).named("first outputs")
    }

    /// The values of an iterator or a collection.
    pub fn from_values<T: Output>(values: impl IntoIterator<Item = T, IntoIter: 'a>) -> Self {
        let values = values.into_iter();
        let (least, most) = values.size_hint();
        let byte_len = (most == Some(least)).then(|| (least as u64).saturating_mul(T::SIZE as u64));
        let reader = Box::new(ValueBytes::new(values));
        let mut source = Self::new(
            "values",
            Supply::Values { reader, byte_len, is_endless: least == usize::MAX },
        );
        source.options.input = reading_of::<T>();
        source
    }

    /// Binary or text data, whose format is detected unless [`with_format`](Self::with_format) gives it.
    pub fn from_reader(reader: impl Read + 'a) -> Self {
        Self::new("reader", Supply::Reader { reader: Box::new(reader), is_endless: false })
    }

    /// As [`from_reader`](Self::from_reader), for one that never ends. That spares the search for its end.
    pub fn from_endless_reader(reader: impl Read + 'a) -> Self {
        Self::new("reader", Supply::Reader { reader: Box::new(reader), is_endless: true })
    }

    /// A file, read as by [`from_reader`](Self::from_reader).
    pub fn from_file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::new(path.display().to_string(), Supply::File(path))
    }

    /// Standard input, read as by [`from_reader`](Self::from_reader).
    pub fn from_stdin() -> Self {
        Self::new("stdin", Supply::Stdin)
    }

    /// The standard output of a program, such as `python3 my_rng.py`, which is started for the run
    /// and ended after it. The line is split into words as by a shell, but no shell runs it.
    ///
    /// On Windows a backslash is an ordinary character. All that the program has started is ended
    /// with it, even if this process is killed. On Unix it cannot read from the terminal.
    pub fn from_command(line: &str) -> Self {
        Self::new(line, Supply::Command { line: line.to_owned(), folder: PathBuf::new() })
    }

    /// A generator in a shared library, or in a C file, which is then compiled. It exports
    /// `uint64_t next(void)` or `void fill(uint64_t *, size_t)` and perhaps `void set_seed(uint64_t)`,
    /// or `uint64_t mix(uint64_t)`, or is a SmokeRand plug-in. On Unix it runs in a forked copy of
    /// this process, and an exit or a crash in it is an error. On Windows it runs on a thread, and
    /// those end this process with a message and status 2.
    pub fn from_plugin(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::new(path.display().to_string(), Supply::Plugin(path))
    }

    /// A built-in generator, from a SPEC such as `lcg(m=2^31-1,a=48271)`.
    ///
    /// For a negative seed, add `.with_options(SourceOptions::new().set("seed", "-5")?)`.
    pub fn from_spec(spec: &str, seed: u128) -> Self {
        let mut source = Self::new(spec, Supply::Generator(spec.to_owned()));
        source.options.seed = Some(seed.into());
        source
    }

    /// Sets the name that the report shows.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the options that `options` gives, and keeps the others.
    pub fn with_options(self, options: SourceOptions) -> Self {
        Self { options: options.or(self.options), ..self }
    }

    /// Says that the outputs lie in `range`, which is narrower than their type or format.
    pub fn with_range(mut self, range: Range) -> Self {
        (self.options.input.range, self.options.input.bits) = (Some(range.into()), None);
        self
    }

    /// Sets the format of a reader or file: `"u32le"`, `"hex"`.
    pub fn with_format(mut self, format: &str) -> Self {
        self.options.input.format = self.parse::<Format>(format);
        self
    }

    /// Says that the values follow a distribution: `"normal(0,1)"`.
    pub fn with_distribution(self, distribution: &str) -> Self {
        self.with_key("distribution", distribution)
    }

    /// Repeats the source for each value, which stands in for `{NAME}`: `"rounds=1..20"`.
    pub fn with_sweep(self, sweep: &str) -> Self {
        self.with_key("sweep", sweep)
    }

    fn with_key(mut self, key: &str, text: &str) -> Self {
        match self.options.clone().with_value(key, &Value::Scalar(text.into())) {
            Ok(options) => self.options = options,
            Err(problem) => self.mistake = self.mistake.or(Some(Error::bad_source(problem))),
        }
        self
    }

    /// Adds a view: `"low:8"`, `"reverse-bits"`.
    pub fn with_view(mut self, view: &str) -> Self {
        let view = self.parse::<View>(view);
        self.options.views.extend(view);
        self
    }

    fn parse<T: FromValue>(&mut self, text: &str) -> Option<T> {
        let parsed = T::from_value(&Value::Scalar(text.to_owned()));
        parsed.map_err(|problem| self.mistake.get_or_insert(Error::bad_source(problem))).ok()
    }

    pub(crate) fn new(name: impl Into<String>, supply: Supply<'a>) -> Self {
        Self {
            name: name.into(),
            supply,
            options: SourceOptions::default(),
            place: None,
            mistake: None,
            probed: None,
        }
    }

    /// Fails unless different seeds give different, unrelated streams.
    pub(crate) fn require_seed(&self) -> Result<(), Error> {
        let (origin, name) = (self.origin(), &self.name);
        if origin.first_outputs || matches!(origin.streams, Some((_, Split::Seed))) {
            return Err(Error::bad_source(format!(
                "{name} is made of consecutive seeds already, which <<seeds>> would share; leave one out"
            )));
        }
        match &self.supply {
            Supply::Generator(spec) => Spec::parse(spec)?.require_seed(),
            supply if supply.is_seedable() => Ok(()),
            _ => Err(self.lacks_seed()),
        }
    }

    pub(super) fn lacks_seed(&self) -> Error {
        Error::bad_source(format!(
            "{} cannot be seeded; give a built-in generator, a plug-in, a command with {SEED_PLACEHOLDER} in it, or a function of the seed",
            self.name
        ))
    }

    /// The same source from its start, with `seed` if one is given.
    pub(crate) fn again(&self, seed: Option<u64>) -> Result<Self, Error> {
        if self.options.input.distribution.as_ref().is_some_and(|it| it.is_own) {
            return Err(Error::bad_source(
                "a shard or a resumed run cannot save a distribution of your own; run it in one go",
            ));
        }
        let supply = match &self.supply {
            _ if self.supply.generator().is_some_and(|spec| !spec.is_reproducible()) => None,
            Supply::Generator(spec) => Some(Supply::Generator(spec.clone())),
            Supply::Plugin(path) => Some(Supply::Plugin(path.clone())),
            Supply::Seeded(seeder) => Some(Supply::Seeded(seeder.clone())),
            Supply::Command { line, folder }
                if self.supply.is_seedable() && (seed.is_some() || self.options.seed.is_some()) =>
            {
                Some(Supply::Command { line: line.clone(), folder: folder.clone() })
            }
            Supply::File(path) if !self.supply.is_consumed() => Some(Supply::File(path.clone())),
            _ => None,
        };
        let supply = supply.ok_or_else(|| {
            Error::bad_source(format!(
                "{} can be read only once, as a pipe is, so a shard or a resumed run cannot find its place in it; save it to a file first",
                self.name
            ))
        })?;
        let options = SourceOptions {
            seed: seed.map(|seed| Seed::Natural(seed.into())).or(self.options.seed),
            ..self.options.clone()
        };
        Ok(Source { options, probed: self.probed.clone(), ..Source::new(&self.name, supply) })
    }

    pub(crate) fn origin(&self) -> Origin {
        let supplier = match &self.supply {
            Supply::Generator(spec) => Some(Supplier::Generator(spec.clone())),
            Supply::File(path) => Some(Supplier::File(path.display().to_string())),
            Supply::Plugin(path) => Some(Supplier::Plugin(path.display().to_string())),
            Supply::Stdin => Some(Supplier::Stdin),
            Supply::Command { line, .. } => Some(Supplier::Command(line.clone())),
            Supply::Reader { .. } | Supply::Values { .. } | Supply::Seeded(_) => None,
        };
        let has_seed = match &self.supply {
            // Without a seed a command runs as it is written, braces and all.
            Supply::Command { .. } => self.supply.is_seedable() && self.options.seed.is_some(),
            Supply::Seeded(_) => true,
            supply => supply.generator().is_some_and(|spec| spec.has_seed()),
        };
        let SourceOptions { parallel, input, views, param, length, swept, .. } = &self.options;
        let reading = input::Options { format: None, ..input.clone() };
        Origin {
            supplier,
            seed: has_seed.then(|| self.seed()),
            seeds: None,
            swept: swept.clone(),
            inputs: self.options.inputs,
            patterns: self.options.patterns,
            streams: parallel.streams.map(|count| (count, parallel.split.unwrap_or(Split::Seed))),
            first_outputs: parallel.first_outputs,
            view: (!views.is_empty()).then(|| view::spell(views)),
            format: input.format.map(|format| format.to_string()),
            has_distribution: input.sampled().is_some(),
            reading: reading
                .keys()
                .chain(param.clone().map(|param| ("param", param)))
                .chain(length.map(|length| ("length", length.to_string())))
                .map(|(key, value)| (key.to_owned(), value))
                .collect(),
        }
    }

    pub(super) fn seed(&self) -> Seed {
        self.options.seed.unwrap_or(crate::generators::DEFAULT_SEED)
    }

    /// The seed, for a source that takes only 64 bits.
    pub(super) fn word_seed(&self) -> Result<u64, Error> {
        Ok(self.options.word_seed()?.unwrap_or(1))
    }
}
