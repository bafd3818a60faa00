//! Starts a program so that it can be ended with all that it has started.

#[cfg(not(any(unix, windows)))]
mod alone;
#[cfg(unix)]
mod group;
#[cfg(windows)]
mod job;

#[cfg(not(any(unix, windows)))]
pub use alone::LoneProcess as Processes;
#[cfg(unix)]
pub use group::ProcessGroup as Processes;
#[cfg(windows)]
pub use job::JobOfProcesses as Processes;

use std::io;
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command, Stdio};

/// Starts `program` in `folder`, which may be empty, and gives its standard output.
pub fn start(
    program: &str,
    arguments: &[String],
    folder: &Path,
) -> io::Result<(Processes, ChildStdout)> {
    let mut command = Command::new(located(program, folder));
    command.args(arguments).stdin(Stdio::null()).stdout(Stdio::piped());
    if !folder.as_os_str().is_empty() {
        command.current_dir(folder);
    }
    Processes::start(&mut command)
}

/// Windows would not look in the program's working folder, though its users expect that.
fn located(program: &str, folder: &Path) -> PathBuf {
    let names = [program.to_owned(), format!("{program}.exe")];
    let mut nearby = names.iter().map(|name| folder.join(name)).filter(|_| cfg!(windows));
    let found = nearby.find(|path| path.is_file()).and_then(|path| std::path::absolute(path).ok());
    found.unwrap_or_else(|| program.into())
}

/// Whether the process has as many files open as `ulimit -n` allows.
pub fn is_out_of_files(error: &io::Error) -> bool {
    /// `EMFILE`, on every Unix.
    const TOO_MANY: i32 = 24;
    cfg!(unix) && error.raw_os_error() == Some(TOO_MANY)
}
