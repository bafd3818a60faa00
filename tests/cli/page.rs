//! report.html, `rngauge report`, and the tables and plots for a write-up.

use crate::support::{Sandbox, number, project_path};
use std::process::Command;

const BATTERY: &str = "test = [{ kind = 'lattice', dimensions = 4 }, { kind = 'spectral' }, \
                       { kind = 'chi2', n = 100, r = 50 }]\n";
const EXTRAS: &str = "--tables md,latex,csv --plots";

/// A sandbox with the report of RANDU and a good generator in `out`.
fn compared(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("b.toml", BATTERY);
    sandbox.run(&format!("run -b b.toml -g randu -g chacha20 -o out {flags}")).exits(1);
    sandbox
}

/// The text of each `<tag>` element, which must hold no other.
fn texts(page: &str, tag: &str) -> Vec<String> {
    let (open, close) = (format!("<{tag}>"), format!("</{tag}>"));
    let inner = page.split(&open).skip(1).map(|rest| rest.split(&close).next().unwrap());
    inner.map(|text| quick_xml::escape::unescape(text).unwrap().into()).collect()
}

#[test]
fn two_saved_files_give_the_same_page_tables_and_plots() {
    let sandbox = compared(EXTRAS);
    for name in ["run.json", "summary.csv"] {
        sandbox.write(&format!("copy/{name}"), sandbox.read(&format!("out/{name}")));
    }
    sandbox.run(&format!("report copy {EXTRAS}")).exits(0).prints("19 plots in copy/plots");
    let plots = sandbox.list("out/plots").into_iter().map(|name| format!("plots/{name}"));
    let others = ["report.html", "comparison.md", "comparison.tex", "comparison.csv"];
    for name in plots.chain(others.map(String::from)) {
        let [first, again] =
            ["out", "copy"].map(|folder| sandbox.read(&format!("{folder}/{name}")));
        assert!(first == again, "{name}");
    }
    assert!(sandbox.read("out/plots/01-randu-triples.svg").contains("15 planes"));
    assert!(!sandbox.read("out/plots/02-chacha20-triples.svg").contains("planes"));
}

#[test]
fn the_table_ranks_the_sources_and_keeps_the_levels_apart() {
    let table = compared("--tables csv").csv("out/comparison.csv");
    let column = |name: &str| table.iter().map(|line| line[name].as_str()).collect::<Vec<_>>();
    assert_eq!((column("rank"), column("source")), (vec!["1", "2"], vec!["chacha20", "randu"]));
    assert!(number(&table[1], "first:lattice") < 1e-100);
    assert!(number(&table[0], "second:chi2") > 1e-3);
    assert_eq!(table[0]["first:spectral"], "");
}

#[cfg(unix)]
#[test]
fn the_printed_command_names_the_same_source_and_battery() {
    let sandbox = Sandbox::new();
    let source = "[[source]]\ngenerator = 'lcg(m=2^31,a=65539)'\nseed = 7\nview = 'high:30'\n";
    sandbox.write("my configs/c.toml", format!("{BATTERY}{source}"));
    sandbox.run("run 'my configs/c.toml' --mode reference -o out").exits(1);
    let commands = texts(&sandbox.read("out/report.html"), "code");
    let command = commands
        .iter()
        .find_map(|command| Some(command).filter(|command| command.ends_with(" --only lattice")))
        .unwrap();
    sandbox.shell(&format!("{command} -o again")).exits(1);
    let mut expected = sandbox.csv("out/summary.csv");
    expected.retain(|row| row["test"] == "lattice");
    assert_eq!(sandbox.csv("again/summary.csv"), expected);
}

#[test]
fn names_stay_text() {
    let sandbox = Sandbox::new();
    let source = |name| format!("[[source]]\nname = \"{name}\"\ngenerator = 'randu'\n");
    let sources = ["../<u>&\\u0001|żółć", "=a", "'=a"].map(source).concat();
    sandbox.write("c.toml", format!("name = '<i>'\n{BATTERY}{sources}"));
    sandbox.run(&format!("run c.toml -o out {EXTRAS}")).exits(1);
    let page = sandbox.read("out/report.html");
    assert!(page.contains("&lt;u&gt;&amp;") && !page.contains("<u>") && !page.contains("<i>"));
    let title = &texts(&sandbox.read("out/plots/01-u-pairs.svg"), "title")[0];
    assert_eq!(title, "../<u>&\\u{1}|żółć: Successive pairs");
    assert!(sandbox.read("out/comparison.md").contains(r"../\<u\>\&\\u{1}\|żółć"));
    assert_eq!(sandbox.csv("out/comparison.csv")[1]["source"], "'=a");
}

