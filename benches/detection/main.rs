//! Which battery finds which flaw, and how soon: `cargo bench --bench detection -- [COLUMN|KIND]...`.
//!
//! With `outside` first it runs SmokeRand's generators, and otherwise our own list. It prints a Markdown table. The columns are our
//! batteries and the peers whose programs the environment names; see docs/detection.md.

mod columns;
mod list;
mod outside;
#[path = "../support/mod.rs"]
mod support;

use columns::Column;
use list::{GOOD, MEMBERS, Member, Supply};
use support::Bench;

fn main() {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, index] = &arguments[..]
        && flag == "--emit"
        && let Supply::Code(emit) = MEMBERS[index.parse::<usize>().unwrap()].supply
    {
        return emit();
    }
    if arguments.first().is_some_and(|first| first == "outside") {
        return outside::run(&arguments);
    }
    let is_named = |name: &str| arguments.iter().any(|argument| argument == name);
    let columns = columns::chosen(&arguments);
    let all_kinds = !MEMBERS.iter().any(|member| is_named(member.kind));
    columns::print_heading("kind | generator", &columns);
    let (bench, mut caught, mut flawed) = (Bench::new(), vec![0; columns.len()], 0);
    for (index, member) in
        MEMBERS.iter().enumerate().filter(|(_, member)| all_kinds || is_named(member.kind))
    {
        let is_flawed = member.kind != GOOD;
        flawed += usize::from(is_flawed);
        let cell = |(column, caught): (&Column, &mut usize)| {
            let command = format!("{} | {}", supply(index, member), (column.of_pipe)(member.bits));
            let (cell, has_failed) = column.measure(&bench, &command);
            *caught += usize::from(has_failed && is_flawed);
            cell
        };
        let cells: Vec<String> = columns.iter().zip(&mut caught).map(cell).collect();
        println!("| {} | {} | {} |", member.kind, member.name, cells.join(" | "));
    }
    columns::print_totals(flawed, &caught);
}

fn supply(index: usize, member: &Member) -> String {
    match member.supply {
        Supply::Spec(spec) => format!("rngauge generate '{spec}' --format u{}le", member.bits),
        Supply::Code(_) => format!("{:?} --emit {index}", std::env::current_exe().unwrap()),
    }
}
