//! `--baseline`, `--expect-same-stream` and `--junit`.

use crate::support::Sandbox;

/// The lowest bit of this LCG alternates, which only the first test sees.
const WEAK: &str = "-g 'lcg(m=2^64,a=6364136223846793005,c=1)'";
const BATTERY: &str = "[[test]]\nkind='runs'\nn=1000\nview='low:1'\n[[test]]\nkind='ks'\nn=1000\n";

fn with_baseline() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", BATTERY).run(&format!("run -b b.toml {WEAK} -o old")).exits(1);
    sandbox
}

#[test]
fn a_known_weakness_is_guarded_and_only_a_new_failure_counts() {
    let sandbox = with_baseline();
    let run = |flags: &str| sandbox.run(&format!("run -b b.toml --baseline old {flags}"));
    run(&format!("{WEAK} --expect-same-stream"))
        .exits(0)
        .prints("the stream is the same; 0 new failures, 1 known failure");
    run(&format!("{WEAK} --seed 2")).exits(0).prints("the stream changed");
    run(&format!("{WEAK} --seed 2 --expect-same-stream")).exits(1);
    run("-g 'lcg(m=2^64,a=1,c=1)'").exits(1).prints("worse PASS -> FAIL: ks n=1000");
    // The known failure would stop the run before a new one shows.
    run("-g chacha20 --fail-fast").refuses("--fail-fast");
    run("-g chacha20").exits(0).prints("better FAIL -> PASS: runs");
}

#[test]
fn a_missing_or_damaged_baseline_is_refused() {
    let sandbox = with_baseline();
    sandbox.run("run -b b.toml -g mt19937 --baseline nowhere").refuses("nowhere/run.json");
    sandbox
        .write("old/summary.csv", "source,test\nx")
        .run("run -b b.toml -g mt19937 --baseline old")
        .refuses("summary.csv is not as");
}

