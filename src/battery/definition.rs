//! The battery: its tests and how strictly they are judged.

use super::builtin::{BUILT_IN, BuiltIn};
use super::byte_size::ByteSize;
use super::document::{Document, TomlTable};
use super::entry::TestEntry;
use super::size_limits::SizeLimits;
use super::words::Words;
use crate::catalog::{Mode, TestKind};
use crate::error::{Error, Result};
use crate::math::distinct;
use crate::source::PatternFamily;
use crate::spec::{keywords, unknown_name};
use std::path::{Path, PathBuf};

const DEFAULT_ALPHA: f64 = 1e-6;
pub const KEYS: [&str; 8] =
    ["name", "description", "mode", "alpha", "grow_from", "layout", "words", "test"];

keywords! {
    /// Where each test starts: at the first output, or where the test before it stopped.
    Layout, "layout": Shared "shared", Consecutive "consecutive"
}

impl Layout {
    pub(crate) fn is_shared(&self) -> bool {
        *self == Self::Shared
    }
}

impl serde::Serialize for Layout {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Which tests to run, at which sizes, and how strictly to judge them.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Battery {
    pub(crate) name: String,
    #[serde(skip)]
    pub(crate) description: String,
    pub(crate) mode: Mode,
    pub(crate) alpha: f64,
    /// In an open-ended run, the caps grow once the stretches are longer than this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) grow_from: Option<ByteSize>,
    #[serde(skip_serializing_if = "Layout::is_shared")]
    pub(crate) layout: Layout,
    /// For the tests that name none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) words: Option<Words>,
    #[serde(rename = "test")]
    pub(crate) tests: Vec<TestEntry>,
    #[serde(skip)]
    pub(crate) provenance: Provenance,
}

/// What it takes to get the same battery again.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    /// The name or path that it was loaded by.
    pub loaded_as: Option<PathBuf>,
    /// A hash of a built-in battery as this release has it.
    pub edition: Option<u64>,
    pub mode: Option<Mode>,
    pub alpha: Option<f64>,
}

impl Battery {
    /// The same battery in another mode.
    pub fn with_mode(mut self, mode: Mode) -> Self {
        self.provenance.mode = Some(mode);
        Self { mode, ..self }
    }

    /// The same battery with another level for FAIL: the most often that a good source may fail.
    pub fn with_alpha(mut self, alpha: f64) -> Result<Self> {
        self.provenance.alpha = Some(alpha);
        Ok(Self { alpha: checked_alpha(alpha).map_err(Error::invalid)?, ..self })
    }

    /// The same battery with whichever of these are given.
    pub(crate) fn overridden(self, mode: Option<Mode>, alpha: Option<f64>) -> Result<Self> {
        let battery = mode.into_iter().fold(self, Self::with_mode);
        alpha.into_iter().try_fold(battery, Self::with_alpha).map_err(Error::bad_options)
    }

    /// Keeps the tests that are `named` by kind or by number; all, if none is.
    pub(crate) fn only(mut self, named: &[String]) -> Result<Self> {
        // Where no test has a number, each is known by its place.
        let is_numbered = self.tests.iter().any(|test| test.label.number.is_some());
        let number = |place: usize, test: &TestEntry| {
            if is_numbered { test.label.number } else { Some(place as u32 + 1) }
        };
        let is_meant = |name: &String, place: usize, test: &TestEntry| match name.parse::<u32>() {
            Ok(wanted) => number(place, test) == Some(wanted),
            Err(_) => name == test.kind.name,
        };
        let tests = || self.tests.iter().enumerate();
        let is_absent = |name: &&String| !tests().any(|(place, test)| is_meant(name, place, test));
        if let Some(absent) = named.iter().find(is_absent) {
            let last = tests().filter_map(|(place, test)| number(place, test)).max().unwrap_or(0);
            let kinds = distinct(self.tests.iter().map(|test| test.kind.name));
            let problem = match absent.parse::<u32>() {
                Ok(_) => format!("there is no test {absent}; the numbers go from 1 to {last}"),
                Err(_) => unknown_name("test", absent, kinds),
            };
            return Err(Error::bad_options(problem).at(format!("<<only>> in {}", self.name)));
        }
        let is_kept = |(place, test): &(usize, TestEntry)| {
            named.is_empty() || named.iter().any(|name| is_meant(name, *place, test))
        };
        let numbered = std::mem::take(&mut self.tests).into_iter().enumerate();
        self.tests = numbered.filter(is_kept).map(|(_, test)| test).collect();
        Ok(self)
    }

