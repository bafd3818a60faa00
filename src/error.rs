//! The crate's error type.

use std::fmt::Display;
use std::io;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run could not be made. A generator that fails its tests is a verdict, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A call, battery, config or input is wrong. The text names the cause and the way out.
    #[error("{0}")]
    Invalid(String),
    /// The operating system refused to read or write.
    #[error("cannot {action}: {cause}")]
    #[non_exhaustive]
    Io {
        /// What was being done, such as "read capture.bin".
        action: String,
        /// The system's reason.
        cause: io::Error,
    },
}

impl Error {
    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::Invalid(message.to_string())
    }

    /// For `map_err`: names the action that an I/O error stopped.
    pub(crate) fn io(action: impl Display) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { action: action.to_string(), cause }
    }

    /// Names the source whose data the error is about.
    pub(crate) fn in_source(self, name: &str) -> Self {
        match self {
            Self::Io { cause, .. } => Self::Io { action: format!("read {name}"), cause },
            other => other.at(name),
        }
    }

    /// Puts the place of the mistake, such as a file and line, before the message.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Invalid(message) => Self::Invalid(format!("{place}: {message}")),
            other => other,
        }
    }
}
