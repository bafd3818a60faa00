//! Where a source's outputs came from, as a report records it.

use super::parallel::Split;
use super::seeds::Seeds;
use crate::distribution::Distribution;
use crate::generators::Seed;
use crate::input::Alphabet;
use crate::spec::{FromValue, Value};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// How to make a source again. It is saved as the keys of its `[[source]]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "BTreeMap<String, String>", try_from = "BTreeMap<String, String>")]
pub struct Origin {
    /// `None` for values or a reader that a program gave.
    pub supplier: Option<Supplier>,
    pub seed: Option<Seed>,
    pub seeds: Option<Seeds>,
    pub streams: Option<(usize, Split)>,
    pub first_outputs: bool,
    pub view: Option<String>,
    pub format: Option<String>,
    /// The other keys that say how to read data, which are only ever shown.
    pub reading: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Supplier {
    Generator(String),
    File(String),
    Plugin(String),
    Stdin,
    Command(String),
}

impl Supplier {
    /// Its key in a config, and the value.
    pub fn key(&self) -> (&'static str, &str) {
        match self {
            Self::Generator(spec) => ("generator", spec),
            Self::File(path) => ("input", path),
            Self::Plugin(path) => ("plugin", path),
            Self::Stdin => ("input", "-"),
            Self::Command(line) => ("command", line),
        }
    }
}

impl Origin {
    /// The SPEC of a built-in generator.
    pub fn generator(&self) -> Option<&str> {
        if let Some(Supplier::Generator(spec)) = &self.supplier { Some(spec) } else { None }
    }

    /// The distribution that the values should follow, unless it only gives a range.
    pub fn distribution(&self) -> Option<Distribution> {
        self.reading
            .get("distribution")?
            .parse()
            .ok()
            .filter(|it: &Distribution| it.integers().is_none())
    }

    /// That of a text whose signs are the outputs.
    pub fn alphabet(&self) -> Option<Alphabet> {
        self.reading.get("alphabet").filter(|_| self.view.is_none())?.parse().ok()
    }

    /// Whether the tests could see a sampler's values, and not only a view of their outputs.
    pub fn is_of_sampler(&self) -> bool {
        self.view.is_none()
            && !self.reading.contains_key("bit_order")
            && self.distribution().is_some()
    }

    /// The keys of the `[[source]]` table.
    pub fn keys(&self) -> BTreeMap<String, String> {
        let supplier = self.supplier.as_ref().map(Supplier::key);
        let options = [
            ("seed", self.seed.map(|seed| seed.to_string())),
            ("seeds", self.seeds.map(|seeds| seeds.to_string())),
            ("streams", self.streams.map(|(count, _)| count.to_string())),
            ("split", self.streams.map(|(_, split)| split.to_string())),
            ("first_outputs", self.first_outputs.then(|| true.to_string())),
            ("view", self.view.clone()),
            ("format", self.format.clone()),
        ];
        let given = options.into_iter().filter_map(|(key, value)| Some((key.into(), value?)));
        let supplier = supplier.map(|(key, value)| (key.into(), value.into()));
        given.chain(supplier).chain(self.reading.clone()).collect()
    }
}

impl From<Origin> for BTreeMap<String, String> {
    fn from(origin: Origin) -> Self {
        origin.keys()
    }
}

impl TryFrom<BTreeMap<String, String>> for Origin {
    type Error = String;

    fn try_from(keys: BTreeMap<String, String>) -> Result<Self, String> {
        let (mut origin, mut count, mut split) = (Self::default(), None, Split::Seed);
        for (key, text) in keys {
            let value = Value::Scalar(text.clone());
            match key.as_str() {
                "generator" => origin.supplier = Some(Supplier::Generator(text)),
                "input" if text == "-" => origin.supplier = Some(Supplier::Stdin),
                "input" => origin.supplier = Some(Supplier::File(text)),
                "plugin" => origin.supplier = Some(Supplier::Plugin(text)),
                "command" => origin.supplier = Some(Supplier::Command(text)),
                "seed" => origin.seed = Some(FromValue::from_value(&value)?),
                "seeds" => origin.seeds = Some(FromValue::from_value(&value)?),
                "streams" => count = Some(FromValue::from_value(&value)?),
                "split" => split = FromValue::from_value(&value)?,
                "first_outputs" => origin.first_outputs = FromValue::from_value(&value)?,
                "view" => origin.view = Some(text),
                "format" => origin.format = Some(text),
                _ => drop(origin.reading.insert(key, text)),
            }
        }
        Ok(Self { streams: count.map(|count| (count, split)), ..origin })
    }
}
