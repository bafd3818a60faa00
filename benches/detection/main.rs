//! Which battery finds which flaw, and how soon: `cargo bench --bench detection -- [COLUMN|KIND]...`.
//!
//! Every generator arrives through a pipe. It prints a Markdown table. The columns are our
//! batteries and the peers whose programs the environment names; see docs/detection.md.

mod list;
#[path = "../support/mod.rs"]
mod support;

use list::{GOOD, MEMBERS, Member, Supply};
use support::{Bench, peer};

/// A battery, ours or a peer's.
struct Column {
    name: &'static str,
    /// The command that reads words of so many bits from standard input.
    command: Box<dyn Fn(u32) -> String>,
    /// The failing test, from the command's output.
    failure: fn(&str) -> Option<String>,
}

fn main() {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, index] = &arguments[..]
        && flag == "--emit"
        && let Supply::Code(emit) = MEMBERS[index.parse::<usize>().unwrap()].supply
    {
        return emit();
    }
    let is_named = |name: &str| arguments.iter().any(|argument| argument == name);
    let mut columns = columns();
    if columns.iter().any(|column| is_named(column.name)) {
        columns.retain(|column| is_named(column.name));
    }
    let all_kinds = !MEMBERS.iter().any(|member| is_named(member.kind));
    let names: Vec<&str> = columns.iter().map(|column| column.name).collect();
    println!("| kind | generator | {} |\n|{}", names.join(" | "), " --- |".repeat(2 + names.len()));
    let (bench, mut caught, mut flawed) = (Bench::new(), vec![0; columns.len()], 0);
    for (index, member) in
        MEMBERS.iter().enumerate().filter(|(_, member)| all_kinds || is_named(member.kind))
    {
        let is_flawed = member.kind != GOOD;
        flawed += usize::from(is_flawed);
        let cell = |(column, caught): (&Column, &mut usize)| {
            let usage = bench.shell(&format!(
                "{} | {} > log",
                supply(index, member),
                (column.command)(member.bits)
            ));
            let failure = (column.failure)(&bench.read("log"));
            *caught += usize::from(failure.is_some() && is_flawed);
            format!("{} {:.1}", failure.unwrap_or("–".into()), usage.seconds)
        };
        let cells: Vec<String> = columns.iter().zip(&mut caught).map(cell).collect();
        println!("| {} | {} | {} |", member.kind, member.name, cells.join(" | "));
    }
    let totals: Vec<String> = caught.iter().map(|count| format!("**{count}**")).collect();
    println!("| | **found, of {flawed}** | {} |", totals.join(" | "));
}

fn supply(index: usize, member: &Member) -> String {
    match member.supply {
        Supply::Spec(spec) => format!("rngauge generate '{spec}' --format u{}le", member.bits),
        Supply::Code(_) => format!("{:?} --emit {index}", std::env::current_exe().unwrap()),
    }
}

fn columns() -> Vec<Column> {
    let ours = |name: &'static str| Column {
        name,
        command: Box::new(move |bits| {
            let run = format!(
                "rngauge run -b {name} -i - --format u{bits}le --threads 2 --fail-fast -o out"
            );
            format!("({run} > /dev/null; test $? -le 1 && cat out/summary.csv)")
        }),
        failure: |summary| {
            assert!(!summary.is_empty(), "rngauge gave no verdict");
            let rows =
                csv::Reader::from_reader(summary.as_bytes()).into_records().map(Result::unwrap);
            rows.filter(|row| &row[10] == "FAIL").map(|row| row[1].to_owned()).next()
        },
    };
    let mut columns = Vec::from(["quick", "standard", "deep"].map(ours));
    columns.extend(peer("SMALLCRUSH").map(|program| Column {
        name: "SmallCrush",
        command: Box::new(move |_| format!("{program:?} stdin32")),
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
    for battery in ["express", "brief"] {
        columns.extend(peer("SMOKERAND").map(|program| Column {
            name: battery,
            command: Box::new(move |bits| format!("{program:?} {battery} stdin{bits}")),
            failure: |log| {
                log.lines()
                    .find(|line| line.contains(" FAIL"))
                    .map(|line| line.split_whitespace().nth(1).unwrap().to_owned())
            },
        }));
    }
    columns.extend(peer("PRACTRAND").map(|program| Column {
        name: "PractRand",
        command: Box::new(move |bits| format!("{program:?} stdin{bits} -tlmin 256MB -tlmax 1GB")),
        failure: |log| {
            let name = log.lines().find(|line| line.contains("FAIL"))?.split_whitespace().next()?;
            Some(name.rsplit(']').next()?.split(['(', ':', '/']).next()?.to_owned())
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
