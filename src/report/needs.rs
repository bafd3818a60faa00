//! What a dry run finds.

use crate::stream::Range;
use serde::{Deserialize, Serialize};

/// The data and memory that a battery needs for one source. It displays as a table of the tests.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Needs {
    pub(crate) battery: String,
    pub(crate) source: String,
    pub(crate) range: Range,
    pub(crate) outputs: u64,
    pub(crate) memory: u64,
    pub(crate) threads: usize,
    /// Each test's title, with its needs or the reason to skip it.
    pub(crate) tests: Vec<(String, Result<TestNeeds, String>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TestNeeds {
    pub outputs: u64,
    pub memory: u64,
}

impl Needs {
    /// The outputs that would be read.
    pub fn outputs(&self) -> u64 {
        self.outputs
    }

    /// An upper estimate of the memory, in bytes.
    pub fn memory(&self) -> u64 {
        self.memory
    }
}
