//! What a user should know about a source, beside its rows.

use serde::{Deserialize, Serialize};
use std::fmt::{self, Display};

/// A sentence or two on how a source was read, or a warning about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notice {
    text: String,
    is_warning: bool,
}

impl Notice {
    pub(crate) fn info(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_warning: false }
    }

    /// `text` starts in lower case, as it follows the word "Warning".
    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_warning: true }
    }

    /// The words, without the label of a warning.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it casts doubt on the result, as a run longer than the generator's period does.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }
}

impl Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", if self.is_warning { "Warning: " } else { "" }, self.text)
    }
}
