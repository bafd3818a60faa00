//! A config: which sources meet which battery.

use super::document::{Document, TomlTable};
use super::{Battery, KEYS};
use crate::catalog::REGISTRY;
use crate::error::Result;
use crate::source::{Parallel, Settings, Source, Supply, input};
use std::path::Path;

const SUPPLY_KEYS: [&str; 3] = ["generator", "input", "command"];
const GENERATOR_KEYS: [&str; 4] = ["seed", "streams", "split", "first_outputs"];
const SETTING_KEYS: [&str; 8] =
    ["name", "format", "bits", "range", "bit_order", "column", "distribution", "view"];

/// A config as it was written; the command line may override any part.
#[derive(Default)]
pub struct Config {
    pub battery: Option<Battery>,
    /// Each source with the file and line that declare it.
    pub sources: Vec<(Source<'static>, Option<String>)>,
}

impl Config {
    pub fn load(path: &Path) -> Result<Self> {
        let document = Document::read(path)?;
        let root = document.root()?;
        root.allow_only(KEYS.into_iter().chain(["battery", "source"]))?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let battery = match root.optional::<String>("battery")? {
            Some(_) if root.has("test") => {
                return Err(root.error_at("battery", "give `battery` or [[test]] tables, not both"));
            }
            Some(name) => Some(
                Battery::find(name.as_ref(), folder, REGISTRY)
                    .map_err(|error| error.at(root.place_of("battery")))?
                    .overridden_by(&root)?,
            ),
            None if KEYS.iter().any(|key| root.has(key)) => {
                Some(Battery::from_table(&root, REGISTRY)?)
            }
            None => None,
        };
        let sources = root.tables("source")?;
        Ok(Self {
            battery,
            sources: sources
                .iter()
                .map(|table| read_source(table, folder))
                .collect::<Result<_>>()?,
        })
    }
}

fn read_source(table: &TomlTable, folder: &Path) -> Result<(Source<'static>, Option<String>)> {
    table.allow_only(SUPPLY_KEYS.into_iter().chain(GENERATOR_KEYS).chain(SETTING_KEYS))?;
    let given: Vec<&str> = SUPPLY_KEYS.into_iter().filter(|key| table.has(key)).collect();
    let [key] = given[..] else {
        return Err(table.error("a source takes exactly one of `generator`, `input` and `command`"));
    };
    let text: String = table.optional(key)?.unwrap_or_default();
    let supply = match key {
        "generator" => Supply::Generator(text.clone()),
        "command" => Supply::Command { line: text.clone(), folder: folder.into() },
        _ if text == "-" => Supply::Stdin,
        _ => Supply::File(folder.join(&text)),
    };
    if key != "generator"
        && let Some(misplaced) = GENERATOR_KEYS.into_iter().find(|key| table.has(key))
    {
        let what = if misplaced == "seed" { "a seed" } else { "this key" };
        return Err(table
            .error_at(misplaced, format!("only a built-in generator takes {what}; leave it out")));
    }
    let mut source = Source::new(table.optional("name")?.unwrap_or(text), supply);
    source.settings = Settings {
        seed: table.optional("seed")?,
        parallel: Parallel {
            streams: table.optional("streams")?,
            split: table.optional("split")?,
            first_outputs: table.optional("first_outputs")?.unwrap_or(false),
        },
        input: input::Options {
            format: table.optional("format")?,
            bits: table.optional("bits")?,
            range: table.optional("range")?,
            bit_order: table.optional("bit_order")?,
            column: table.optional("column")?,
            distribution: table.optional("distribution")?,
        },
        views: table.optional("view")?.unwrap_or_default(),
    };
    Ok((source, Some(table.place_of(key))))
}
