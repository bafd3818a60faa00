//! `--seeds`, `--shard`, `merge` and `--resume`.

use crate::support::Sandbox;

/// Tests with one block and many, short and long, with a gap that no test reads.
const BATTERY: &str = "test = [
  { kind = 'monobit', bits = 33_333, r = 90, second_level = ['chi2', 'extreme'] },
  { kind = 'ks', n = 7001, r = 40 },
  { kind = 'runs', n = 1000, r = 3, offset = 400_000 },
  { kind = 'bit-frequency', n = 30_000 },
  { kind = 'serial', n = 9000, r = 7, m = 5, view = ['every:3', 'low:2'] },
  { kind = 'universal', bits = 100 },
  { kind = 'spectral', dimensions = 3 },
]";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", BATTERY);
    sandbox
}

fn run_shards(sandbox: &Sandbox, call: &str, count: u32) -> String {
    let folder = |shard| format!("s{shard}of{count}");
    (1..=count).for_each(|shard| {
        drop(sandbox.run(&format!("{call} --shard {shard}/{count} -o {}", folder(shard))).exits(0))
    });
    (1..=count).rev().map(folder).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_same_report(sandbox: &Sandbox, first: &str, second: &str) {
    for file in ["summary.csv", "blocks.csv"] {
        assert!(
            sandbox.read(&format!("{first}/{file}")) == sandbox.read(&format!("{second}/{file}")),
            "{file} differs"
        );
    }
    // The page is made from summary.csv and run.json, so only its timings can differ.
    let without_timings = |folder: &str| {
        let mut record = sandbox.json(&format!("{folder}/run.json"));
        record["seconds"].take();
        record["sources"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|source| drop(source["seconds"].take()));
        record
    };
    assert!(without_timings(first) == without_timings(second), "run.json differs");
}

#[test]
fn merged_shards_equal_the_unsharded_run() {
    for sources in [
        "-g minstd",
        "-i data",
        "-i data --format u32le -g 'rc4(m=13)' -g randu",
        "-g minstd --seeds 5..9",
    ] {
        let (sandbox, call) = (sandbox(), format!("run -b b.toml {sources}"));
        sandbox.write(
            "data",
            sandbox.command("generate sfc64 --format u8 --count 2MiB").output().unwrap().stdout,
        );
        let status = sandbox.run(&format!("{call} -o whole")).concludes().status.unwrap();
        for count in [1, 2, 7] {
            sandbox
                .run(&format!("merge {} -o merged", run_shards(&sandbox, &call, count)))
                .exits(status);
            assert_same_report(&sandbox, "whole", "merged");
        }
    }
}

#[test]
fn seeds_get_one_verdict_and_the_failing_ones_are_listed() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "[[test]]\nkind = 'chi2'\nn = 500");
    sandbox
        .run("run -b b.toml -g sfc64 --seeds 1..200 -o good")
        .exits(0)
        .prints("Of 200 seeds, judged alone, none fails");
    let rows = sandbox.csv("good/summary.csv");
    assert!(rows.iter().map(|row| &row["level"]).eq(["ks", "extreme"]) && rows[0]["r"] == "200");
    // Block 6 is seed 7.
    sandbox.run("run -b b.toml -g sfc64 --seed 7 -o one").exits(0);
    assert_eq!(
        sandbox.csv("good/blocks.csv")[6]["p_value"],
        sandbox.csv("one/summary.csv")[0]["p_value"]
    );
    // The modulus is 3 times a prime, and from that prime as a seed the period is 2.
    let call =
        "run -b b.toml -g 'lcg(m=3*2147483647,a=48272)' --seeds 2147483640..2147483650 -o bad";
    sandbox.run(call).exits(1).prints("these FAIL: 2147483647.").prints("worst is seed 2147483647");
    assert_eq!(sandbox.json("bad/run.json")["sources"][0]["failed_seeds"][0], 2_147_483_647);
    assert_eq!(sandbox.list("."), ["b.toml", "bad", "good", "one"]);
}

#[test]
fn a_missing_repeated_damaged_or_foreign_shard_is_named() {
    let sandbox = sandbox();
    let mut data =
        sandbox.command("generate sfc64 --format u8 --count 1MiB").output().unwrap().stdout;
    let call = "run -b b.toml -i data";
    run_shards(sandbox.write("data", &data), call, 3);
    sandbox.run("merge s1of3 s3of3").refuses("missing: shard 2/3");
    sandbox
        .run("merge s1of3 s2of3 s3of3 ./s2of3")
        .refuses("shard 2/3 is repeated, in s2of3 and in ./s2of3");
    sandbox.run("merge s1of3 nowhere").refuses("cannot read nowhere as a shard");

    sandbox.run(&format!("{call} --alpha 1e-3 --shard 1/3 -o config")).exits(0);
    sandbox
        .run("merge config s2of3 s3of3")
        .refuses("config was run with another battery or config");
    data[700_000] ^= 1;
    sandbox.write("data", &data).run(&format!("{call} --shard 1/3 -o input")).exits(0);
    sandbox
        .run("merge input s2of3 s3of3")
        .refuses("input was run with an input with other content");
    sandbox.write(
        "version/shard.json",
        sandbox.read("s1of3/shard.json").replace(env!("CARGO_PKG_VERSION"), "0.0.0"),
    );
    sandbox.run("merge version s2of3 s3of3").refuses("version was run with another version");

    let part = format!("s2of3/{}", sandbox.list("s2of3")[0]);
    let mut bytes = std::fs::read(sandbox.path(&part)).unwrap();
    bytes[20] ^= 1;
    sandbox
        .write(&part, bytes)
        .run("merge s1of3 s2of3 s3of3")
        .refuses("shard 2/3 is damaged in s2of3/");
    std::fs::remove_file(sandbox.path(&part)).unwrap();
    sandbox.run("merge s1of3 s2of3 s3of3").refuses("shard 2/3 is unfinished");
}