    /// Each test four times: on the high and the low 32 bits of each output, and on both reversed.
    pub(crate) fn on_all_halves(self) -> Result<Self> {
        let takes_others =
            |test: &TestEntry| self.words_of(test).is_some_and(|words| words != Words::HALVES[0]);
        if self.tests.iter().any(takes_others) {
            return Err(Error::bad_options(format!(
                "<<halves>> cannot be used with {}, which chooses its own words; leave it out, or \
                 pick a half with <<view high:32>> or <<view low:32>>",
                self.name
            )));
        }
        let (reading, others): (Vec<_>, Vec<_>) =
            self.tests.into_iter().partition(|test| test.kind.reads_outputs());
        let on_half = |half| reading.iter().map(move |test| test.clone().on_words(half));
        Ok(Self {
            tests: Words::HALVES.into_iter().flat_map(on_half).chain(others).collect(),
            ..self
        })
    }

    pub(crate) fn words_of(&self, entry: &TestEntry) -> Option<Words> {
        entry.words.or(self.words).filter(|_| entry.kind.reads_outputs())
    }

    /// Sets the number of blocks of every test whose `r` follows the data.
    pub(crate) fn with_blocks(mut self, blocks: u64) -> Result<Self> {
        let mut open = self.tests.iter_mut().filter(|test| !test.blocks.is_fixed()).peekable();
        if open.peek().is_none() {
            let problem = format!(
                "<<blocks>> sets `r` where it is \"all\" or a range, and in {} it never is",
                self.name
            );
            return Err(Error::bad_options(problem + "; edit a copy of the battery instead"));
        }
        open.for_each(|test| test.blocks = SizeLimits::exactly(blocks));
        Ok(self)
    }

    /// The patterns of seeds or inputs that its tests ask for.
    pub(crate) fn pattern_families(&self) -> Vec<PatternFamily> {
        crate::math::first_of_each(self.tests.iter().filter_map(|test| test.inputs))
    }

    /// Whether any size depends on how much data there is.
    pub(crate) fn follows_the_data(&self) -> bool {
        self.tests.iter().any(|test| !test.len.is_fixed() || !test.blocks.is_fixed())
    }

    /// As [`load`](Self::load), with a path taken from `folder`.
    pub(super) fn find(name_or_path: &Path, folder: &Path, kinds: &[TestKind]) -> Result<Self> {
        let name = name_or_path.to_string_lossy();
        let path = folder.join(name_or_path);
        let document = match BuiltIn::find(&name) {
            Some(battery) => Document::new(&format!("{name}.toml"), battery.toml.to_owned()),
            None if path.exists() || name.contains(['.', '/', '\\']) => Document::read(&path)?,
            None => {
                let unknown =
                    unknown_name("battery", &name, BUILT_IN.iter().map(|battery| battery.name));
                return Err(Error::bad_config(format!("{unknown} A TOML file's path works too")));
            }
        };
        let edition = BuiltIn::find(&name).map(BuiltIn::edition);
        let provenance =
            Provenance { loaded_as: Some(name_or_path.into()), edition, ..Default::default() };
        Ok(Self { provenance, ..Self::from_document(&document, kinds)? })
    }

    pub(super) fn from_document(document: &Document, kinds: &[TestKind]) -> Result<Self> {
        let root = document.root()?;
        if root.has("source") || root.has("battery") {
            return Err(Error::bad_config(format!(
                "{} is a config, not a battery; run it as `rngauge run CONFIG.toml`",
                document.label()
            )));
        }
        root.allow_only(KEYS)?;
        Self::from_table(&root, kinds)
    }

    pub(super) fn from_table(root: &TomlTable, kinds: &[TestKind]) -> Result<Self> {
        let tests = root.tables("test")?;
        if tests.is_empty() {
            return Err(root.error("there are no tests; add a [[test]] table with `kind` and `n`, or in a config name a `battery`"));
        }
        let battery = Self {
            name: root.document().stem(),
            description: String::new(),
            mode: Mode::default(),
            alpha: DEFAULT_ALPHA,
            grow_from: None,
            layout: Layout::Shared,
            words: None,
            provenance: Provenance::default(),
            tests: tests.iter().map(|test| TestEntry::read(test, kinds)).collect::<Result<_>>()?,
        };
        battery.overridden_by(root)
    }

    /// Applies the battery-wide keys that `root` holds.
    pub(super) fn overridden_by(self, root: &TomlTable) -> Result<Self> {
        let alpha = checked_alpha(root.optional("alpha")?.unwrap_or(self.alpha));
        Ok(Self {
            name: root.optional("name")?.unwrap_or(self.name),
            description: root.optional("description")?.unwrap_or(self.description),
            mode: root.optional("mode")?.unwrap_or(self.mode),
            alpha: alpha.map_err(|problem| root.error_at("alpha", problem))?,
            grow_from: root.optional("grow_from")?.or(self.grow_from),
            layout: root.optional("layout")?.unwrap_or(self.layout),
            words: root.optional("words")?.or(self.words),
            ..self
        })
    }
}

fn checked_alpha(alpha: f64) -> Result<f64, String> {
    if alpha > 0.0 && alpha < 1.0 {
        return Ok(alpha);
    }
    Err(format!("alpha must be above 0 and below 1, such as 1e-6, not {alpha}"))
}
