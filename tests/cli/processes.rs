//! Signals, and the end of the programs that a run starts.

use crate::support::{Finished, Sandbox, binary};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

const SMALL: &str = "[[test]]\nkind = 'monobit'\nn = 1000";
const GROWING: &str = "[[test]]\nkind = 'monobit'\nn = 'all'";
/// A helper that would outlive its script. Standard error stays open until it is gone.
const HELPER: &str = "(trap '' HUP INT TERM; sleep 30; echo survived >&2) > /dev/null &\n";

/// Starts `command`, and waits until a line of its standard error is `ready`.
fn start_until_ready(mut command: Command) -> Child {
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::with_capacity(1, child.stderr.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "ready"));
    child
}

fn signal(sandbox: &Sandbox, child: &Child, name: &str) {
    sandbox.shell(&format!("kill -s {name} {}", child.id())).exits(0);
}

#[track_caller]
fn without_survivors(finished: impl Into<Finished>) -> Finished {
    let finished = finished.into();
    assert!(!finished.stderr.contains("survived"), "{finished:?}");
    finished
}

#[test]
fn a_wrapper_script_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", SMALL);
    for (script, flags, status) in [
        ("rngauge generate mt19937", "", 0),
        ("rngauge generate mt19937 --count 2000", "", 0),
        ("exit 7", "", 2),
        ("rngauge generate mt19937", "--only nothing", 2),
    ] {
        sandbox.write("rng.sh", format!("{HELPER}{script}"));
        let call = format!("rngauge run -b b.toml --command 'sh rng.sh' {flags}");
        without_survivors(sandbox.shell(&call)).exits(status);
    }
}

#[test]
fn no_signal_leaves_a_program_behind() {
    let sandbox = Sandbox::new();
    sandbox.write("rng.sh", format!("{HELPER}echo ready >&2; wait"));
    for (name, status) in
        [("INT", Some(130)), ("TERM", Some(130)), ("HUP", Some(130)), ("KILL", None)]
    {
        let child = start_until_ready(sandbox.command("run --command 'sh rng.sh'"));
        signal(&sandbox, &child, name);
        assert_eq!(without_survivors(child.wait_with_output().unwrap()).status, status, "{name}");
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let sandbox = Sandbox::new();
    let script = "echo ready >&2; cat gate; exec rngauge generate mt19937";
    sandbox.write("b.toml", SMALL).write("rng.sh", script).shell("mkfifo gate").exits(0);
    for name in ["HUP", "INT", "TERM"] {
        let call =
            format!("trap '' {name}; exec \"$0\" run -b b.toml --command 'sh rng.sh' -o {name}");
        let mut shell = Command::new("sh");
        sandbox.enter(shell.args(["-c", &call, &binary()]));
        let child = start_until_ready(shell);
        signal(&sandbox, &child, name);
        // In a thread, since this blocks for ever if the run has died.
        let gate = sandbox.path("gate");
        std::thread::spawn(move || std::fs::write(gate, ""));
        Finished::from(child.wait_with_output().unwrap()).exits(0);
        assert_eq!(sandbox.csv(&format!("{name}/summary.csv")).len(), 1);
    }
}

#[test]
fn ctrl_c_during_until_gives_a_report_though_the_program_is_silent() {
    let sandbox = Sandbox::new();
    // A pipe holds far less than 2 MiB, so by the end the run is well into its fourth stretch.
    let data = "rngauge generate chacha20 --format u8 --count 7MiB";
    sandbox
        .write("b.toml", GROWING)
        .write("rng.sh", format!("{HELPER}{data}; echo ready >&2; wait"));
    let call = "run -b b.toml --command 'sh rng.sh' --format u8 --until 1h -o out";
    let child = start_until_ready(sandbox.command(call));
    signal(&sandbox, &child, "INT");
    let finished = without_survivors(child.wait_with_output().unwrap());
    finished.exits(130).prints("Interrupted, with no failure in");
    assert!(!sandbox.csv("out/summary.csv").is_empty());
}

#[test]
fn a_program_that_reads_the_terminal_is_an_error_and_no_hang() {
    let in_terminal = "python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])'";
    let finished =
        Sandbox::new().shell(&format!("{in_terminal} rngauge run --command 'cat /dev/tty'"));
    finished.prints("tried to use the terminal").prints("the program died");
}
