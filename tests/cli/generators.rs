//! Periods, parallel streams and the configs that show them.

use crate::support::{Sandbox, project_path};

const SMALL: &str = "[[test]]\nkind = 'chi2'\nn = 2000";

/// The verdicts of a shipped config's rows, each with its source.
fn verdicts(config: &str) -> Vec<(String, String)> {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("run '{}' -o out", project_path(config))).exits(1);
    let rows = sandbox.csv("out/summary.csv");
    rows.iter().map(|row| (row["source"].clone(), row["verdict"].clone())).collect()
}

#[test]
fn period_finds_the_tail_and_the_cycle() {
    let sandbox = Sandbox::new();
    let lfsr = "period 'lfsr(n=16,taps=[16,14,13,11])' --seed 11318";
    sandbox.run(lfsr).exits(0).prints("tail: 0 cycle: 65535");
    // By hand: 1, 2, then 4, 8, 16, 12 for ever.
    sandbox.run("period 'lcg(m=20,a=2)'").prints("tail: 2 cycle: 4");
    let randu = sandbox.run("period randu --limit 1000").exits(0);
    randu.prints("No cycle found in 1000 steps").prints("the period is 2^29.");
    sandbox.run("period mt19937").prints("the period is 2^19937-1.");
}

#[test]
fn a_run_warns_when_it_outlasts_the_period() {
    let sandbox = Sandbox::new();
    sandbox.write("small.toml", SMALL);
    let warning = "Warning: 2000 outputs outlast the period (1024).";
    sandbox.run("run -b small.toml -g 'lcg(2^10,5,7)'").prints(warning);
    let several = sandbox.run("run -b small.toml -g 'lcg(2^10,5,7)' -g os");
    several.prints(warning).prints("not reproducible");
    let within = sandbox.run("run -b small.toml -g 'lcg(2^11,5,7)'").concludes();
    assert!(!within.stdout.contains("Warning"));
}

#[test]
fn streams_are_interleaved_named_and_recorded() {
    let sandbox = Sandbox::new();
    // By hand: 3·seed mod 7, and then 9·seed. The seeds 0 and 7 are dead.
    sandbox.run("generate 'lcg(7,3)' --streams 3 --count 6").prints("3 6 2 2 4 6");
    let first = sandbox.run("generate 'lcg(7,3)' --first-outputs --seed 0 --count 8");
    first.prints("3 6 2 5 1 4 3 6");
    sandbox.write("small.toml", SMALL);
    let run = sandbox.run("run -b small.toml -g pcg32 --streams 4 --split jump -o out");
    run.prints("from seed 1 (4 streams, split by jump)");
    assert!(sandbox.read("out/run.json").contains(r#""streams": "4""#));
    sandbox.run("run -b small.toml -g randu --first-outputs --seed 0").prints("Passed over 1 seed");
}

#[test]
fn splits_that_make_no_sense_are_refused() {
    let sandbox = Sandbox::new();
    for (arguments, reason) in [
        ("mt19937 --streams 2 --split jump", "xoshiro256++"),
        ("pi --streams 2", "has no seed"),
        ("'randu(state=1)' --first-outputs", "`state` replaces the seed"),
        ("'lcg(8,2)' --first-outputs", "fixed point"),
        ("randu --streams 0", "from 1 to 65536"),
        ("'rc4(2^20)' --streams 100", "lower --streams"),
        ("randu --split jump", "needs --streams"),
        ("randu --streams 2 --first-outputs", "not both"),
    ] {
        sandbox.run(&format!("generate {arguments} --count 1")).refuses(reason);
    }
    sandbox.write("data", "1 2 3").run("run -i data --streams 2").refuses("built-in generator");
}

#[test]
fn an_lcg_passes_alone_and_fails_in_parallel() {
    let rows = verdicts("configs/parallel-streams.toml");
    let all = |source: &str| {
        let own = rows.iter().filter(|row| row.0 == source);
        own.map(|row| row.1.as_str()).collect::<Vec<_>>()
    };
    for source in ["LCG alone", "xoshiro256++, 256 jumps"] {
        assert_eq!(all(source), ["PASS"; 6], "{source}");
    }
    for source in ["LCG, 256 seeds", "LCG, first outputs"] {
        assert!(all(source).contains(&"FAIL"), "{source}");
    }
}

#[test]
fn mt19937_recovers_slowly_from_zeros() {
    let rows = verdicts("configs/mt19937-recovery.toml");
    let verdicts: Vec<_> = rows.iter().map(|row| row.1.as_str()).collect();
    assert_eq!(verdicts[..6], ["FAIL", "FAIL", "FAIL", "FAIL", "PASS", "PASS"]);
    assert_eq!(verdicts[6..], ["PASS"; 6]);
}

#[test]
fn negative_seeds_mean_what_they_do_in_each_library() {
    let sandbox = Sandbox::new();
    // From OpenJDK, glibc, Mono and CPython.
    for (arguments, expected) in [
        ("java --seed -5", "1156638822 1560933443"),
        ("java --seed -2^63", "3139482720 3571011896"),
        ("java --seed -1 --streams 2", "1155099827 3139482720"),
        ("java --seed -1 --first-outputs", "1155099827 3139482720"),
        ("drand48 --seed -5", "229913403281665 63880650056568"),
        ("glibc --seed -5", "1469203335 1952330421"),
        ("dotnet --seed -5 --skip 1000", "1514904069 1615214536"),
        ("dotnet --seed -2^31 --skip 1000", "25075516 1378564106"),
        ("mt19937-python --seed -5", "2675342405 1097127993"),
    ] {
        sandbox.run(&format!("generate {arguments} --count 2")).exits(0).prints(expected);
    }
    for (arguments, reason) in [
        ("pcg64 --seed -5", "takes a seed of 0 or more, not -5"),
        ("randu --seed -5 --first-outputs", "takes a seed of 0 or more"),
        ("java --seed -2^63-1", "no seed below -2^63"),
        ("dotnet --seed 2^32", "no seed above 2^31"),
        ("java --seed -2^128", "not between -2^127 and 2^128-1"),
    ] {
        sandbox.run(&format!("generate {arguments} --count 1")).refuses(reason);
    }
}

#[test]
fn a_negative_seed_is_recorded_so_that_the_run_can_be_repeated() {
    let sandbox = Sandbox::new();
    let battery =
        "[[test]]\nkind = 'chi2'\nn = 2000\n[[test]]\nkind = 'ks'\nn = 99\nview = 'low:1'";
    sandbox.write(
        "c.toml",
        format!("alpha = 0.999999\n{battery}\n[[source]]\ngenerator = 'java'\nseed = -5"),
    );
    sandbox.run("run c.toml -o config").concludes().prints("from seed -5");
    sandbox.run("run c.toml -g java --seed=-5 --resume -o flag").concludes();
    assert_eq!(sandbox.read("config/summary.csv"), sandbox.read("flag/summary.csv"));
    assert_eq!(sandbox.json("config/run.json")["sources"][0]["config"]["seed"], "-5");
    sandbox.run("report config").exits(0);
    assert!(sandbox.read("config/report.html").contains("--seed=-5"));
}
