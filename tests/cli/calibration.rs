//! `calibrate` and `--retest`, and a small calibration of every test in the registry.

use crate::support::{Sandbox, number, project_path};
use std::collections::BTreeSet;

#[test]
fn every_test_is_calibrated_at_its_smallest_size() {
    let (sandbox, battery) = (Sandbox::new(), project_path("batteries/calibration/smallest.toml"));
    sandbox
        .run(&format!("calibrate -b '{battery}' --runs 20 -o out"))
        .exits(0)
        .prints("CALIBRATED");
    let mut calibrated: BTreeSet<String> =
        sandbox.csv("out/calibration.csv").iter().map(|row| row["test"].clone()).collect();
    // The first has no p-value, and the second needs a sampler.
    calibrated.extend(["spectral".into(), "points".into()]);
    let listing = sandbox.run("list tests").stdout;
    let entries = listing.lines().skip(1).take_while(|line| !line.is_empty());
    let listed = entries
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !name.is_empty());
    assert_eq!(
        listed.map(String::from).collect::<BTreeSet<_>>(),
        calibrated,
        "add the new test to {battery}"
    );
}

#[test]
fn the_batteries_of_samplers_hold_for_correct_ones() {
    for (battery, spec) in [
        ("continuous", "exponential(3)"),
        ("discrete", "poisson(4)"),
        ("discrete", "bernoulli(0.03)"),
        ("rows", "draw(10,3)"),
        ("points", "ball(3)"),
    ] {
        let call = format!("calibrate -b {battery} --distribution {spec} --count 600 --runs 300");
        Sandbox::new().run(&call).exits(0).prints("CALIBRATED");
    }
}

#[test]
fn short_blocks_hold_at_every_range() {
    let (sandbox, battery) =
        (Sandbox::new(), project_path("batteries/calibration/short-blocks.toml"));
    for range in ["2", "6", "13", "32", "1000", "1e6", "2^24", "2^31-1", "2^32", "2^53", "2^64"] {
        sandbox.run(&format!("calibrate -b '{battery}' --runs 1 --range {range} -o out")).exits(0);
    }
}

#[test]
fn the_textbooks_monobit_is_flagged_with_its_rate_of_false_alarms() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "b.toml",
        "[[test]]\nkind = 'monobit'\nbits = 1024\nr = 1000\nsecond_level = ['chi2']",
    );
    sandbox.run("calibrate -b b.toml --runs 400 -o out").exits(0);
    sandbox
        .run("calibrate -b b.toml --runs 400 --mode reference -o out")
        .exits(1)
        .prints("MISCALIBRATED");
    let rows = sandbox.csv("out/calibration.csv");
    let row = rows.iter().find(|row| row["level"] == "chi2").unwrap();
    assert!(
        number(row, "below_1e-2_low") < 0.41 && 0.41 < number(row, "below_1e-2_high"),
        "{row:?}"
    );
}

/// Balanced bytes, but one in 128 of the first `faulty` is all ones: 4 standard deviations in 2^15.
fn biased(sandbox: &Sandbox, faulty: usize, len: usize) {
    let balanced = [0x96, 0x3c, 0xa5, 0x0f].into_iter().cycle().take(len).enumerate();
    sandbox.write(
        "data",
        balanced
            .map(|(index, byte)| if index < faulty && index % 128 == 0 { 0xff } else { byte })
            .collect::<Vec<u8>>(),
    );
}

#[test]
fn a_retest_decides_a_suspect_from_fresh_data_alone() {
    let (sandbox, call) = (Sandbox::new(), "run -b b.toml -i data --format u8 -o out");
    sandbox.write("b.toml", "[[test]]\nkind = 'monobit'\nn = '2^15'");
    biased(&sandbox, usize::MAX, 5 << 15);
    sandbox.run(call).exits(0).prints("SUSPECT data");
    sandbox
        .run(&format!("{call} --retest"))
        .exits(1)
        .prints("n=131072 after=32768")
        .prints("retested on fresh data");
    // A baseline's failure stays known, although a retest gives its row other sizes.
    sandbox.write("long.toml", "[[test]]\nkind = 'monobit'\nn = '2^17'");
    sandbox.run("run -b long.toml -i data --format u8 -o old").exits(1);
    sandbox.run(&format!("{call} --retest --baseline old")).exits(0).prints("1 known failure");
    // A few stray bytes keep the fresh data from being too well balanced.
    biased(&sandbox, (1 << 15) + 128 * 40, 5 << 15);
    sandbox.run(&format!("{call} --retest")).exits(0).prints("PASS data");
    biased(&sandbox, usize::MAX, 3 << 14);
    sandbox
        .run(&format!("{call} --retest"))
        .exits(0)
        .prints("SUSPECT data")
        .prints("too little fresh data");
}

#[test]
fn a_retest_takes_what_a_pipe_has_left() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "[[test]]\nkind = 'monobit'\nn = '2^15'");
    biased(&sandbox, usize::MAX, 7 << 14);
    let call = "run -b b.toml -i - --format u8 --retest";
    sandbox.pipe("data", call).exits(1).prints("n=65536 after=32768");
}

#[test]
fn a_retest_keeps_a_failure_that_it_finds_at_another_level() {
    let sandbox = Sandbox::new();
    // Each byte of ones adds 0.18 standard deviations to an otherwise balanced block.
    let block = |ones: usize| (0..256).map(move |index| if index < ones { 0xff } else { 0x96 });
    let first = [1, 2, 3, 4, 5, 6, 7, 9, 11, 24];
    let data: Vec<u8> = first.into_iter().chain([12; 40]).flat_map(block).collect();
    sandbox.write("data", data).write("b.toml", "[[test]]\nkind = 'monobit'\nn = 256\nr = 10");
    let call = "run -b b.toml -i data --format u8 -o out";
    let verdicts = || sandbox.csv("out/summary.csv").into_iter().map(|row| row["verdict"].clone());
    sandbox.run(call).exits(0);
    assert!(verdicts().eq(["PASS", "SUSPECT"]));
    sandbox.run(&format!("{call} --retest")).exits(1);
    assert!(verdicts().eq(["FAIL", "PASS"]));
}