#[test]
fn what_cannot_be_cut_is_refused_with_the_reason() {
    let sandbox = sandbox();
    sandbox.run("run -b b.toml -i - --shard 1/2").refuses("can be read only once");
    sandbox.run("run -b b.toml -g os --resume").refuses("can be read only once");
    sandbox.run("run -b b.toml -g sfc64 --shard 0/2").refuses("I from 1 to N");
    sandbox.run("run -b b.toml -g pi --seeds 1..5").refuses("has no seed");
    sandbox.run("run -b b.toml -g 'lcg(m=13,a=2)' --seeds 1..20").refuses("fixed point");
    sandbox
        .write("mine/notes.txt", "")
        .run("run -b b.toml -g sfc64 --shard 1/2 -o mine")
        .refuses("no part of a run");
}

#[test]
fn a_run_killed_at_random_moments_resumes_to_the_same_report() {
    use rand_core::{Rng, SeedableRng};
    let (sandbox, call) = (sandbox(), "run -b b.toml -g sfc64 -g minstd --seeds 1..30");
    sandbox.run(&format!("{call} -o calm")).concludes();
    let parts = || std::fs::read_dir(sandbox.path("out.partial")).map_or(0, Iterator::count);
    let mut rng = rand_chacha::ChaCha20Rng::seed_from_u64(1);
    for round in 0..6 {
        let flags = if round == 0 { "" } else { "--resume" };
        let mut child = sandbox
            .command(&format!("{call} -o out {flags}"))
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap();
        let target = parts() + 2;
        while parts() < target && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_micros(rng.next_u64() % 8000));
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    sandbox.run(&format!("{call} -o out")).refuses("add --resume");
    let finished = sandbox.run(&format!("{call} -o out --resume")).concludes();
    assert!(
        finished.stderr.starts_with("resumed: ") && !finished.stderr.starts_with("resumed: 0 "),
        "{finished:?}"
    );
    assert_same_report(&sandbox, "calm", "out");
    assert!(!sandbox.path("out.partial").exists());
}

#[test]
fn one_broken_seed_fails_the_campaign_and_cautious_rows_do_not() {
    let sandbox = Sandbox::new();
    // From the seed 2^40 the low 40 bits are all 0, which two blocks are too few to show by χ².
    sandbox.write("b.toml", "[[test]]\nkind='monobit'\nbits=10000\nr=2\nsecond_level=['chi2']\nview=['low:40','high:8']");
    let call = "run -b b.toml -g 'lcg(m=2^64,a=6364136223846793005)' --seeds 2^40-100..2^40+100";
    sandbox.run(call).exits(1).prints("seed 1099511627776");
    sandbox.write("b.toml", "[[test]]\nkind='dft'\nbits=100\nr=5000");
    sandbox.run("run -b b.toml -g chacha20 --seeds 1..20").exits(0);
}

#[test]
fn a_far_tail_that_is_cautious_by_design_does_not_fail_a_good_generator() {
    let sandbox = Sandbox::new();
    // The worst of so many blocks lies where the expansion of X² is held back.
    sandbox
        .write("b.toml", "[[test]]\nkind='chi2'\nn=256\nbins=256\nr=500\nsecond_level=['extreme']");
    sandbox.run("run -b b.toml -g chacha20 --seeds 1..400").exits(0);
}

#[test]
fn a_text_that_is_too_short_for_one_test_can_be_resumed() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "test = [{ kind = 'ks', n = 50 }, { kind = 'ks', n = 5000 }]");
    sandbox.save("t.txt", "generate chacha20 --format dec --count 100");
    sandbox.run("run -b b.toml -i t.txt --resume").exits(0).prints("1 SKIPPED");
}

#[test]
fn a_foreign_file_among_the_parts_is_kept() {
    let sandbox = sandbox();
    sandbox.write("out.partial/video.part", "mine");
    sandbox.run("run -b b.toml -g sfc64 --seeds 1..2 -o out").refuses("no part of a run");
    sandbox.run("merge out.partial").refuses("is not a shard");
    sandbox.run("report out.partial").refuses("is not a report");
}

#[test]
fn blocks_too_short_to_vary_freely_do_not_fail_over_many_seeds() {
    let sandbox = Sandbox::new();
    let tests = "{ kind = 'runs', bits = 2 }, { kind = 'ks', n = 4, view = 'low:1' }";
    sandbox.write("b.toml", format!("test = [{tests}]"));
    sandbox.run("run -b b.toml -g chacha20 --seeds 1..1500").exits(0).prints("PASS chacha20");
}
