//! A program in a process group of its own, so that all it has started can be ended with it.
//!
//! Such a group hears no signal that is meant for this process, and a library may not catch
//! those. So a small shell, the warden, leads the group and ends it when this process is gone.

use rustix::process::{Pid, Signal, kill_process_group};
use std::collections::HashSet;
use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};

/// Says that it is ready, and waits for the end of its input. A group that touches the terminal
/// from the background is stopped for ever, so the warden ends it then too.
const WARDEN_SCRIPT: &str = r#"trap '' HUP INT TERM
trap 'trap "" TTOU; echo "$1" >&2; kill -s KILL 0' TTIN TTOU
echo; read -r line; kill -s KILL 0"#;
const NO_TERMINAL: &str = "rngauge: the program tried to use the terminal, perhaps to ask for a \
    password; start it yourself, and pipe its output into rngauge";

/// The ids of the groups to end. Each is that of a child which has not been waited for, so no
/// stranger can have it.
static LIVE_GROUPS: LazyLock<Mutex<HashSet<Pid>>> = LazyLock::new(Mutex::default);

/// The wardens' input. Nothing is written to it, and it closes however this process ends.
static LIFELINE: OnceLock<(PipeReader, PipeWriter)> = OnceLock::new();

/// The group is ended when this is dropped.
pub struct ProcessGroup {
    program: Child,
    /// `None` on a system without a shell, where the program leads the group.
    warden: Option<Child>,
}

impl ProcessGroup {
    /// Starts `command`, whose output must be piped.
    pub fn start(command: &mut Command) -> io::Result<(Self, ChildStdout)> {
        let mut live = live_groups();
        let mut warden = match start_warden() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            started => Some(started?),
        };
        let id = warden.as_ref().map_or(0, |warden| warden.id().cast_signed());
        let started = command.process_group(id).spawn();
        let mut program = started.inspect_err(|_| warden.iter_mut().for_each(end_process))?;
        // Some programs, such as `timeout`, go on to found a group of their own.
        live.extend(warden.iter().chain([&program]).map(Pid::from_child));
        let output = program.stdout.take().expect("the output was piped");
        Ok((Self { program, warden }, output))
    }

    /// Ends every program. Until the result is dropped, none starts and none is seen to have died.
    #[cfg(feature = "cli")]
    pub fn end_all() -> impl Sized {
        let live = live_groups();
        live.iter().copied().for_each(end_group);
        live
    }

    /// The program's status, if it has exited.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        let mut live = live_groups();
        let status = self.program.try_wait()?;
        if status.is_some() {
            live.remove(&Pid::from_child(&self.program));
        }
        Ok(status)
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        let mut live = live_groups();
        let ids = self.warden.iter().chain([&self.program]).map(Pid::from_child);
        ids.filter(|id| live.remove(id)).for_each(end_group);
        drop(live);
        self.warden.iter_mut().chain([&mut self.program]).for_each(end_process);
    }
}

fn live_groups() -> MutexGuard<'static, HashSet<Pid>> {
    LIVE_GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn start_warden() -> io::Result<Child> {
    let (lifeline, _) = match LIFELINE.get() {
        Some(pipe) => pipe,
        None => io::pipe().map(|pipe| LIFELINE.get_or_init(|| pipe))?,
    };
    let mut warden = Command::new("/bin/sh")
        .args(["-c", WARDEN_SCRIPT, "rngauge-warden", NO_TERMINAL])
        .env_clear()
        .stdin(lifeline.try_clone()?)
        .stdout(Stdio::piped())
        .process_group(0)
        .spawn()?;
    let ready = warden.stdout.take().expect("the output was piped").read_exact(&mut [0]);
    ready.inspect_err(|_| end_process(&mut warden)).map(|()| warden)
}

fn end_group(id: Pid) {
    // It fails if there is no such group, and then there is nothing to end.
    let _ = kill_process_group(id, Signal::KILL);
}

fn end_process(process: &mut Child) {
    // One that runs as another user cannot be killed, and ends when its pipe closes.
    if process.kill().is_ok() {
        let _ = process.wait();
    }
}
