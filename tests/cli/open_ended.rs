//! `--until`: what it says of each test, `--memory` and `--resume`.

use crate::support::Sandbox;

const MIXED: &str = "test = [
    { kind = 'monobit', bits = 'all' },
    { kind = 'bit-frequency', n = 'all', view = 'every:4' },
    { kind = 'ks', n = '8..1024' },
]";

#[test]
fn every_output_says_how_much_each_test_read() {
    let sandbox = Sandbox::new();
    // 8 MiB are 2^20 outputs in four stretches.
    let call = "run -b b.toml -g sfc64 --until 8MiB -o out";
    (sandbox.write("b.toml", MIXED).run(call).exits(0))
        .prints("No failure in 8 MiB. 1 test read all of it, and 2 read from 0.39% to 25%.")
        .prints("all monobit 10% or more bit-frequency 0.1% to 1% ks");
    sandbox.run(&format!("{call} -v")).prints("2 MiB 25% bit-frequency view=every:4");
    let amounts = &sandbox.json("out/run.json")["sources"][0]["tests_read"];
    assert_eq!([0, 1, 2].map(|test| &amounts[test]["outputs"]), [1 << 20, 1 << 18, 4096]);
    assert_eq!([0, 2].map(|test| &amounts[test]["accumulated"]), [true, false]);
    let page = sandbox.read("out/report.html");
    assert!(page.contains("<td>32 KiB</td><td>0.39%</td>"));
    sandbox.run("report out").exits(0);
    assert_eq!(sandbox.read("out/report.html"), page);
}

#[test]
fn the_usual_battery_passes_a_good_generator_and_fails_a_linear_one() {
    let sandbox = Sandbox::new();
    // Released scripts may give it as little memory as this.
    sandbox.run("run -g sfc64 --until 8MiB --memory 431MiB").exits(0).prints("Battery open-ended");
    sandbox.run("run -g xoroshiro128+ --until 1GiB").exits(1).prints("FAIL came at 1 MiB");
}

#[test]
fn a_capped_test_grows_with_the_stretches_up_to_the_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "grow_from = '1MiB'\ntest = [{ kind = 'ad', n = '8..2^14' }]");
    let lengths = |flags: &str| {
        sandbox.run(&format!("run -b b.toml -g sfc64 --until 32MiB -o out {flags}")).exits(0);
        let rows = sandbox.csv("out/summary.csv");
        rows.iter().map(|row| row["n"].parse::<u64>().unwrap().ilog2()).collect::<Vec<_>>()
    };
    assert_eq!(lengths(""), [14, 14, 15, 16, 17, 18]);
    // `ad` takes 8 bytes for each output.
    assert_eq!(lengths("--memory 600KiB"), [14, 14, 15, 16, 16, 16]);
    sandbox.run("run -g sfc64 --until 1MiB --memory 1KiB").refuses("raise --memory");
    sandbox.run("run -g sfc64 --until 1MiB --memory 100").refuses("is no size such as");
    sandbox.run("run -g sfc64 --memory 1GiB").refuses("with --until");
}

#[test]
fn a_killed_run_resumes_to_the_same_report_and_only_as_itself() {
    use std::io::{BufRead, BufReader};
    let sandbox = Sandbox::new();
    let call = "run -b b.toml -g sfc64 --until 2GiB";
    let mut command = sandbox.write("b.toml", MIXED).command(&format!("{call} -o out"));
    let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.contains("256 MiB")));
    child.kill().unwrap();
    child.wait().unwrap();

    let resume = format!("{call} -o out --resume");
    sandbox.run(&format!("{call} -o out")).refuses("add --resume");
    for (flags, difference) in [
        ("--seed 2", "other sources"),
        ("--alpha 1e-3", "another battery"),
        ("--memory 2GiB", "another --memory"),
    ] {
        sandbox.run(&format!("{resume} {flags}")).refuses(difference);
    }
    sandbox.run(&resume.replace("2GiB", "3GiB")).refuses("another --until");
    let state = std::fs::read(sandbox.path("out.resume")).unwrap();
    for (place, problem) in
        [(state.len() - 100, "is damaged"), (0, "is damaged"), (19, "another version")]
    {
        let mut changed = state.clone();
        changed[place] ^= 1;
        sandbox.write("out.resume", changed).run(&resume).refuses(problem);
    }
    sandbox.write("out.resume", &state[..state.len() / 2]).run(&resume).refuses("is damaged");

    let resumed = sandbox.write("out.resume", state).run(&resume).exits(0);
    assert!(
        resumed.stderr.contains("sfc64 goes on after") && !resumed.stdout.contains(" 128 MiB ")
    );
    sandbox.run(&format!("{call} -o whole")).exits(0);
    for file in ["summary.csv", "blocks.csv"] {
        assert_eq!(sandbox.read(&format!("out/{file}")), sandbox.read(&format!("whole/{file}")));
    }
    assert_eq!(sandbox.list("."), ["b.toml", "out", "whole"]);
}

#[test]
fn a_pipe_cannot_be_resumed() {
    let call = "run --command 'rngauge generate sfc64' --format u8 --until 1GiB --resume";
    Sandbox::new().run(call).refuses("can be read only once");
}

#[test]
fn counts_are_scored_up_to_the_unforeseen_end_of_a_pipe() {
    let sandbox = Sandbox::new();
    // The end lies 72 MiB into the last stretch, which is further than a pipe is read ahead.
    let data = "rngauge generate sfc64 --format u64le --count 200MiB";
    let call = "rngauge run -b b.toml -i - --format u64le --until 1GiB -o out";
    sandbox
        .write("b.toml", MIXED)
        .shell(&format!("{data} | {call}"))
        .exits(0)
        .prints("No failure in 200 MiB");
    assert!(sandbox.read("out/summary.csv").contains("monobit,bits=1677721600,"));
}

#[test]
fn a_search_that_cannot_deepen_runs_at_once_and_then_at_every_fourth_doubling() {
    let sandbox = Sandbox::new();
    let search = "kind = 'lagged-carry', n = '600..1000', lags = 10";
    let battery = format!("test = [{{ {search} }}, {{ {search}, offset = '2^17' }}]");
    sandbox.write("b.toml", &battery).run("run -b b.toml -g sfc64 --until 64MiB -o out").exits(0);
    let params =
        Vec::from_iter(sandbox.csv("out/summary.csv").iter().map(|row| row["params"].clone()));
    let expected = [
        "n=1000 lags=10",
        "n=1000 after=262144 offset=131072 lags=10",
        "n=1000 after=1048576 lags=10",
        "n=1000 after=1048576 offset=131072 lags=10",
    ];
    assert_eq!(params, expected);
}

#[test]
fn a_block_that_is_longer_than_any_stretch_does_not_blame_the_source() {
    let sandbox = Sandbox::new();
    let battery = "test = [{ kind = 'monobit', bits = 'all' }, { kind = 'ks', n = '2^19' }]";
    (sandbox
        .write("b.toml", battery)
        .run("run -b b.toml -g sfc64 --until 4MiB -v -o out")
        .exits(0))
    .prints("needs 524288 outputs (4 MiB) at once; this doubling adds 262144");
}
