//! One `[[test]]` table of a battery.

use super::document::Table;
use crate::catalog::{Lane, Mode, Setup, TestKind, Unfit};
use crate::error::Result;
use crate::source::Range;
use crate::spec::number::Size;
use crate::spec::{Args, unknown_name};
use crate::verdict::SecondLevel;
use serde::ser::{Serialize, SerializeMap, Serializer};

const KEYS: [&str; 6] = ["kind", "n", "bits", "r", "offset", "second_level"];
/// No test may reach past this many outputs, so that positions in bits fit 64 bits.
const MOST_OUTPUTS: u64 = 1 << 57;

/// The length of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Outputs(u64),
    Bits(u64),
}

impl Length {
    /// The number, whichever its unit.
    pub fn count(self) -> u64 {
        let (Self::Outputs(count) | Self::Bits(count)) = self;
        count
    }

    /// The TOML key that sets it.
    pub fn key(self) -> &'static str {
        match self {
            Self::Outputs(_) => "n",
            Self::Bits(_) => "bits",
        }
    }

    /// The length in the items of `lane`, when an output gives `width` bits.
    pub fn in_lane(self, lane: Lane, width: u32) -> u64 {
        match (self, lane) {
            (Self::Outputs(count), Lane::Bits) => count * u64::from(width),
            (Self::Bits(count), Lane::Outputs | Lane::Uniforms) => count / u64::from(width),
            _ => self.count(),
        }
    }
}

/// A test with its parameters and sizes.
#[derive(Clone, Debug)]
pub struct TestEntry {
    pub kind: TestKind,
    pub args: Args,
    pub length: Length,
    pub blocks: u64,
    /// The outputs that come before the first block.
    pub offset: u64,
    pub second_level: Vec<SecondLevel>,
    /// The file and line of the table.
    pub place: String,
}

impl TestEntry {
    pub(super) fn read(table: &Table, kinds: &[TestKind]) -> Result<Self> {
        let kind = read_kind(table, kinds)?;
        table.allow_only(KEYS.into_iter().chain(kind.params.iter().map(|param| param.name)))?;
        let mut given = Vec::new();
        for param in kind.params {
            given.extend(table.value(param.name)?.map(|value| (param.name.to_owned(), value)));
        }
        let entry = Self {
            kind,
            args: Args::bind(given, kind.params).map_err(|error| table.argument_error(&error))?,
            length: read_length(table)?,
            blocks: table.optional("r")?.unwrap_or(1),
            offset: table.optional("offset")?.unwrap_or(0),
            second_level: table.optional("second_level")?.unwrap_or_else(SecondLevel::defaults),
            place: table.place(),
        };
        entry.check(table)?;
        Ok(entry)
    }

    fn check(&self, table: &Table) -> Result<()> {
        if self.blocks == 0 {
            return Err(table.error_at("r", "`r` is the number of blocks and must be at least 1"));
        }
        if table.has("second_level") && (self.blocks == 1) != self.second_level.is_empty() {
            let problem = match self.blocks {
                1 => "a second level tests the p-values of many blocks; set `r` to 2 or more",
                _ => "`second_level` is empty; name a test, or leave the key out for the default",
            };
            return Err(table.error_at("second_level", problem));
        }
        let end = self.length.count().checked_mul(self.blocks);
        if end.and_then(|end| end.checked_add(self.offset)).is_none_or(|end| end > MOST_OUTPUTS) {
            let key = self.length.key();
            return Err(table.error_at(key, format!("offset + {key} × r is over 2^57; lower them")));
        }
        // A wrong parameter is wrong for every source, so any range shows it.
        match (self.kind.build)(&self.setup(Range::U64, 64, Mode::Reference)) {
            Err(Unfit::Argument(error)) => Err(table.argument_error(&error)),
            _ => Ok(()),
        }
    }

    /// What the test is told, when each output of `range` gives `width` bits.
    pub fn setup(&self, range: Range, width: u32, mode: Mode) -> Setup<'_> {
        let lane = self.kind.lane;
        Setup { args: &self.args, lane, len: self.length.in_lane(lane, width), range, mode }
    }

    /// The `params` column: the sizes and parameters that tell this entry from its siblings.
    pub fn params(&self) -> String {
        let mut pairs = vec![format!("{}={}", self.length.key(), self.length.count())];
        pairs.extend((self.blocks > 1).then(|| format!("r={}", self.blocks)));
        pairs.extend((self.offset > 0).then(|| format!("offset={}", self.offset)));
        pairs.extend(self.args.iter().map(|(key, value)| format!("{key}={value}")));
        pairs.join(" ")
    }
}

/// The table as it would be written in full.
impl Serialize for TestEntry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut table = serializer.serialize_map(None)?;
        table.serialize_entry("kind", self.kind.name)?;
        table.serialize_entry(self.length.key(), &self.length.count())?;
        table.serialize_entry("r", &self.blocks)?;
        table.serialize_entry("offset", &self.offset)?;
        for (key, value) in self.args.iter() {
            table.serialize_entry(key, value)?;
        }
        if self.blocks > 1 {
            let levels: Vec<String> =
                self.second_level.iter().map(SecondLevel::to_string).collect();
            table.serialize_entry("second_level", &levels)?;
        }
        table.end()
    }
}

fn read_kind(table: &Table, kinds: &[TestKind]) -> Result<TestKind> {
    let Some(name) = table.optional::<String>("kind")? else {
        let params = kinds.iter().flat_map(|kind| kind.params).map(|param| param.name);
        table.allow_only(KEYS.into_iter().chain(params))?;
        return Err(table.error("`kind` is missing; `rngauge list tests` shows the choices"));
    };
    kinds.iter().find(|kind| kind.name == name).copied().ok_or_else(|| {
        table.error_at("kind", unknown_name("test", &name, kinds.iter().map(|kind| kind.name)))
    })
}

fn read_length(table: &Table) -> Result<Length> {
    let length = match (table.optional("n")?, table.optional("bits")?) {
        (Some(Size::Count(count)), None) => Length::Outputs(count),
        (None, Some(Size::Count(count))) => Length::Bits(count),
        (Some(Size::Bytes(bytes)), None) | (None, Some(Size::Bytes(bytes))) => {
            Length::Bits(bytes.saturating_mul(8))
        }
        (Some(_), Some(_)) => return Err(table.error_at("bits", "give `n` or `bits`, not both")),
        (None, None) => {
            return Err(table.error("the block length is missing; give `n` (outputs) or `bits`"));
        }
    };
    if length.count() == 0 {
        return Err(
            table.error_at(length.key(), "a block cannot be empty; give a length of 1 or more")
        );
    }
    Ok(length)
}
