//! Runs the binary in a scratch folder and reads what it wrote.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use tempfile::TempDir;

/// The variable names a script that starts a build for another processor. Programs beside it, such
/// as a `cc`, come first on the path.
pub fn binary() -> String {
    std::env::var("RNGAUGE_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_rngauge").into())
}

pub type Record = HashMap<String, String>;

/// A path in the checkout.
pub fn project_path(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub fn parse_csv(text: &str) -> Vec<Record> {
    let reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(text.as_bytes());
    reader.into_deserialize().map(Result::unwrap).collect()
}

pub fn number(record: &Record, column: &str) -> f64 {
    record[column].parse().unwrap_or_else(|_| panic!("no number in {column} of {record:?}"))
}

/// A working directory of its own.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn csv(&self, name: &str) -> Vec<Record> {
        parse_csv(&self.read(name))
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The binary with `arguments`, which are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(binary());
        hear_signals(&mut command);
        command.args(shlex::split(arguments).unwrap());
        self.enter(&mut command);
        command
    }

    pub fn run(&self, arguments: &str) -> Finished {
        self.command(arguments).output().unwrap().into()
    }

    /// Saves what the binary prints with these `arguments` as the file `name`.
    pub fn save(&self, name: &str, arguments: &str) -> &Self {
        let output = self.command(arguments).output().unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        self.write(name, output.stdout)
    }

    /// Runs the binary with the file `name` coming through a pipe.
    pub fn pipe(&self, name: &str, arguments: &str) -> Finished {
        let (reader, mut writer) = std::io::pipe().unwrap();
        let mut file = fs::File::open(self.path(name)).unwrap();
        // The run may not want all of it.
        std::thread::spawn(move || std::io::copy(&mut file, &mut writer));
        self.command(arguments).stdin(reader).output().unwrap().into()
    }

    /// Runs a script in the system's shell.
    pub fn shell(&self, script: &str) -> Finished {
        let (shell, flag) = if cfg!(windows) { ("cmd", "/c") } else { ("sh", "-c") };
        self.enter(Command::new(shell).args([flag, script])).output().unwrap().into()
    }

    /// Makes `command` start here, with the binary on its path.
    pub fn enter<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        let (binary, path) = (binary(), std::env::var_os("PATH").unwrap());
        let folders = Path::new(&binary).parent().map(Path::to_owned).into_iter();
        let path = std::env::join_paths(folders.chain(std::env::split_paths(&path))).unwrap();
        command.env("PATH", path).current_dir(self.0.path())
    }
}

/// Tests that run in the background or under `nohup` ignore signals, which a child would inherit.
#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe interface restores a signal")]
fn hear_signals(command: &mut Command) {
    use std::os::unix::process::CommandExt;
    let restore = || {
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
            // SAFETY: the default action runs no code of ours.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        Ok(())
    };
    // SAFETY: `signal` may be called between fork and exec.
    unsafe { command.pre_exec(restore) };
}

/// Only a process in a group of its own can be sent a signal alone.
#[cfg(windows)]
fn hear_signals(command: &mut Command) {
    use std::os::windows::process::CommandExt;
    command.creation_flags(windows_sys::Win32::System::Threading::CREATE_NEW_PROCESS_GROUP);
}

/// Does what Ctrl-C does. Windows can send only Ctrl-Break, which is heard alike.
#[allow(unsafe_code, reason = "no safe interface sends a signal")]
pub fn interrupt(child: &Child) {
    #[cfg(unix)]
    // SAFETY: the child has not been waited for, so the number is still its own.
    assert_eq!(unsafe { libc::kill(child.id().cast_signed(), libc::SIGINT) }, 0);
    #[cfg(windows)]
    {
        use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, GenerateConsoleCtrlEvent};
        // SAFETY: it takes only numbers.
        assert_ne!(unsafe { GenerateConsoleCtrlEvent(CTRL_BREAK_EVENT, child.id()) }, 0);
    }
}

#[derive(Debug)]
pub struct Finished {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Finished {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that the run reached a verdict, whichever it is.
    #[track_caller]
    pub fn concludes(self) -> Self {
        assert!(matches!(self.status, Some(0 | 1)), "{self:?}");
        self
    }

    /// Asserts that standard output holds `text`, however it was wrapped.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(
            unwrapped(&self.stdout).contains(&as_on_unix(text)),
            "no `{text}` in:\n{}",
            self.stdout
        );
        self
    }

    /// Asserts status 2, with `text` in the message.
    #[track_caller]
    pub fn refuses(self, text: &str) -> Self {
        assert!(
            unwrapped(&self.stderr).contains(&as_on_unix(text)),
            "no `{text}` in: {}",
            self.stderr
        );
        self.exits(2)
    }
}

fn unwrapped(text: &str) -> String {
    as_on_unix(&text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// With the separators of its paths as on Unix.
fn as_on_unix(text: &str) -> String {
    if cfg!(windows) { text.replace('\\', "/") } else { text.into() }
}

/// The first outputs of SplitMix64 from the state 0, for data that a peer was run on.
pub fn splitmix(count: usize) -> impl Iterator<Item = u64> {
    (1..=count as u64).map(|step| {
        let mixed = step.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    })
}
