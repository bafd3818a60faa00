//! Stands in for a process group on a system that has none: only the program itself is ended.

use std::io;
use std::process::{Child, ChildStdout, Command, ExitStatus};

/// The program is ended when this is dropped.
pub struct LoneProcess(Child);

impl LoneProcess {
    /// Starts `command`, whose output must be piped.
    pub fn start(command: &mut Command) -> io::Result<(Self, ChildStdout)> {
        let mut program = command.spawn()?;
        let output = program.stdout.take().expect("the output was piped");
        Ok((Self(program), output))
    }

    /// No signal can ask for it here.
    #[cfg(feature = "cli")]
    pub fn end_all() -> impl Sized {}

    /// The program's status, if it has exited.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }
}

impl Drop for LoneProcess {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
