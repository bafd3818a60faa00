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
