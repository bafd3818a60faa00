//! `rngauge entropy`.

use super::run::RunDisplay;
use super::sources::{ReadingFlags, SourceFlags};
use super::values::{self, parse};
use super::{ExitStatus, interrupt, print, thread_pool};
use crate::error::Result;
use crate::export::text::{paragraph, printable};
use crate::{EntropyRun, TextStyle};
use std::path::PathBuf;

pub const AFTER_HELP: &str = "\
Exit status: 0 assessed; 1 below --at-least, or the IID or restart test failed;
2 a wrong call or input.";

#[derive(clap::Args)]
pub struct EntropyArguments {
    /// A TOML file that names sources; flags override it
    #[arg(value_name = "CONFIG.toml")]
    config: Option<PathBuf>,
    /// Test whether the samples are independent and identically distributed; --seed seeds the shuffles
    #[arg(long)]
    iid: bool,
    /// Run the restart test on 1000 samples from each of 1000 restarts, for a claim of H bits [default: the samples' own]
    #[arg(long, value_name = "H", value_parser = parse::<f64>)]
    restart: Option<Option<f64>>,
    /// Run the health tests for a claim of H bits in a sample [default: the samples' own]
    #[arg(long, value_name = "H", value_parser = parse::<f64>, conflicts_with = "restart")]
    claimed: Option<f64>,
    /// Give the entropy after this function, such as "vetted(samples=64,bits=256)"
    #[arg(long, value_name = "SPEC")]
    conditioning: Option<String>,
    /// Exit with status 1 if a sample has less min-entropy than H bits
    #[arg(long, value_name = "H", value_parser = parse::<f64>)]
    at_least: Option<f64>,
    /// The data are packed samples of W bits each, from 1 to 8
    #[arg(long, value_name = "W", value_parser = parse::<u32>)]
    sample_bits: Option<u32>,
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = values::threads)]
    threads: Option<usize>,
    /// The folder for entropy.csv and the page [default: a new one under reports/]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// List every source's estimates, and every IID and restart test
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten, next_help_heading = "Sources")]
    sources: SourceFlags,
    #[command(flatten, next_help_heading = "Reading data")]
    reading: ReadingFlags,
}

pub fn execute(arguments: &EntropyArguments) -> Result<ExitStatus> {
    thread_pool::start(arguments.threads)?;
    interrupt::install();
    let mut display = RunDisplay::new(false);
    let run =
        arguments.config.as_ref().map_or_else(|| Ok(EntropyRun::new()), EntropyRun::from_config)?;
    let report = (arguments.sources.sources().fold(run, |run, source| run.source(source)))
        .source_options(arguments.sources.options(&arguments.reading)?)
        .sample_bits(arguments.sample_bits)
        .iid(arguments.iid)
        .restart(arguments.restart.is_some())
        .claimed(arguments.restart.flatten().or(arguments.claimed))
        .conditioning(arguments.conditioning.clone())
        .at_least(arguments.at_least)
        .threads(arguments.threads)
        .save_to(arguments.out.clone())
        .observer(|event| display.show(event))
        .execute()?;
    drop(display);
    if arguments.json {
        print(&report.to_json())?;
    } else {
        let mut text = report.to_text(TextStyle::default().verbose(arguments.verbose));
        text.extend(
            report.folder().map(|it| format!("Report: {}\n", printable(&it.display().to_string()))),
        );
        for assessment in report.assessments() {
            let explain =
                |why| paragraph("", &format!("Exit status 1: {} {why}.", assessment.name()));
            text.extend(report.shortcoming(assessment).map(explain));
        }
        print(&text)?;
    }
    Ok(ExitStatus(report.status().exit_code()))
}
