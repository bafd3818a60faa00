//! Another program, whose standard output is the source.

use crate::error::{Error, Result};
use crate::spec::quoted;
use std::cell::RefCell;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// How long a program that has closed its output may take to exit with a status.
const EXIT_GRACE: Duration = Duration::from_secs(5);
const SHELL_OPERATORS: [&str; 8] = ["|", "||", "&&", ";", ">", "<", "2>", "2>&1"];

/// A running program. It is ended when the last handle is dropped.
#[derive(Clone)]
pub struct Program(Rc<RefCell<Process>>);

struct Process {
    child: Child,
    output: ChildStdout,
}

impl Program {
    /// Starts `command_line` in `folder`. It is split into words as by a shell, but none runs it.
    pub fn start(command_line: &str, folder: &Path) -> Result<Self> {
        let words = shlex::split(command_line).unwrap_or_default();
        let Some((program, arguments)) = words.split_first() else {
            return Err(Error::bad_source("the command is empty or has an unclosed quote"));
        };
        if let Some(operator) = command_line.split_whitespace().find(|word| {
            SHELL_OPERATORS.contains(word) && arguments.iter().any(|argument| argument == word)
        }) {
            return Err(Error::bad_source(format!(
                "no shell runs the command, so `{operator}` has no meaning; write it as sh -c '…'"
            )));
        }
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::null()).stdout(Stdio::piped());
        if !folder.as_os_str().is_empty() {
            command.current_dir(folder);
        }
        let mut child = command.spawn().map_err(Error::io(format!("start {}", quoted(program))))?;
        let output = child.stdout.take().expect("the output was piped");
        Ok(Self(Rc::new(RefCell::new(Process { child, output }))))
    }

    /// Fails if the program has died by now, though it wrote all that was needed.
    pub fn check(&self) -> io::Result<()> {
        self.0.borrow_mut().child.try_wait()?.map_or(Ok(()), check_status)
    }
}

impl Read for Program {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Process { child, output } = &mut *self.0.borrow_mut();
        let count = output.read(buffer)?;
        let closed = Instant::now();
        while count == 0 && !buffer.is_empty() && closed.elapsed() < EXIT_GRACE {
            match child.try_wait()? {
                Some(status) => return check_status(status).map(|()| 0),
                None => std::thread::sleep(Duration::from_millis(2)),
            }
        }
        Ok(count)
    }
}

impl Drop for Process {
    // Before the pipe closes, so that the program has no broken pipe to complain of.
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn check_status(status: ExitStatus) -> io::Result<()> {
    if status.success() {
        return Ok(());
    }
    Err(io::Error::other(format!("the program died ({status}); run it alone to see why")))
}
