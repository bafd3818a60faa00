//! `rngauge spectral`.

use crate::support::{Sandbox, parse_csv};

#[test]
fn every_reference_value_is_met() {
    let reference = parse_csv(include_str!("../data/spectral.csv"));
    assert_eq!(reference.len(), 61);
    for rows in reference.chunk_by(|a, b| a["generator"] == b["generator"]) {
        let (spec, first) = (&rows[0]["generator"], &rows[0]["dimension"]);
        let run =
            Sandbox::new().run(&format!("spectral '{spec}' --dims {first}..8 --csv")).exits(0);
        assert!(run.stdout.starts_with("dimension,nu_squared,"));
        let table = parse_csv(&run.stdout);
        assert_eq!(table.len(), rows.len());
        for (found, expected) in table.iter().zip(rows) {
            assert_eq!(found["dimension"], expected["dimension"]);
            assert_eq!(found["nu_squared"], expected["nu_squared"], "{expected:?}");
        }
    }
}

#[test]
fn randu_shows_its_planes_modulus_and_period() {
    let run = Sandbox::new().run("spectral lcg(m=2^31,a=65539)").exits(0);
    run.prints("Modulus 2^29 = m/4")
        .prints("Period 2^29")
        .prints("3 118 0.0921 15 1476")
        .prints("3 118 (9, -6, 1)");
}

#[test]
fn the_hull_dobell_conditions_are_told_one_by_one() {
    let run = Sandbox::new().run("spectral lcg(m=256,a=43,c=1)").exits(0);
    run.prints("less than m").prints("yes c and m").prints("yes every prime").prints("NO if 4");
}

#[test]
fn wide_numbers_fit_the_terminal() {
    let spec = "lcg(m=2^128,a=0x2360ed051fc65da44385df649fccf645,c=1)";
    let run = Sandbox::new().run(&format!("spectral {spec} --dims 2..24")).exits(0);
    assert!(run.stdout.lines().all(|line| line.chars().count() <= 80), "{}", run.stdout);
    run.prints("269312784955870641663790912090837673192");
}

#[test]
fn a_dead_default_seed_does_not_matter() {
    let sandbox = Sandbox::new();
    let first = sandbox.run("generate lcg(m=2^31-1,a=7,include_seed=true) --count 1").exits(0);
    // This increment makes the default seed a fixed point.
    let spec = format!("lcg(m=2^31-1,a=7,c=-{})", 6 * first.stdout.trim().parse::<u64>().unwrap());
    sandbox.run(&format!("generate {spec} --count 1")).refuses("fixed point");
    sandbox.run(&format!("spectral {spec}")).exits(0).prints("(-7, 1)");
}

#[test]
fn wrong_calls_are_explained() {
    let sandbox = Sandbox::new();
    sandbox.run("spectral mt19937").refuses("needs an LCG");
    for dims in ["1..8", "2..25", "8..2"] {
        sandbox.run(&format!("spectral lcg(m=13,a=2) --dims {dims}")).refuses("from 2 to 24");
    }
    sandbox.run("spectral lcg(m=13,a=2) --dims 2..").refuses("such as 2..8");
}

#[test]
fn a_battery_judges_the_merit_and_skips_other_sources() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "[[test]]\nkind = 'spectral'\ndimensions = 3\nmerit = 0.3");
    sandbox.run("run -b b.toml -g randu -g minstd -g mt19937 -o out").exits(1);
    let rows = sandbox.csv("out/summary.csv");
    let verdicts: Vec<&str> = rows.iter().map(|row| row["verdict"].as_str()).collect();
    assert_eq!(verdicts, ["PASS", "FAIL", "PASS", "PASS", "SKIPPED"]);
    assert!(rows.iter().all(|row| row["p_value"].is_empty()));
    assert!(rows[1]["statistic"] == "t=3" && rows[1]["note"].contains("15 planes"));
}
