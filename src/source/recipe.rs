//! A source before it is opened: where its outputs come from and how they are to be read.

use super::Parallel;
use super::generators::Spec;
use super::input::{self, Format};
use super::values::{Output, ValueBytes};
use super::view::{self, View};
use crate::error::Error;
use crate::spec::{FromValue, Value};
use crate::stream::Range;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

/// Outputs to test. Nothing is read, and no mistake is reported, until a battery runs on it.
///
/// A battery reads as much as it needs and no more, so endless sources are fine.
pub struct Source<'a> {
    pub(crate) name: String,
    pub(crate) supply: Supply<'a>,
    pub(crate) settings: Settings,
    /// The first wrong setting, kept for the run to report.
    pub(super) mistake: Option<Error>,
}

pub enum Supply<'a> {
    Generator(String),
    File(PathBuf),
    Stdin,
    Command { line: String, folder: PathBuf },
    Reader { reader: Box<dyn Read + 'a>, byte_len: Option<u64>, is_endless: bool },
}

impl Supply<'_> {
    pub fn file(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

/// The keys of a `[[source]]` table that flags can set too.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub seed: Option<u128>,
    pub parallel: Parallel,
    pub input: input::Options,
    pub views: Vec<View>,
}

/// How to make a source again: the keys of its `[[source]]` table, which are also its flags.
pub type Origin = BTreeMap<String, String>;

impl Settings {
    /// These settings, and `fallback`'s where these say nothing.
    pub fn or(self, fallback: Self) -> Self {
        let (own, other) = (self.input, fallback.input);
        let has_range = own.bits.is_some() || own.range.is_some();
        let (bits, range) =
            if has_range { (own.bits, own.range) } else { (other.bits, other.range) };
        Self {
            seed: self.seed.or(fallback.seed),
            parallel: self.parallel.or(fallback.parallel),
            input: input::Options {
                format: own.format.or(other.format),
                bits,
                range,
                bit_order: own.bit_order.or(other.bit_order),
                column: own.column.or(other.column),
                distribution: own.distribution.or(other.distribution),
            },
            views: if self.views.is_empty() { fallback.views } else { self.views },
        }
    }

    /// The settings that say how to read data, by their TOML keys.
    pub fn input_keys(&self) -> impl Iterator<Item = (&'static str, String)> {
        let input::Options { format, bits, range, bit_order, column, distribution } = &self.input;
        let text = |value: &Option<_>| value.as_ref().map(ToString::to_string);
        let keys = [
            ("format", text(format)),
            ("bits", bits.map(|bits| bits.to_string())),
            ("range", range.as_ref().map(ToString::to_string)),
            ("bit_order", bit_order.as_ref().map(ToString::to_string)),
            ("column", column.as_ref().map(ToString::to_string)),
            ("distribution", distribution.as_ref().map(ToString::to_string)),
        ];
        keys.into_iter().filter_map(|(key, value)| Some((key, value?)))
    }
}

impl<'a> Source<'a> {
    /// The 64-bit outputs of a [`rand_core`] generator. To test a 32-bit generator's own words,
    /// use `Source::from_fn(|| rng.next_u32())`.
    pub fn from_rng(mut rng: impl rand_core::Rng + 'a) -> Self {
        Self::from_fn(move || rng.next_u64()).named("rng")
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
    pub fn interleaved(rngs: impl IntoIterator<Item: rand_core::Rng + 'a>) -> Self {
        let mut rngs: Vec<_> = rngs.into_iter().collect();
        let mistake =
            rngs.is_empty().then(|| Error::invalid("give at least one generator to interleave"));
        let turns = (0..rngs.len()).cycle();
        let outputs = turns.map(move |turn| rand_core::Rng::next_u64(&mut rngs[turn]));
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
            Supply::Reader { reader, byte_len, is_endless: least == usize::MAX },
        );
        source.settings.input =
            input::Options { format: Some(T::FORMAT), bits: T::BITS, ..Default::default() };
        source
    }

    /// Binary or text data, whose format is detected unless [`with_format`](Self::with_format) gives it.
    pub fn from_reader(reader: impl Read + 'a) -> Self {
        Self::new(
            "reader",
            Supply::Reader { reader: Box::new(reader), byte_len: None, is_endless: false },
        )
    }