#[test]
fn junit_agrees_with_the_status_and_escapes_names() {
    let sandbox = with_baseline();
    let source =
        "[[source]]\nname = '<a & \"b\">'\ngenerator = 'lcg(m=2^64,a=6364136223846793005,c=1)'";
    sandbox
        .write("c.toml", format!("{BATTERY}{source}"))
        .run("run c.toml --junit ci/junit.xml")
        .exits(1);
    let xml = sandbox.read("ci/junit.xml");
    assert!(
        xml.contains(r#"<testsuite name="&lt;a &amp; &quot;b&quot;&gt;" tests="2" failures="1""#),
        "{xml}"
    );
    sandbox.run("run c.toml --junit ci/junit.xml --baseline old").exits(0);
    assert!(sandbox.read("ci/junit.xml").contains(r#"failures="0" errors="0" skipped="1""#));
}

#[test]
fn a_junit_failure_has_content_and_only_characters_that_xml_allows() {
    let sandbox = Sandbox::new();
    let source =
        r#"source = [{ name = "a\uFFFF\uFFFE\u0001", generator = "lcg(m=2^64,a=5,c=1)" }]"#;
    let config = format!("name = \"b\\uFFFF\"\n{source}\n{BATTERY}");
    sandbox.write("c.toml", config).run("run c.toml --junit junit.xml").exits(1);
    let xml = sandbox.read("junit.xml");
    assert!(!xml.contains(['\u{ffff}', '\u{fffe}', '\u{1}']), "{xml}");
    let (failure, _) = xml.split_once("</failure>").expect(&xml);
    assert!(failure.rsplit_once("\">").unwrap().1.starts_with("FAIL; p = "), "{xml}");
}

#[test]
fn json_has_the_comparison() {
    let sandbox = with_baseline();
    let source = |flags: &str| {
        let finished = sandbox.run(&format!("run -b b.toml --json {flags}"));
        serde_json::from_str::<serde_json::Value>(&finished.stdout).unwrap()["sources"][0].take()
    };
    let worse = source("--baseline old -g 'lcg(m=2^64,a=1,c=1)'");
    assert_eq!(
        worse["baseline"],
        serde_json::json!({
            "stream": "changed", "outputs_read": 1000, "new_rows": 0,
            "new_failures": 1, "known_failures": 1
        })
    );
    assert_eq!([0, 1].map(|row| &worse["rows"][row]["baseline_verdict"]), ["FAIL", "PASS"]);
    assert_eq!(source(&format!("--baseline old {WEAK}"))["baseline"]["stream"], "same");
    assert_eq!(source("--baseline old -g sfc64 -g pcg64")["baseline"]["stream"], "not_in_baseline");
    assert!(source(WEAK)["baseline"].is_null());
}

/// A battery that reads `n` outputs.
fn reading(n: u64) -> String {
    format!("[[test]]\nkind='bit-frequency'\nn={n}\n")
}

#[test]
fn streams_of_other_lengths_are_judged_on_what_both_runs_read() {
    let sandbox = Sandbox::new();
    sandbox.write("short.toml", reading(100_001)).write("long.toml", reading(300_000));
    for source in ["-g sfc64", "-g mrg32k3a", "-g pcg32 --view low:5", "-g pcg32 --seeds 1..3"] {
        for (before, now) in [("short", "long"), ("long", "short")] {
            sandbox.run(&format!("run -b {before}.toml {source} -o old")).exits(0);
            let call = format!("run -b {now}.toml --baseline old --expect-same-stream");
            sandbox
                .run(&format!("{call} {source} -o new"))
                .exits(0)
                .prints("that both runs tested");
            sandbox.run(&format!("run -b {now}.toml {source} -o alone")).exits(0);
            let [new, alone] = ["new", "alone"].map(|out| sandbox.json(&format!("{out}/run.json")));
            assert_eq!(new["sources"][0]["fingerprint"], alone["sources"][0]["fingerprint"]);
            assert_eq!(sandbox.read("new/summary.csv"), sandbox.read("alone/summary.csv"));
        }
    }
}

#[test]
fn a_change_counts_up_to_the_last_output_that_the_baseline_read() {
    let sandbox = Sandbox::new();
    sandbox.write("short.toml", reading(100_001)).write("long.toml", reading(300_000));
    let mut generate = sandbox.command("generate sfc64 --format u32le --count 300000");
    let data = generate.output().unwrap().stdout;
    sandbox.write("data", &data).run("run -b short.toml -i data --format u32le -o old").exits(0);
    let call = "-i data --format u32le --baseline old --expect-same-stream";
    for (output, status, text) in [(100_000, 1, "the stream changed"), (100_001, 0, "is the same")]
    {
        let mut changed = data.clone();
        changed[4 * output] ^= 1;
        sandbox
            .write("data", changed)
            .run(&format!("run -b long.toml {call}"))
            .exits(status)
            .prints(text);
    }
    // A source that ends early can be held only against the first outputs that the baseline kept.
    sandbox.write("all.toml", "[[test]]\nkind='bit-frequency'\nn='all'");
    for (outputs, status, text) in [(2000, 0, "is the same"), (50_000, 1, "cannot be shown")] {
        sandbox
            .write("data", &data[..4 * outputs])
            .run(&format!("run -b all.toml {call}"))
            .exits(status)
            .prints(text);
    }
}

#[test]
fn rows_that_the_baseline_lacks_are_counted_and_their_failures_are_new() {
    let sandbox = with_baseline();
    let run = |more: &str| {
        sandbox
            .write("b.toml", format!("{BATTERY}{more}"))
            .run(&format!("run -b b.toml {WEAK} --baseline old"))
    };
    run("[[test]]\nkind='chi2'\nn=5000").exits(0).prints("lacks 1 new row, with no failure");
    run("[[test]]\nkind='runs'\nn=5000\nview=['low:2','high:1']\n[[test]]\nkind='runs'\nn=5000\nview=['every:2','low:1']")
        .exits(1)
        .prints("lacks 2 new rows, with 1 of the new failures");
}
