//! A source's results against those in an earlier report.

use crate::verdict::Verdict;
use serde::{Deserialize, Serialize};

/// Whether a source gave the outputs that it gave in the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum StreamChange {
    /// The outputs that both runs read are the same.
    Same,
    /// The outputs that both runs read differ.
    Changed,
    /// The baseline read this other number of outputs, and the two streams cannot be compared.
    OtherLength(u64),
    /// The baseline has no source of this name.
    NotInBaseline,
}

/// One source now and in the baseline.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub(crate) stream: StreamChange,
    pub(crate) before: Vec<Option<Verdict>>,
    pub(crate) new_failures: usize,
    /// The outputs that the baseline read, if it has the source.
    #[serde(default)]
    pub(crate) outputs_before: Option<u64>,
}

impl Comparison {
    /// Whether the stream is the same.
    pub fn stream(&self) -> StreamChange {
        self.stream
    }

    /// For each of the report's rows, its verdict in the baseline, if it is there.
    pub fn earlier_verdicts(&self) -> &[Option<Verdict>] {
        &self.before
    }

    /// The number of rows that FAIL now and did not before. A row that the baseline lacks is one.
    pub fn new_failures(&self) -> usize {
        self.new_failures
    }

    /// The number of rows that the baseline lacks.
    pub(crate) fn new_rows(&self) -> usize {
        self.before.iter().filter(|before| before.is_none()).count()
    }
}
