//! Standard output, standard error and the exit status.

use crate::error::{Error, Result, as_flag};
use crate::export::text::printable;
use std::io::{self, Write};

/// The process's exit status.
#[derive(Clone, Copy)]
pub struct ExitStatus(pub u8);

impl ExitStatus {
    pub const SUCCESS: Self = Self(0);
    pub const FAILED: Self = Self(1);
    pub const WRONG_CALL: Self = Self(2);
    pub const UNTESTED: Self = Self(3);
}

/// Writes results to standard output.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    ignore_closed_pipe(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// Writes a line to standard error. If that fails there is nobody left to tell.
pub fn tell(message: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(message));
}

/// A reader that has seen enough, such as `head`, is no error.
pub fn ignore_closed_pipe(written: io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.map_err(Error::io("write to standard output")),
    }
}

/// The message of `error`, with the options in it written as flags.
pub fn with_flags(error: &Error) -> String {
    error.problem().map_or_else(|| error.to_string(), |problem| problem.spelled(as_flag))
}
