//! What is wrong with a source that fails, and whether it matters.

use super::cause::Cause;
use crate::catalog::clue::Clue;
use serde::{Deserialize, Serialize};

/// How much a flaw matters to a simulation. The variants are in order, the mildest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Harm {
    /// The outputs are predictable, by a relation that is too fine to bias an ordinary simulation.
    Structure,
    /// It can bias a simulation.
    Bias,
    /// It shows in a few thousand outputs, or in a plot of them.
    Unfit,
}

/// One cause of a source's failing rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flaw {
    pub(crate) cause: Cause,
    pub(crate) text: String,
    pub(crate) harm: Harm,
    pub(crate) rows: Vec<usize>,
    /// What its figure is drawn from.
    pub(crate) clue: Option<Clue>,
}

impl Flaw {
    pub(crate) fn new(cause: Cause, finding: &str, harm: Harm, clue: Option<Clue>) -> Self {
        let text = format!("{}: {finding}.", cause.headline());
        Self { cause, text, harm, rows: Vec::new(), clue }
    }

    /// The kind of flaw in a word or two, such as `congruential` or `stuck-bits`. It stays the
    /// same in later releases.
    pub fn cause(&self) -> &str {
        self.cause.id()
    }

    /// What was found, in a sentence or two.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it matters.
    pub fn harm(&self) -> Harm {
        self.harm
    }

    /// The places of its failing rows among the report's [rows](crate::Report::rows).
    pub fn rows(&self) -> &[usize] {
        &self.rows
    }
}

/// One look of an open-ended run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Look {
    pub bytes: u64,
    /// −log₁₀ of the strongest evidence, which is capped, and of that with which a row FAILs.
    pub digits: f64,
    pub failing_digits: f64,
}
