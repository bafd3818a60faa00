//! The four verdicts.

use std::fmt::{self, Display};

/// Below this corrected p-value a source is SUSPECT.
pub const SUSPECT_LEVEL: f64 = 0.01;

/// The answer for a row or a source, ordered from the least to the most evidence of a flaw.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing was tested.
    Skipped,
    /// No evidence of a flaw, which is not proof of quality.
    Pass,
    /// Evidence that a good source shows at most once in a hundred runs.
    Suspect,
    /// Evidence that a good source shows with probability `alpha` at most.
    Fail,
}

impl Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Skipped => "SKIPPED",
            Self::Pass => "PASS",
            Self::Suspect => "SUSPECT",
            Self::Fail => "FAIL",
        })
    }
}
