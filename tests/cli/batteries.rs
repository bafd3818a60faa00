//! The built-in batteries, `--until` and `--fail-fast`.

use crate::support::{Sandbox, interrupt};

#[test]
fn quick_is_the_default_and_passes_a_good_generator() {
    Sandbox::new().run("run -g sfc64").exits(0).prints("Battery quick").prints("256 MiB");
}

#[test]
fn quick_fails_a_member_of_each_linear_family_and_says_why() {
    let sandbox = Sandbox::new();
    for (spec, finding) in [
        ("lcg128", "linear and predictable"),
        ("cmwc4096", "18782 u(n-4096)"),
        ("mt19937", "recurrence of order 19937"),
        ("xoroshiro128+", "recurrence of order 128"),
        ("lfg(m=2^32,lags=[4187,9689])", "u(n-4187) + u(n-9689)"),
    ] {
        sandbox
            .run(&format!("run -g '{spec}' --fail-fast"))
            .exits(1)
            .prints(finding)
            .prints("not run, since a test had failed");
    }
}

#[test]
fn failing_fast_does_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    for threads in [1, 3] {
        sandbox
            .run(&format!("run -g mt19937 --fail-fast --threads {threads} -o {threads}"))
            .exits(1);
    }
    assert_eq!(sandbox.read("1/summary.csv"), sandbox.read("3/summary.csv"));
}

#[test]
fn the_long_batteries_stay_within_their_data() {
    let sandbox = Sandbox::new();
    for generator in ["philox4x32", "sfc64"] {
        for (battery, size) in
            [("standard", "16.2 GiB"), ("deep", "65 GiB"), ("collisions", "2 TiB")]
        {
            let finished = sandbox
                .run(&format!("run -b {battery} -g {generator} --dry-run --threads 2"))
                .exits(0);
            assert!(!finished.prints(&format!("which is {size}")).stdout.contains("SKIPPED"));
        }
    }
}

const GROWING: &str = "[[test]]\nkind = 'word-frequency'\nbits = 'all'\nm = 8";

#[test]
fn until_doubles_and_stops_at_the_limit_or_the_first_failure() {
    let sandbox = Sandbox::new();
    sandbox
        .write("b.toml", GROWING)
        .run("run -b b.toml -g sfc64 --until 6MiB -o out")
        .exits(0)
        .prints("No failure in 6 MiB");
    let params: Vec<String> =
        sandbox.csv("out/summary.csv").iter().map(|row| row["params"].clone()).collect();
    assert_eq!(params[2..], ["bits=33554432 m=8", "bits=50331648 m=8"]);
    // The bytes are exactly even once the period of 2^22 has passed.
    let lcg = "lcg(m=2^22,a=1664525,c=1013904223,shift=14)";
    sandbox
        .run(&format!("run -b b.toml -g '{lcg}' --until 1TiB"))
        .exits(1)
        .prints("The first FAIL came at");
    sandbox
        .run("run -b auto -g sfc64 --only word-gap --until 32MiB")
        .exits(0)
        .prints("No failure in 32 MiB. Every test read all of it.");
    sandbox.run("run -b quick -g sfc64 --until 1GiB").refuses("--fail-fast");
    sandbox.run("run -g sfc64 --until 100").refuses("is no size such as 1TiB");
}

#[test]
fn ctrl_c_during_until_writes_what_is_finished() {
    use std::io::{BufRead, BufReader};
    let sandbox = Sandbox::new();
    let mut command =
        sandbox.write("b.toml", GROWING).command("run -b b.toml -g sfc64 --until 1h -o out");
    let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.contains("4 MiB")));
    interrupt(&child);
    assert!(lines.collect::<Vec<_>>().join(" ").contains("Interrupted"));
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(sandbox.csv("out/summary.csv").len() >= 3);
}

#[test]
fn ctrl_c_and_a_kill_end_a_program_that_a_shell_has_started() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;
    let sandbox = Sandbox::new();
    let inner = "rngauge generate sfc64 --format u8";
    let line = match crate::support::binary().ends_with(".exe") {
        true => format!("cmd /c {inner}"),
        false => format!("sh -c \"{inner}; :\""),
    };
    let call = format!("run -b b.toml --command '{line}' --format u8 --until 1h -o out");
    for is_killed in [false, true] {
        let mut command = sandbox.write("b.toml", GROWING).command(&call);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().contains("4 MiB")));
        if is_killed {
            child.kill().unwrap()
        } else {
            interrupt(&child)
        }
        // The programs share standard error, so this returns only once all have ended.
        let status = child.wait_with_output().unwrap().status;
        assert!(is_killed || status.code() == Some(130), "{status}");
    }
}

#[cfg(unix)]
#[test]
fn until_tests_the_end_of_a_pipe_as_it_does_that_of_a_file() {
    let sandbox = Sandbox::new();
    let data = "{ rngauge generate chacha20 --format u8 --count 1MiB; head -c 900000 /dev/zero; }";
    sandbox.write("b.toml", GROWING).shell(&format!("{data} > data")).exits(0);
    let call = "rngauge run -b b.toml --until 1GiB --format u8 -i -";
    sandbox.shell(&format!("cat data | {call} -o piped")).exits(1);
    sandbox.run("run -b b.toml --until 1GiB -i data -o stored").exits(1);
    let [piped, stored] = ["piped", "stored"].map(|out| sandbox.read(&format!("{out}/blocks.csv")));
    assert_eq!(piped.replace("stdin", "data"), stored);
}
