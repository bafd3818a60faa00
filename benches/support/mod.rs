//! Times whole processes, as a user meets them.

// Each benchmark uses its own part of this module.
#![allow(dead_code)]

use std::process::{Command, Stdio};
use std::time::Instant;
use tempfile::TempDir;
use wait4::Wait4;

pub const BINARY: &str = env!("CARGO_BIN_EXE_rngauge");
/// The folder of some generators in C.
pub const OWN_GENERATORS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/own");

#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_mib: f64,
    pub status: Option<i32>,
}

/// Runs `command` to its end.
pub fn measure(command: &mut Command) -> Usage {
    let started = Instant::now();
    let spawned =
        command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    let ended = { spawned }.wait4().unwrap();
    Usage {
        seconds: started.elapsed().as_secs_f64(),
        cpu_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
        peak_mib: ended.rusage.maxrss as f64 / f64::from(1 << 20),
        status: ended.status.code(),
    }
}

/// The median of `runs` measurements, by wall time.
pub fn median(runs: usize, measure: impl FnMut() -> Usage) -> Usage {
    let mut all: Vec<Usage> = std::iter::repeat_with(measure).take(runs).collect();
    all.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    all[runs / 2]
}

/// A scratch folder to run in.
pub struct Bench(pub TempDir);

impl Bench {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn write(&self, name: &str, content: &str) {
        std::fs::write(self.0.path().join(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn size(&self, name: &str) -> f64 {
        self.0.path().join(name).metadata().unwrap().len() as f64
    }

    /// Prints the time of each test of the run that was reported in `folder`.
    pub fn print_test_times(&self, folder: &str) {
        let record: serde_json::Value =
            serde_json::from_str(&self.read(&format!("{folder}/run.json"))).unwrap();
        let times = record["sources"][0]["seconds"]["tests"].as_array().unwrap();
        for (test, seconds) in record["battery"]["test"].as_array().unwrap().iter().zip(times) {
            println!(
                "{:>26} {:6.1} ms",
                test["kind"].as_str().unwrap(),
                1e3 * seconds.as_f64().unwrap()
            );
        }
    }

    /// Prints what threads cannot share of the run on one thread that was reported in `folder`.
    /// One thread reads the source, and one at a time counts a test of a single block.
    pub fn print_serial_share(&self, folder: &str) {
        let record: serde_json::Value =
            serde_json::from_str(&self.read(&format!("{folder}/run.json"))).unwrap();
        let seconds = &record["sources"][0]["seconds"];
        let times = seconds["tests"].as_array().unwrap().iter().map(|it| it.as_f64().unwrap());
        let total = seconds["total"].as_f64().unwrap();
        let reading = 1.0 - times.clone().sum::<f64>() / total;
        let tests = record["battery"]["test"].as_array().unwrap().iter().zip(times);
        let whole = tests.filter(|(test, _)| test["r"] == 1);
        let (test, longest) = whole.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        println!(
            "of {total:.1} s, reading takes {:.1}% and {} {:.1}%, so threads gain at most {:.0} times",
            100.0 * reading,
            test["kind"],
            100.0 * longest / total,
            1.0 / reading.max(longest / total)
        );
    }

    /// Runs a shell command, in which `rngauge` is the binary under test.
    pub fn shell(&self, script: &str) -> Usage {
        let folder = std::path::Path::new(BINARY).parent().unwrap().display();
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).env("PATH", path).current_dir(self.0.path());
        measure(shell.stdout(Stdio::null()).stderr(Stdio::null()))
    }

    /// Runs a shell command that must reach a verdict, and takes the median of `runs`.
    pub fn time(&self, runs: usize, script: &str) -> Usage {
        let usage = median(runs, || self.shell(script));
        assert!(matches!(usage.status, Some(0 | 1)), "`{script}` ended with {:?}", usage.status);
        usage
    }
}

/// The path of a peer's program, from the environment.
pub fn peer(variable: &str) -> Option<std::path::PathBuf> {
    let path = std::env::var_os(variable).map(|path| std::fs::canonicalize(path).expect(variable));
    if path.is_none() {
        eprintln!("{variable} is not set, so that peer is left out");
    }
    path
}
