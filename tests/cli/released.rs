//! Files saved with a release open whole in every later one. Those under tests/data/format-1
//! are never regenerated: a new format gets a folder and a migration of its own.

use crate::support::{Sandbox, project_path};

fn saved_in_format_1() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in ["battery.toml", "config.toml", "dice.txt", "report/run.json", "report/summary.csv"]
    {
        let path = project_path(&format!("tests/data/format-1/{file}"));
        sandbox.write(file, std::fs::read(path).unwrap());
    }
    sandbox
}

#[test]
fn a_saved_report_gives_its_page_and_tables() {
    let sandbox = saved_in_format_1();
    sandbox.run("report report --tables csv --plots").exits(0);
    let ranking = sandbox.csv("report/comparison.csv");
    let verdict = |name| &ranking.iter().find(|row| row["source"] == name).unwrap()["verdict"];
    assert_eq!([verdict("RANDU"), verdict("Dice")], ["FAIL", "PASS"]);
    assert!(sandbox.read("report/report.html").contains("RANDU"));
}

#[test]
fn a_saved_config_gives_the_same_rows_from_the_same_streams() {
    let sandbox = saved_in_format_1();
    sandbox.run("run config.toml --baseline report --expect-same-stream -o out").exits(0);
    let rows = |folder: &str| {
        let columns = ["source", "test", "params", "statistic", "level", "n", "r", "verdict"];
        let rows = sandbox.csv(&format!("{folder}/summary.csv"));
        rows.iter().map(|row| columns.map(|column| row[column].clone())).collect::<Vec<_>>()
    };
    assert_eq!(rows("out"), rows("report"));
}
