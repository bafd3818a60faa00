//! A stream together with its name and a record of where it comes from.

use super::{Stream, generators};
use crate::error::Result;
use serde::{Deserialize, Serialize};

/// Outputs to test, under a name for the report.
pub struct Source<'a> {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) stream: Box<dyn Stream + 'a>,
}

/// How to make a source again, in the keys of a `[[source]]` table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub generator: Option<String>,
    /// In decimal: JSON readers round large numbers.
    pub seed: Option<String>,
}

impl Source<'_> {
    /// A built-in generator, from a SPEC such as `lcg(m=2^31-1,a=48271)`.
    pub fn generator(spec: &str, seed: u128) -> Result<Self> {
        Ok(Self {
            name: spec.to_owned(),
            origin: Origin { generator: Some(spec.to_owned()), seed: Some(seed.to_string()) },
            stream: Box::new(generators::build(spec, seed)?),
        })
    }

    /// The same source under another name.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }
}
