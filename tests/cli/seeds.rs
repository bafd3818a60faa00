//! The batteries `seeding` and `mixer` on plug-ins and commands.

use crate::plugins::with_plugin;

/// A good generator and mixer with the parameter 8, and ever worse ones with fewer rounds.
const ROUNDS: &str = "
    #include <stdlib.h>
    static int rounds = 8;
    static uint64_t key, place;
    void set_param(const char *text) { rounds = atoi(text); }
    uint64_t mix(uint64_t x) {
        for (int round = 0; round < rounds; round++) x = (x ^ x >> 29) * 0xd1342543de82ef95 + 1;
        return x ^ x >> 32;
    }
    void set_seed(uint64_t seed) { key = mix(seed), place = 0; }
    uint64_t next(void) { return mix(key + place++); }
";

#[test]
fn a_sweep_of_designs_is_one_short_ranking() {
    let sandbox = with_plugin(ROUNDS);
    let finished = sandbox
        .run("run --plugin rng.so -b mixer --until 256KiB --param {r} --sweep r=1,8,2")
        .exits(1);
    let runs = Vec::from_iter(
        finished.stdout.lines().filter_map(|line| line.strip_prefix("r=")?.get(..1)),
    );
    assert_eq!((runs.len(), runs[0]), (3, "8"), "{finished:?}");
    assert!(
        finished.stdout.contains("Best, with no FAIL: r=8.")
            && finished.stdout.lines().count() < 20,
        "{finished:?}"
    );
}

#[test]
fn the_page_draws_the_seeds_bits_against_the_outputs() {
    let sandbox = with_plugin(ROUNDS);
    for (flags, status, axis) in [
        ("--plugin rng.so -b seeding", 0, "bit that is flipped"),
        ("-g pcg32 -b seeding", 1, "bit that is flipped"),
        ("--plugin rng.so -b mixer --inputs flips --until 1MiB", 0, "higher of two output bits"),
    ] {
        sandbox.run(&format!("run {flags} -o out")).exits(status);
        sandbox.run("report out").exits(0);
        assert!(sandbox.read("out/report.html").contains(axis), "{flags}");
    }
}

#[test]
fn outputs_of_one_byte_are_not_joined_across_seeds() {
    let sandbox = with_plugin(ROUNDS);
    sandbox.run("run --plugin rng.so --bits 8 -b seeding").exits(0);
    // Mantin and Shamir (2001): RC4's second byte is 0 twice as often as it should be.
    let told = sandbox.run("run -g rc4 -b seeding --only chi2").exits(1).stdout;
    assert!(told.contains("output 2 of"), "{told}");
}

#[test]
fn a_command_takes_its_seed_from_the_line() {
    // Seeds that differ only in bit 3 give the same stream, and those of 2^32 and more are refused.
    let main = "
        #include <stdio.h>
        int main(int count, char **words) {
            uint64_t seed = strtoull(words[1], 0, 10);
            if (seed >> 32) return 1;
            for (set_seed(seed | 8);;) if (printf(\"%u\\n\", (unsigned)next()) < 0) return 0;
        }";
    let sandbox = with_plugin(&format!("{ROUNDS}{main}"));
    let compiled = std::process::Command::new("cc")
        .args(["-O2", "rng.c", "-o", "rng"])
        .current_dir(sandbox.path(""))
        .status();
    assert!(compiled.unwrap().success());
    let told = sandbox.run("run --command './rng {seed}' -b seeding").exits(1).stdout;
    let told = Vec::from_iter(told.split_whitespace()).join(" ");
    for words in [
        "seeds that differ only in bit 3 give the same stream",
        "Seeds of 2^32 and more are refused",
        "only about 64 seeds",
    ] {
        assert!(told.contains(words), "{words}: {told}");
    }
    sandbox.run("run --command './rng {seed}' --streams 7 --length 1MiB").exits(0);
    sandbox.run("run --command './rng {seed}' --streams 9 --length 1MiB").exits(1);
}

#[test]
fn streams_and_first_outputs_of_a_plugin_are_those_of_its_built_in_twin() {
    let sandbox = with_plugin(
        "static uint32_t x; void set_seed(uint64_t s) { x = s; } uint64_t next(void) { return x = 69069 * x + 1; }",
    );
    for flags in ["--streams 5 --seed 3", "--first-outputs --seed 3"] {
        let [ours, theirs] = ["--plugin rng.so", "-g lcg(m=2^32,a=69069,c=1)"].map(|source| {
            sandbox.run(&format!("run {source} {flags} --length 100000 -o out")).exits(1);
            sandbox.json("out/run.json")["sources"][0]["fingerprint"].as_str().unwrap().to_owned()
        });
        assert_eq!(ours, theirs);
    }
}

#[test]
fn mistakes_name_their_cause() {
    let sandbox =
        with_plugin("static uint64_t calls; uint64_t mix(uint64_t x) { return x + calls++; }");
    for (flags, cause) in [
        ("--plugin rng.so -b mixer", "other outputs when it gets the same seed or input again"),
        ("-i rng.c -b seeding", "rng.c cannot be seeded"),
        ("-g sfc64 -b seeding --until 1GiB", "leave out --until"),
        ("-g sfc64 -b seeding --dry-run", "only a run finds out"),
        ("-g sfc64 -b seeding --streams 2", "do not go with --streams"),
        ("-g sfc64 -b seeding --inputs few-ones", "no test for these --inputs"),
        ("-g sfc64 --inputs splits:quads", "no function that splits"),
        ("-g java --inputs seed-flips -b auto", "these --inputs repeat"),
        ("-g sfc64 --inputs counter:64", "is no pattern"),
    ] {
        let finished = sandbox.run(&format!("run {flags}")).exits(2);
        assert!(
            Vec::from_iter(finished.stderr.split_whitespace()).join(" ").contains(cause),
            "{flags}: {finished:?}"
        );
    }
}
