//! A test of SP 800-90B that passes or fails.

use serde::{Deserialize, Serialize};

/// A test of the IID assumption fails below this p-value.
pub const IID_LEVEL: f64 = 0.001;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub name: String,
    /// `None` if it could not be made.
    pub passed: Option<bool>,
    pub note: String,
}

impl Check {
    pub fn new(name: &str, passed: bool, note: String) -> Self {
        Self { name: name.into(), passed: Some(passed), note }
    }

    pub fn undecided(name: &str, note: String) -> Self {
        Self { name: name.into(), passed: None, note }
    }

    pub fn all_pass(checks: &[Self]) -> bool {
        checks.iter().all(|check| check.passed != Some(false))
    }
}
