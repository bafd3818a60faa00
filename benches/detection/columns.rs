//! The batteries that the detection benchmark runs: ours, and the peers' that the environment names.

use crate::support::{Bench, peer};

/// These take minutes, and run only if they are named.
const SLOW: [&str; 5] = ["collisions", "until", "until-size", "default", "PractRand-size"];

type PluginCommand = Box<dyn Fn(&str) -> String>;

pub struct Column {
    name: &'static str,
    /// The command that loads a plug-in, from its path and option, if the program can.
    pub of_plugin: Option<PluginCommand>,
    /// The command that reads words of so many bits from standard input.
    pub of_pipe: Box<dyn Fn(u32) -> String>,
    /// The failing test, from the command's output.
    failure: fn(&str) -> Option<String>,
}

impl Column {
    /// The failing test and the seconds, and whether there was a failure.
    pub fn measure(&self, bench: &Bench, command: &str) -> (String, bool) {
        let usage = bench.shell(&format!("{command} > log"));
        let failure = (self.failure)(&bench.read("log"));
        (format!("{} {:.1}", failure.as_deref().unwrap_or("–"), usage.seconds), failure.is_some())
    }
}

/// The columns among the `arguments`, or else the usual ones.
pub fn chosen(arguments: &[String]) -> Vec<Column> {
    let is_named = |column: &Column| arguments.iter().any(|argument| argument == column.name);
    let mut columns = all();
    let has_choice = columns.iter().any(is_named);
    columns
        .retain(|column| if has_choice { is_named(column) } else { !SLOW.contains(&column.name) });
    columns
}

pub fn print_heading(first_two: &str, columns: &[Column]) {
    let names: Vec<&str> = columns.iter().map(|column| column.name).collect();
    println!("| {first_two} | {} |\n|{}", names.join(" | "), " --- |".repeat(2 + names.len()));
}

pub fn print_totals(all: usize, found: &[usize]) {
    let totals: Vec<String> = found.iter().map(|count| format!("**{count}**")).collect();
    println!("| | **found, of {all}** | {} |", totals.join(" | "));
}

fn all() -> Vec<Column> {
    let run = |name: &str, source: &str| {
        let battery = match name {
            "until" => "--until ${PUBLISHED_SIZE:-1GiB}".into(),
            _ => format!("-b {name} --fail-fast"),
        };
        let run = format!("rngauge run {battery} {source} --threads 2 -o out");
        format!("({run} > /dev/null; test $? -le 1 && cat out/summary.csv)")
    };
    let ours = |name: &'static str| Column {
        name,
        of_plugin: Some(Box::new(move |plugin| run(name, &format!("--plugin {plugin}")))),
        of_pipe: Box::new(move |bits| run(name, &format!("-i - --format u{bits}le"))),
        failure: |summary| {
            assert!(!summary.is_empty(), "rngauge gave no verdict");
            let rows =
                csv::Reader::from_reader(summary.as_bytes()).into_records().map(Result::unwrap);
            rows.filter(|row| &row[10] == "FAIL").map(|row| row[1].to_owned()).next()
        },
    };
    let mut columns = Vec::from(["quick", "standard", "deep", "collisions", "until"].map(ours));
    // Through a pipe it gets the very stream that PractRand gets.
    columns.push(Column {
        name: "until-size",
        of_plugin: None,
        of_pipe: Box::new(|bits| {
            format!("rngauge run --until 256GiB -i - --format u{bits}le --threads 2 --json -o out")
        }),
        failure: |json| {
            let run: serde_json::Value =
                serde_json::from_str(json).expect("rngauge gave no verdict");
            let source = Some(&run["sources"][0]).filter(|source| source["verdict"] == "FAIL")?;
            let width = if source["range"] == "2^64" { 8 } else { 4 };
            Some(format!("2^{} bytes", (width * source["outputs_read"].as_u64().unwrap()).ilog2()))
        },
    });
    columns.extend(peer("SMALLCRUSH").map(|program| Column {
        name: "SmallCrush",
        of_plugin: None,
        of_pipe: Box::new(move |_| format!("{program:?} stdin32")),
        // Its summary prints a p-value beyond 1e-15 as `eps`, and lists others from 0.001.
        failure: |log| {
            let listed =
                log.split("Summary results").nth(1).expect("SmallCrush gave no summary").lines();
            let mut failing = listed.filter(|line| {
                line.trim_start().starts_with(char::is_numeric) && is_decisive(line)
            });
            failing.next().map(|line| line.split_whitespace().nth(1).unwrap().to_owned())
        },
    }));
    for battery in ["express", "brief", "default"] {
        columns.extend(peer("SMOKERAND").map(|program| Column {
            name: battery,
            of_plugin: Some(Box::new({
                let program = program.clone();
                move |plugin| format!("{program:?} {battery} {plugin} --seed=1")
            })),
            of_pipe: Box::new(move |bits| format!("{program:?} {battery} stdin{bits}")),
            failure: |log| {
                log.lines()
                    .find(|line| line.contains(" FAIL"))
                    .map(|line| line.split_whitespace().nth(1).unwrap().to_owned())
            },
        }));
    }
    columns.extend(peer("PRACTRAND").map(|program| Column {
        name: "PractRand",
        of_plugin: None,
        of_pipe: Box::new(move |bits| format!("{program:?} stdin{bits} -tlmin 256MB -tlmax 1GB")),
        failure: |log| {
            let name = log.lines().find(|line| line.contains("FAIL"))?.split_whitespace().next()?;
            Some(name.rsplit(']').next()?.split(['(', ':', '/']).next()?.to_owned())
        },
    }));
    columns.extend(peer("PRACTRAND").map(|program| Column {
        name: "PractRand-size",
        of_plugin: None,
        of_pipe: Box::new(move |bits| {
            format!("{program:?} stdin{bits} -tlmin 1KB -tlmax 256GB -multithreaded")
        }),
        // Each report starts with a line such as `length= 4 gibibytes (2^32 bytes), time= …`.
        failure: |log| {
            let report = log.split("length=").find(|report| report.contains("FAIL"))?;
            Some(report.split(['(', ')']).nth(1)?.to_owned())
        },
    }));
    columns
}

/// Whether a line of TestU01's summary ends in a p-value within 1e-7 of 0 or 1: our own
/// level for FAIL, allowing for its 15 statistics.
fn is_decisive(line: &str) -> bool {
    let last = line.split_whitespace().last().unwrap_or_default();
    last.starts_with("eps") || last.parse::<f64>().is_ok_and(|p| p < 1e-7)
}
