//! From the p-values of blocks to rows, and from rows to one verdict with a known error.

mod holm;
mod judge;
mod p_value_sample;
mod row;
mod second_level;
mod seeds;
mod uniformity;

pub use judge::{fails_alone, give_verdicts, judge};
pub use row::Row;
pub use seeds::{across_seeds, limit_over_seeds};
pub use uniformity::{PearsonCache, histogram};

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
