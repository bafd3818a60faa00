//! `generate`, `list` and `explain`.

use crate::support::Sandbox;

#[test]
fn generate_skips_and_counts() {
    // The C++ standard's check value: the 10,000th output from the default seed.
    let finished =
        Sandbox::new().run("generate mt19937 --seed 5489 --skip 9999 --count 1").exits(0);
    assert_eq!(finished.stdout, "4123659995\n");
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_generate_quietly() {
    let finished =
        Sandbox::new().shell("(rngauge generate mt19937; echo status $? >&2) | head -n 1");
    assert_eq!(finished.stderr, "status 0\n");
}

#[test]
fn everything_listed_is_explained_in_80_columns() {
    let sandbox = Sandbox::new();
    let listing = sandbox.run("list").exits(0).stdout;
    let entries = listing.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<&str> = entries.filter(|name| !name.is_empty()).collect();
    assert!(names.contains(&"monobit") && names.contains(&"lcg") && names.contains(&"coursework"));
    for name in names {
        let text = sandbox.run(&format!("explain '{name}'")).exits(0).stdout;
        let is_toml = text.contains("kind = ");
        assert!(is_toml || text.lines().all(|line| line.chars().count() <= 80), "{text}");
    }
}

#[test]
fn init_writes_a_config_that_runs_and_overwrites_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("init").exits(0);
    sandbox.run("run rngauge.toml").exits(0).prints("Mersenne Twister");
    sandbox.write("rngauge.toml", "mine").run("init").refuses("exists already");
    assert_eq!(sandbox.read("rngauge.toml"), "mine");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Sandbox::new().run(&format!("completions {shell}")).exits(0).prints("expect-same-stream");
    }
}

#[test]
fn json_is_all_of_the_output_and_only_picks_a_kind() {
    let sandbox = Sandbox::new();
    let finished = sandbox
        .run("run -b coursework -g 'lcg(m=13,a=1,c=5)' --only chi2,ks --json -o out")
        .exits(1);
    let result: serde_json::Value = serde_json::from_str(&finished.stdout).unwrap();
    assert_eq!(
        (&result["verdict"], &result["status"], &result["report"]),
        (&"FAIL".into(), &1.into(), &"out".into())
    );
    let rows = result["sources"][0]["rows"].as_array().unwrap();
    assert!(
        rows.len() == 12 && rows.iter().all(|row| row["test"] == "chi2" || row["test"] == "ks")
    );
    assert_eq!(finished.stderr, "", "a log gets no progress bar");
    sandbox.run("run -b coursework -g mt19937 --only chi").refuses("did you mean `chi2`?");
}
