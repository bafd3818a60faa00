//! The crate's error type.

use std::fmt::{self, Display};
use std::io;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a run could not be made. A generator that fails its tests is a verdict, not an error.
///
/// Each message names the cause and the way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A battery is wrong. The methods of [`Battery`](crate::Battery) and
    /// [`Catalog`](crate::Catalog) report every mistake this way, whatever its kind.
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
    /// An option has an impossible value, is missing, or excludes another.
    #[error("{0}")]
    Options(Problem),
    /// A config is wrong.
    #[error("{0}")]
    Config(Problem),
    /// A source cannot be opened, or its data are wrong or in doubt.
    #[error("{0}")]
    Source(Problem),
    /// The run needs more memory than it may use.
    #[error("{0}")]
    Memory(Problem),
    /// A folder holds no report, a damaged one, or one from a later release.
    #[error("{0}")]
    Report(Problem),
    /// Saving would replace something that is not an earlier report.
    #[error("{0}")]
    Overwrite(Problem),
    /// A shard, a saved part or a saved run is missing, repeated, damaged or from another run.
    #[error("{0}")]
    Shard(Problem),
    /// The observer stopped the run before it had a result.
    #[error("the run was cancelled before it had a result")]
    Cancelled,
}

impl Error {
    /// The message, if it is one that may name options.
    pub fn problem(&self) -> Option<&Problem> {
        match self {
            Self::Options(problem)
            | Self::Config(problem)
            | Self::Source(problem)
            | Self::Memory(problem)
            | Self::Report(problem)
            | Self::Overwrite(problem)
            | Self::Shard(problem) => Some(problem),
            Self::Invalid(_) | Self::Io { .. } | Self::Cancelled => None,
        }
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::Invalid(message.to_string())
    }

    pub(crate) fn bad_options(message: impl Display) -> Self {
        Self::Options(Problem::new(message))
    }

    pub(crate) fn bad_config(message: impl Display) -> Self {
        Self::Config(Problem::new(message))
    }

    pub(crate) fn bad_source(message: impl Display) -> Self {
        Self::Source(Problem::new(message))
    }

    pub(crate) fn bad_shard(message: impl Display) -> Self {
        Self::Shard(Problem::new(message))
    }

    pub(crate) fn overwrite(message: impl Display) -> Self {
        Self::Overwrite(Problem::new(message))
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
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        if let Self::Invalid(text)
        | Self::Options(Problem(text))
        | Self::Config(Problem(text))
        | Self::Source(Problem(text))
        | Self::Memory(Problem(text)) = &mut self
        {
            *text = format!("{place}: {text}");
        }
        self
    }

    /// Any mistake as [`Invalid`](Self::Invalid), which programs match on `Battery`'s methods.
    pub(crate) fn into_invalid(self) -> Self {
        self.problem().map(Self::invalid).unwrap_or(self)
    }
}

/// A message that may name options, such as ``give `format = hex` ``.
///
/// A program with options of its own can [spell](Self::spelled) them its way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem(String);

impl Problem {
    /// In `message`, an option is written `<<format>>`, or with a value `<<format hex>>`.
    pub(crate) fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }

    pub(crate) fn marked(&self) -> &str {
        &self.0
    }

    pub(crate) fn followed_by(self, text: &str) -> Self {
        Self(self.0 + text)
    }

    /// The message, with each option as `spell` writes it from its name and any value.
    pub fn spelled(&self, mut spell: impl FnMut(&str, Option<&str>) -> String) -> String {
        let mut parts = self.0.split("<<");
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let option = part.split_once(">>").and_then(|(option, rest)| {
                let (name, value) =
                    option.split_once(' ').map_or((option, None), |pair| (pair.0, Some(pair.1)));
                let is_name = |byte: u8| byte.is_ascii_lowercase() || byte == b'_';
                (!name.is_empty() && name.bytes().all(is_name)).then(|| spell(name, value) + rest)
            });
            text += &option.unwrap_or_else(|| format!("<<{part}"));
        }
        text
    }
}

/// An option as the command line has it: `--format hex`.
pub(crate) fn as_flag(name: &str, value: Option<&str>) -> String {
    let name = if name == "folder" { "out".into() } else { name.replace('_', "-") };
    value.map_or(format!("--{name}"), |value| format!("--{name} {value}"))
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.spelled(|name, value| {
            value.map_or(format!("`{name}`"), |value| format!("`{name} = {value}`"))
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_spelled_and_other_text_is_left_alone() {
        let problem = Problem::new("`1<<3 --x` is no number; give <<bit_order lsb>> or <<bits>>");
        assert_eq!(
            problem.to_string(),
            "`1<<3 --x` is no number; give `bit_order = lsb` or `bits`"
        );
        assert_eq!(
            problem.spelled(|name, _| name.into()),
            "`1<<3 --x` is no number; give bit_order or bits"
        );
    }
}
