//! A config: which sources meet which battery.

use super::document::{Document, Table};
use super::{Battery, KEYS};
use crate::catalog::REGISTRY;
use crate::error::Result;
use std::path::Path;

const SOURCE_KEYS: [&str; 3] = ["name", "generator", "seed"];

/// A config as it was written; the command line may override any part.
#[derive(Clone, Debug, Default)]
pub struct Config {
    pub battery: Option<Battery>,
    pub sources: Vec<SourceEntry>,
}

/// One `[[source]]` table, or one source on the command line.
#[derive(Clone, Debug)]
pub struct SourceEntry {
    pub name: String,
    pub generator: String,
    pub seed: Option<u128>,
    /// The file and line, for messages.
    pub place: Option<String>,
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
            Some(name) => Battery::find(name.as_ref(), folder, REGISTRY)
                .map_err(|error| error.at(root.place_of("battery")))?
                .overridden_by(&root)?,
            None => Battery::from_table(&root, REGISTRY)?,
        };
        let sources = root.tables("source")?.iter().map(read_source).collect::<Result<_>>()?;
        Ok(Self { battery: Some(battery), sources })
    }
}

fn read_source(table: &Table) -> Result<SourceEntry> {
    table.allow_only(SOURCE_KEYS)?;
    let generator: String = table.optional("generator")?.ok_or_else(|| {
        table.error("`generator` is missing; `rngauge list generators` shows the choices")
    })?;
    Ok(SourceEntry {
        name: table.optional("name")?.unwrap_or_else(|| generator.clone()),
        generator,
        seed: table.optional("seed")?,
        place: Some(table.place_of("generator")),
    })
}