    /// A file, read as by [`from_reader`](Self::from_reader).
    pub fn from_file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::new(path.display().to_string(), Supply::File(path))
    }

    /// A built-in generator, from a SPEC such as `lcg(m=2^31-1,a=48271)`.
    pub fn from_spec(spec: &str, seed: u128) -> Self {
        let mut source = Self::new(spec, Supply::Generator(spec.to_owned()));
        source.settings.seed = Some(seed);
        source
    }

    /// Sets the name that the report shows.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Says that the outputs lie in `range`, which is narrower than their type or format.
    pub fn with_range(mut self, range: Range) -> Self {
        (self.settings.input.range, self.settings.input.bits) = (Some(range.into()), None);
        self
    }

    /// Sets the format of a reader or file, as `--format` spells it: `"u32le"`, `"hex"`.
    pub fn with_format(mut self, format: &str) -> Self {
        self.settings.input.format = self.parse::<Format>(format);
        self
    }

    /// Says that the floats follow a distribution, as `--distribution` spells it: `"normal(0,1)"`.
    pub fn with_distribution(mut self, distribution: &str) -> Self {
        self.settings.input.distribution = self.parse(distribution);
        self
    }

    /// Adds a view, as `--view` spells it: `"low:8"`, `"reverse-bits"`.
    pub fn with_view(mut self, view: &str) -> Self {
        let view = self.parse::<View>(view);
        self.settings.views.extend(view);
        self
    }

    fn parse<T: FromValue>(&mut self, text: &str) -> Option<T> {
        let parsed = T::from_value(&Value::Scalar(text.to_owned()));
        parsed.map_err(|problem| self.mistake.get_or_insert(Error::invalid(problem))).ok()
    }

    pub(crate) fn new(name: impl Into<String>, supply: Supply<'a>) -> Self {
        Self { name: name.into(), supply, settings: Settings::default(), mistake: None }
    }

    /// Fails unless different seeds give different, unrelated streams.
    pub(crate) fn require_seed(&self) -> Result<(), Error> {
        let (origin, name) = (self.origin(), &self.name);
        if origin.contains_key("first_outputs")
            || origin.get("split").is_some_and(|split| split == "seed")
        {
            return Err(Error::invalid(format!(
                "{name} is made of consecutive seeds already, which --seeds would share; leave one out"
            )));
        }
        match &self.supply {
            Supply::Generator(spec) => Spec::parse(spec)?.require_seed(),
            _ => Err(Error::invalid(format!(
                "--seeds needs a built-in generator, which {name} is not"
            ))),
        }
    }

    /// The same source from its start, with `seed` if one is given.
    pub(crate) fn again(&self, seed: Option<u64>) -> Result<Source<'static>, Error> {
        let supply = match &self.supply {
            Supply::Generator(spec)
                if Spec::parse(spec).is_ok_and(|spec| !spec.is_reproducible()) =>
            {
                None
            }
            Supply::Generator(spec) => Some(Supply::Generator(spec.clone())),
            Supply::File(path) if path.is_file() || !path.exists() => {
                Some(Supply::File(path.clone()))
            }
            _ => None,
        };
        let supply = supply.ok_or_else(|| {
            Error::invalid(format!(
                "{} can be read only once, as a pipe is, so a shard or a resumed run cannot find its place in it; save it to a file first",
                self.name
            ))
        })?;
        let settings =
            Settings { seed: seed.map(u128::from).or(self.settings.seed), ..self.settings.clone() };
        Ok(Source { settings, ..Source::new(&self.name, supply) })
    }

    pub(super) fn origin(&self) -> Origin {
        let supply = match &self.supply {
            Supply::Generator(spec) => Some(("generator", spec.clone())),
            Supply::File(path) => Some(("input", path.display().to_string())),
            Supply::Stdin => Some(("input", "-".to_owned())),
            Supply::Command { line, .. } => Some(("command", line.clone())),
            Supply::Reader { .. } => None,
        };
        let seed =
            matches!(&self.supply, Supply::Generator(spec) if Spec::parse(spec).is_ok_and(|spec| spec.has_seed())).then(|| ("seed", self.seed().to_string()));
        let views = Some(("view", view::spell(&self.settings.views)))
            .filter(|(_, views)| !views.is_empty());
        let keys = supply.into_iter().chain(seed).chain(self.settings.input_keys()).chain(views);
        keys.chain(self.settings.parallel.keys())
            .map(|(key, value)| (key.to_owned(), value))
            .collect()
    }

    pub(super) fn seed(&self) -> u128 {
        self.settings.seed.unwrap_or(super::generators::DEFAULT_SEED)
    }
}
