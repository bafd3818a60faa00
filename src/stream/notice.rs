//! What a user should know about a source, beside its rows.

use crate::error::{Problem, as_flag};
use serde::{Deserialize, Serialize};
use std::fmt::{self, Display};

/// A saved report tells a warning by this label, so it must stay.
const WARNING: &str = "Warning: ";

/// A sentence or two on how a source was read, or a warning about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "SavedNotice", into = "SavedNotice")]
pub struct Notice {
    marked: Problem,
    /// With the options written as flags.
    text: String,
    is_warning: bool,
}

impl Notice {
    /// Options are marked as in an error's message.
    pub(crate) fn info(text: impl Into<String>) -> Self {
        let marked = Problem::new(text.into());
        Self { text: marked.spelled(as_flag), marked, is_warning: false }
    }

    /// `text` starts in lower case, as it follows the word "Warning".
    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self { is_warning: true, ..Self::info(text) }
    }

    /// The words, without the label of a warning. They name options as the command's flags.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it casts doubt on the result, as a run longer than the generator's period does.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    /// The same notice, with each option as `spell` writes it from its name and any value.
    pub fn spelled(&self, spell: impl FnMut(&str, Option<&str>) -> String) -> Self {
        Self { text: self.marked.spelled(spell), ..self.clone() }
    }

    /// As it displays, but with its options marked.
    pub(crate) fn saved(&self) -> String {
        Self { text: self.marked.marked().into(), ..self.clone() }.to_string()
    }

    pub(crate) fn from_saved(saved: &str) -> Self {
        saved.strip_prefix(WARNING).map_or_else(|| Self::info(saved), Self::warning)
    }
}

impl Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", if self.is_warning { WARNING } else { "" }, self.text)
    }
}

#[derive(Serialize, Deserialize)]
struct SavedNotice {
    /// With its options marked.
    text: String,
    is_warning: bool,
}

impl From<Notice> for SavedNotice {
    fn from(notice: Notice) -> Self {
        Self { text: notice.marked.marked().into(), is_warning: notice.is_warning }
    }
}

impl From<SavedNotice> for Notice {
    fn from(SavedNotice { text, is_warning }: SavedNotice) -> Self {
        Self { is_warning, ..Self::info(text) }
    }
}
