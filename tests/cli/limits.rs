//! The limits that a shell or a cluster sets on open files and on memory.

use crate::support::Sandbox;

const SMALL: &str = "[[test]]\nkind = 'monobit'\nn = 64";

#[test]
fn more_inputs_than_may_be_open_are_all_tested() {
    let sandbox = Sandbox::new();
    let mut flags = String::new();
    for number in 0..600 {
        // Text and binary files are opened in different ways.
        let text = "1 6 2 5 3 4 ".repeat(50).into_bytes();
        let data = if number % 2 == 0 { text } else { (0..=255).collect() };
        sandbox.write(&format!("in/{number}"), data);
        flags += &format!(" -i in/{number}");
    }
    sandbox.write("b.toml", SMALL);
    for extra in ["", "--resume"] {
        let call = format!("ulimit -n 64; rngauge run -b b.toml -o out {extra}{flags}");
        sandbox.shell(&call).concludes();
        assert_eq!(sandbox.csv("out/summary.csv").len(), 600);
    }
}

#[test]
fn too_many_programs_name_the_limit() {
    let sandbox = Sandbox::new();
    let call = |count| {
        let flags = " --command 'cat /dev/zero'".repeat(count);
        format!("ulimit -n 40; rngauge run -b b.toml --format u8{flags}")
    };
    sandbox.write("b.toml", SMALL).shell(&call(20)).concludes();
    sandbox.shell(&call(50)).refuses("raise `ulimit -n`");
}

#[cfg(target_os = "linux")]
#[test]
fn a_battery_that_exceeds_a_ulimit_is_refused_and_one_that_fits_runs() {
    let sandbox = Sandbox::new();
    // 2^27 floats alone take 1 GiB.
    sandbox.write("big.toml", "[[test]]\nkind = 'ks'\nn = '2^27'").write("b.toml", SMALL);
    for option in ["-v", "-d"] {
        let call = format!("ulimit {option} 1000000; rngauge run -g sfc64 --threads 2 -b");
        let refused = sandbox.shell(&format!("{call} big.toml"));
        refused.refuses(&format!("`ulimit {option}` leaves")).refuses("most goes to `ks`");
        sandbox.shell(&format!("{call} b.toml")).exits(0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn many_threads_fit_a_ulimit_or_are_refused() {
    let sandbox = Sandbox::new();
    let call = "ulimit -v 500000; rngauge run -b b.toml -g sfc64";
    sandbox.write("b.toml", "[[test]]\nkind = 'ks'\nn = '2^22'");
    sandbox.shell(&format!("{call} --threads 12")).exits(0);
    // Their stacks alone take 2 GiB.
    sandbox.shell(&format!("export RAYON_NUM_THREADS=1024; {call}")).refuses("lower --threads");
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_that_cannot_be_read_ahead_is_refused() {
    let call = "ulimit -d 50000; rngauge run --command 'cat /dev/zero' --format u8 --threads 2";
    Sandbox::new().shell(call).refuses("save them to a file first");
}

#[cfg(target_os = "linux")]
#[test]
fn the_scores_of_seeds_count_as_memory() {
    let sandbox = Sandbox::new();
    // 188 rows with 10^6 seeds are 1.5 GB of p-values alone.
    let call = "ulimit -d 1000000; rngauge run -b nist --blocks 1 -g sfc64 --threads 2";
    sandbox.shell(&format!("{call} --seeds 1..1e6")).refuses("give fewer --seeds");
    assert!(sandbox.list(".").is_empty());
    sandbox.shell(&format!("{call} --seeds 1..1e6 --dry-run")).prints("GiB of memory");
    sandbox.shell(&format!("{call} --seeds 1..2")).concludes();
}

#[cfg(target_os = "linux")]
#[test]
fn until_keeps_its_report_when_the_next_stretch_cannot_fit() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "[[test]]\nkind = 'ks'\nn = 'all'");
    let call = "ulimit -d 300000; rngauge run -b b.toml -g sfc64 --threads 2 --until 1TiB -o out";
    sandbox.shell(call).concludes().prints("the next stretch was not tested");
    assert!(!sandbox.csv("out/summary.csv").is_empty());
}
