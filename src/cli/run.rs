//! `rngauge run`.

use super::progress::Progress;
use super::{Status, interrupt, print, values};
use crate::battery::{Battery, Config, Plan, SourceEntry};
use crate::catalog::Mode;
use crate::engine::memory;
use crate::error::{Error, Result};
use crate::report::folder::Destination;
use crate::report::terminal::{self, Style};
use crate::report::text::{paragraph, printable};
use crate::report::{Report, Run};
use crate::source::Source;
use crate::source::generators::DEFAULT_SEED;
use crate::verdict::Verdict;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Arguments {
    /// A TOML file that names sources and a battery; flags override it
    #[arg(value_name = "CONFIG.toml")]
    config: Option<PathBuf>,
    /// A built-in battery or a TOML file
    #[arg(short, long, value_name = "NAME|FILE")]
    battery: Option<PathBuf>,
    /// A generator to test, such as mt19937 or "lcg(m=2^31-1,a=48271)"; may be repeated
    #[arg(short, long, value_name = "SPEC")]
    generator: Vec<String>,
    /// The seed of every generator [default: 1]
    #[arg(long, value_name = "N", value_parser = values::parse::<u128>)]
    seed: Option<u128>,
    /// True null distributions, or the textbook's
    #[arg(long, value_name = "exact|reference", value_parser = values::parse::<Mode>)]
    mode: Option<Mode>,
    /// How often a good source may FAIL [default: the battery's, else 1e-6]
    #[arg(long, value_name = "A", value_parser = values::parse::<f64>)]
    alpha: Option<f64>,
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = values::threads)]
    threads: Option<usize>,
    /// The report's folder [default: a new one under reports/]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// List every row
    #[arg(short, long)]
    verbose: bool,
}

pub fn execute(arguments: &Arguments) -> Result<Status> {
    interrupt::install();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.unwrap_or(0)).build();
    let pool = pool.map_err(|error| Error::invalid(format!("{error}; lower --threads")))?;
    pool.install(|| run(arguments))
}

fn run(arguments: &Arguments) -> Result<Status> {
    let started = Instant::now();
    let config = arguments.config.as_deref().map(Config::load).transpose()?.unwrap_or_default();
    let sources = open_sources(arguments, config.sources)?;
    let battery = choose_battery(arguments, config.battery)?;
    let plan = |source: &Source| {
        let plan = Plan::new(&battery, source.stream.range(), source.stream.remaining())?;
        memory::check(&plan).map(|()| plan)
    };
    let plans = sources.iter().map(plan).collect::<Result<Vec<_>>>()?;
    let destination =
        interrupt::uninterrupted(|| Destination::new(arguments.out.as_deref(), &battery.name))?;

    let reports = measure_all(plans, sources)?;
    let run =
        Run { battery, reports, threads: rayon::current_num_threads(), time: started.elapsed() };
    let written = interrupt::uninterrupted(|| destination.write(&run));
    // The verdicts are shown even when the disk is full.
    print(&terminal::render(&run, style(arguments.verbose)))?;
    print(&format!("Report: {}\n", printable(&written?.display().to_string())))?;
    conclude(&run.reports)
}

fn choose_battery(arguments: &Arguments, from_config: Option<Battery>) -> Result<Battery> {
    let battery = arguments.battery.as_ref().map(Battery::load).transpose()?.or(from_config);
    let battery = battery.ok_or_else(|| {
        Error::invalid("no battery; give --battery NAME (see `rngauge list batteries`) or a config")
    })?;
    let (mode, alpha) =
        (arguments.mode.unwrap_or(battery.mode), arguments.alpha.unwrap_or(battery.alpha));
    battery.with_mode(mode).with_alpha(alpha)
}

fn open_sources(
    arguments: &Arguments,
    from_config: Vec<SourceEntry>,
) -> Result<Vec<Source<'static>>> {
    let entry = |spec: &String| SourceEntry {
        name: spec.clone(),
        generator: spec.clone(),
        seed: None,
        place: None,
    };
    let entries = match &arguments.generator[..] {
        [] => from_config,
        specs => specs.iter().map(entry).collect(),
    };
    if entries.is_empty() {
        return Err(Error::invalid(
            "no source; give --generator SPEC (see `rngauge list generators`) or a config with a [[source]]",
        ));
    }
    let mut sources: Vec<Source> = Vec::new();
    for entry in entries {
        let seed = arguments.seed.or(entry.seed).unwrap_or(DEFAULT_SEED);
        let source = Source::generator(&entry.generator, seed);
        let source = source.map_err(|error| entry.place.iter().fold(error, Error::at))?;
        let numbered = (2..).map(|number| format!("{} #{number}", entry.name));
        let mut names = std::iter::once(entry.name.clone()).chain(numbered);
        let unused = names.find(|name| sources.iter().all(|source| source.name != *name));
        sources.push(source.named(unused.unwrap_or_default()));
    }
    Ok(sources)
}

fn measure_all(plans: Vec<Plan>, sources: Vec<Source>) -> Result<Vec<Report>> {
    let total = plans.iter().map(|plan| plan.bytes(plan.outputs())).fold(0, u64::saturating_add);
    let mut progress = Progress::new(total);
    let measure = |(plan, source): (Plan, Source)| {
        progress.begin_source(&source.name);
        Report::measure(&plan, source, &mut |outputs| progress.reach(plan.bytes(outputs)))
    };
    plans.into_iter().zip(sources).map(measure).collect()
}

fn style(verbose: bool) -> Style {
    let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    Style { colour: !no_colour && std::io::stdout().is_terminal(), verbose }
}

/// Says why the status is not 0.
fn conclude(reports: &[Report]) -> Result<Status> {
    let count = |verdict| reports.iter().filter(|report| report.verdict() == verdict).count();
    let which = |count| match reports.len() {
        1 => "The source".to_owned(),
        all => format!("{count} of {all} sources"),
    };
    let (status, text) = match (count(Verdict::Fail), count(Verdict::Skipped)) {
        (0, 0) => return Ok(Status::Success),
        (0, untested) => (
            Status::Untested,
            format!("{} could not be tested, so the exit status is 3.", which(untested)),
        ),
        (failed, _) => (
            Status::Failed,
            format!(
                "{} failed. Exit status 1 reports that finding; it is not an error.",
                which(failed)
            ),
        ),
    };
    print(&paragraph("", &text)).map(|()| status)
}