#[test]
fn any_range_and_any_length_has_a_page() {
    let sandbox = Sandbox::new();
    sandbox
        .write("b.toml", "test = [{ kind = 'chi2', n = 2, bins = 2 }, { kind = 'ks', n = 1e6 }]");
    for (outputs, range) in [("1", "2"), ("1 0", "2"), ("12 12 12 12", "13"), ("0 5 9", "2^64")] {
        sandbox.write("few.txt", outputs.replace(' ', "\n"));
        let call = format!("run -b b.toml -i few.txt --format dec --range {range} -o out {EXTRAS}");
        sandbox.run(&call).prints("Report: out");
        let page = sandbox.read("out/report.html");
        assert!(page.contains("SKIPPED") && !page.contains("NaN"), "{outputs}");
    }
}

#[test]
fn the_page_is_small_and_says_what_it_leaves_out() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("run '{}' -o out", project_path("configs/coursework.toml"))).exits(1);
    assert!(sandbox.read("out/report.html").len() < 2_000_000);

    sandbox.write("b.toml", "test = [{ kind = 'chi2', n = 5000 }]");
    sandbox
        .run(&format!("run -b b.toml {} -g 'lcg(m=16,a=1,c=4)' -o out", "-g pcg64 ".repeat(150)))
        .exits(1);
    let page = sandbox.read("out/report.html");
    assert!(page.contains("lists the 100 sources") && page.contains("id=\"source-151\""));
    assert_eq!(page.matches("Successive triples</h4>").count(), 32);
}

#[test]
fn a_new_report_removes_old_tables_and_plots_unless_they_were_edited() {
    let sandbox = compared(EXTRAS);
    sandbox.write("out/comparison.tex", "mine").run("run -b b.toml -g pcg64 -o out").exits(0);
    assert_eq!(
        sandbox.list("out"),
        ["blocks.csv", "comparison.tex", "report.html", "run.json", "summary.csv"]
    );
    sandbox.write("other/report.html", "mine");
    sandbox.run("run -b b.toml -g pcg64 -o other").refuses("not part of");
}

#[test]
fn a_missing_or_damaged_report_is_refused() {
    let sandbox = compared("");
    sandbox.run("report nowhere").refuses("run.json");
    sandbox.run("report out --tables pdf").refuses("pdf");
    let record = sandbox.read("out/run.json");
    sandbox.write("out/run.json", record.replace("\"outputs\": 3000", "\"outputs\": 9000"));
    sandbox.run("report out").refuses("a sample is damaged");
    let summary = sandbox.read("out/summary.csv");
    sandbox.write("out/run.json", record);
    sandbox.write("out/summary.csv", summary.trim_end().rsplit_once('\n').unwrap().0);
    sandbox.run("report out").refuses("lacks rows");
}

#[test]
#[ignore = "needs Chromium: `chromium` on the PATH, or its path in CHROMIUM"]
fn a_browser_loads_the_page_without_errors_and_turns_the_cube() {
    let sandbox = compared("");
    let probe = format!("<script>{}</script></body>", include_str!("page_probe.js"));
    sandbox.write("probed.html", sandbox.read("out/report.html").replace("</body>", &probe));
    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
         --disable-component-update --disable-sync --enable-logging=stderr --dump-dom"
            .split(' '),
    );
    // Chromium's sandbox refuses to start as root.
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&std::fs::metadata(sandbox.path(".")).unwrap()) == 0 {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    let output = browser.arg(sandbox.path("probed.html")).output().expect("Chromium starts");
    let log = String::from_utf8_lossy(&output.stderr);
    // The probe's own line shows that the console is heard.
    let console: Vec<_> = log.lines().filter(|line| line.contains(":CONSOLE")).collect();
    assert_eq!(console.len(), 1, "{log}");
    assert!(
        console[0].contains("keys true, mouse true, touch true, rests true, home true"),
        "{log}"
    );
}

#[test]
fn a_suspect_source_is_sent_to_fresh_data_and_not_to_another_seed() {
    let sandbox = Sandbox::new();
    // 68 ones in 100 bits have p = 0.0004.
    sandbox.write("data", "1".repeat(68) + &"0".repeat(32));
    sandbox.write("b.toml", "[[test]]\nkind = 'monobit'\nn = 100");
    sandbox.run("run -b b.toml -i data --format bits -o out").exits(0).prints("SUSPECT");
    let page = sandbox.read("out/report.html");
    assert!(page.contains("--retest") && !page.contains("another seed"));
}
