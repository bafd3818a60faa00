//! The tests that a battery may name: the built-in ones and a user's own.

use super::definition::Battery;
use super::document::Document;
use crate::catalog::{REGISTRY, Test, TestKind};
use crate::error::{Error, Result};
use std::path::Path;

/// The built-in tests, together with any of your own.
#[derive(Clone, Debug)]
pub struct Catalog(Vec<TestKind>);

impl Default for Catalog {
    fn default() -> Self {
        Self(REGISTRY.to_vec())
    }
}

impl Catalog {
    /// The built-in tests.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `T` under its `NAME`. It hides a built-in test of that name, so a later release
    /// that gains one does not change what your batteries mean.
    pub fn with<T: Test>(mut self) -> Self {
        self.0.insert(0, TestKind::of_user::<T>());
        self
    }

    /// As [`Battery::load`], with these tests.
    pub fn load(&self, name_or_path: impl AsRef<Path>) -> Result<Battery> {
        Battery::find(name_or_path.as_ref(), Path::new(""), &self.0).map_err(Error::into_invalid)
    }

    /// As [`Battery::from_toml`], with these tests.
    pub fn battery_from_toml(&self, text: &str) -> Result<Battery> {
        Battery::from_document(&Document::new("battery", text.to_owned()), &self.0)
            .map_err(Error::into_invalid)
    }
}

impl Battery {
    /// A built-in battery by its name, or else the TOML file at that path.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        Catalog::new().load(name_or_path)
    }

    /// A battery from TOML text.
    pub fn from_toml(text: &str) -> Result<Self> {
        Catalog::new().battery_from_toml(text)
    }
}
