//! The report folder.

use crate::support::{Sandbox, interrupt, number};

const SMALL: &str = "[[test]]\nkind = 'monobit'\nn = 100\nr = 3\nsecond_level = ['ks']\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("small.toml", SMALL);
    sandbox
}

#[test]
fn the_files_have_the_promised_columns() {
    let sandbox = sandbox();
    sandbox.run("run -b small.toml -g mt19937").exits(0).prints("Report: reports/small-001");
    sandbox.run("run -b small.toml -g mt19937").prints("Report: reports/small-002");
    let summary = sandbox.read("reports/small-001/summary.csv");
    assert!(summary.starts_with(
        "source,test,params,statistic,level,n,r,value,p_value,log10_p,verdict,note\n\
         mt19937,monobit,n=100 r=3,,ks,100,3,"
    ));
    let blocks = sandbox.read("reports/small-001/blocks.csv");
    assert!(blocks.starts_with(
        "source,test,params,statistic,block,value,p_value,log10_p\nmt19937,monobit,n=100 r=3,,0,"
    ));
    assert_eq!(blocks.lines().count(), 4);
    let record = sandbox.json("reports/small-001/run.json");
    assert_eq!(record["format_version"], 1);
    assert_eq!(record["sources"][0]["bytes_read"], 1200);
}

#[test]
fn a_p_value_too_small_for_a_float_keeps_its_size() {
    let sandbox = Sandbox::new();
    // The outputs alternate between 0 and 1, so 100,000 bits have as many runs.
    sandbox.write("b.toml", "[[test]]\nkind = 'runs'\nn = 1e5");
    sandbox.run("run -b b.toml -g 'lcg(m=2,a=1,c=1)' -o out").exits(1);
    let row = &sandbox.csv("out/summary.csv")[0];
    assert!(row["p_value"].contains("e-3010"), "{row:?}");
    assert!((number(row, "log10_p") + 30_100.0).abs() < 2.0);
}

#[test]
fn a_name_that_looks_like_a_formula_stays_text() {
    let sandbox = Sandbox::new();
    let source = |name| format!("[[source]]\nname = '{name}'\ngenerator = 'mt19937'\n");
    let sources: String = ["=1+1", "+a", "-a", "@a"].map(source).concat();
    sandbox.write("c.toml", format!("{SMALL}{sources}")).run("run c.toml -o out").exits(0);
    for file in ["out/summary.csv", "out/blocks.csv"] {
        assert!(sandbox.csv(file).iter().all(|row| row["source"].starts_with('\'')));
    }
}

#[test]
fn an_earlier_report_is_replaced_and_other_files_are_kept() {
    let sandbox = sandbox();
    sandbox.write("out/notes.txt", "mine").run("run -b small.toml -g mt19937 -o out").exits(0);
    sandbox.run("run -b small.toml -g chacha20 -o out").exits(0);
    assert_eq!(sandbox.csv("out/summary.csv")[0]["source"], "chacha20");
    assert_eq!(sandbox.read("out/notes.txt"), "mine");

    sandbox
        .write("other/summary.csv", "mine")
        .run("run -b small.toml -g mt19937 -o other")
        .refuses("not part of");
    assert_eq!(sandbox.read("other/summary.csv"), "mine");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_no_report() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "[[test]]\nkind = 'monobit'\nn = 10\nr = 10000");
    let script = "trap '' XFSZ; ulimit -f 16; rngauge run -b b.toml -g mt19937 -o out";
    sandbox.shell(script).refuses("cannot write the report").prints("PASS");
    assert_eq!(sandbox.list("."), ["b.toml"]);
}

#[test]
fn ctrl_c_leaves_no_report() {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", "[[test]]\nkind = 'monobit'\nn = 1e15");
    let mut child = sandbox.command("run -b b.toml -g mt19937 -o out").spawn().unwrap();
    std::thread::sleep(std::time::Duration::from_millis(300));
    interrupt(&child);
    assert!(!child.wait().unwrap().success());
    assert_eq!(sandbox.list("."), ["b.toml"]);
}

#[test]
fn an_extra_file_never_replaces_an_input_or_the_report() {
    let sandbox = sandbox();
    sandbox.write("data", [0x96; 400]);
    for path in ["./data", "small.toml", "out", "out/run.json"] {
        let call = format!("run -b small.toml -i data -o out --junit {path}");
        sandbox.run(&call).refuses("--junit would overwrite");
    }
    sandbox.run("run -b small.toml -g mt19937 -o out/. --junit out/junit.xml").exits(0);
    assert!(sandbox.list("out").contains(&"junit.xml".into()));
}
