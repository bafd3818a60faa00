//! The results of single blocks.

use crate::engine::BlockScore;
use crate::verdict::{Probability, Real, series_name};
use serde::{Deserialize, Serialize};

/// One statistic of one test, in every block. Over many seeds, each seed is a block.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    pub(crate) test: String,
    pub(crate) params: String,
    pub(crate) statistic: String,
    pub(crate) blocks: Vec<Block>,
}

impl Series {
    /// The test's kind.
    pub fn test(&self) -> &str {
        &self.test
    }

    /// The sizes and parameters, as in the rows that test this series.
    pub fn params(&self) -> &str {
        &self.params
    }

    /// Which of the test's statistics this is; empty if it has only one.
    pub fn statistic(&self) -> &str {
        &self.statistic
    }

    /// The blocks, in the order of the stream.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The p-values of the blocks that have one.
    pub fn p_values(&self) -> impl Iterator<Item = f64> {
        self.blocks.iter().filter_map(Block::p_value)
    }

    pub(crate) fn name(&self) -> String {
        series_name(&self.test, &self.statistic, &self.params)
    }
}

/// One line of blocks.csv. A block on which the statistic is not defined has no numbers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Block {
    pub(crate) value: Option<Real>,
    pub(crate) p: Option<Probability>,
}

impl Block {
    pub(crate) fn of(score: &BlockScore) -> Self {
        let score = score.as_ref().ok();
        Self {
            value: score.map(|score| Real(score.value)),
            p: score.and_then(|score| score.p_value()).map(Into::into),
        }
    }

    /// The statistic's value.
    pub fn value(&self) -> Option<f64> {
        self.value.map(|value| value.0)
    }

    /// The p-value. Below 1e-308 use [`log10_p`](Self::log10_p).
    pub fn p_value(&self) -> Option<f64> {
        self.p.map(|p| p.value.0)
    }

    /// log₁₀ of the p-value.
    pub fn log10_p(&self) -> Option<f64> {
        self.p.map(|p| p.log10.0)
    }
}
