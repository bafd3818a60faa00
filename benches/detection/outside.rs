//! Detection on SmokeRand's generators, which we did not choose.
//!
//! The arguments are columns and generators. `sound` stands for all with no known flaw, and with
//! no generator named all with one are run. `tenth` keeps every tenth of those.

use crate::columns::{self, Column};
use crate::support::{Bench, peer};
use std::path::Path;

#[derive(serde::Deserialize)]
struct Listed {
    generator: String,
    plugin: String,
    param: String,
    bits: u32,
    smokerand: String,
    testu01: String,
    practrand: String,
}

impl Listed {
    fn published(&self) -> String {
        let verdicts = [&*self.smokerand, &self.testu01, &self.practrand];
        Vec::from_iter(verdicts.into_iter().filter(|verdict| !verdict.is_empty())).join(", ")
    }

    /// The command that tests this generator. Ours and SmokeRand load it; the others get a pipe.
    fn command(&self, column: &Column, folder: &Path) -> String {
        let (program, plugins) = (folder.join("bin/smokerand"), folder.join("bin/generators"));
        let param =
            if self.param.is_empty() { String::new() } else { format!("--param={:?}", self.param) };
        let plugin = format!("{:?} {param}", plugins.join(format!("{}.so", self.plugin)));
        let size = self.practrand.replace(' ', "");
        match column.of_plugin {
            Some(ref command) => format!("PUBLISHED_SIZE={size}; {}", command(&plugin)),
            None => {
                format!("{program:?} stdout {plugin} --seed=1 | {}", (column.of_pipe)(self.bits))
            }
        }
    }
}

pub fn run(arguments: &[String]) {
    let Some(folder) = peer("SMOKERAND_FOLDER") else { return };
    let is_named = |name: &str| arguments.iter().any(|argument| argument == name);
    let table = include_bytes!("outside.csv").as_slice();
    let reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(table);
    let mut list: Vec<Listed> = reader.into_deserialize().map(Result::unwrap).collect();
    if list.iter().any(|listed| is_named(&listed.generator)) {
        list.retain(|listed| is_named(&listed.generator));
    } else {
        list.retain(|listed| listed.published().is_empty() == is_named("sound"));
    }
    if is_named("tenth") {
        list = list.into_iter().step_by(10).collect();
    }
    let (bench, columns) = (Bench::new(), columns::chosen(arguments));
    let mut found = vec![0; columns.len()];
    columns::print_heading("generator | published", &columns);
    for listed in &list {
        let cell = |(column, found): (&Column, &mut usize)| {
            let (cell, has_failed) = column.measure(&bench, &listed.command(column, &folder));
            *found += usize::from(has_failed);
            cell
        };
        let cells: Vec<String> = columns.iter().zip(&mut found).map(cell).collect();
        println!("| {} | {} | {} |", listed.generator, listed.published(), cells.join(" | "));
    }
    columns::print_totals(list.len(), &found);
}
