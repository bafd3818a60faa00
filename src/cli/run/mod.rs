//! `rngauge run`.

mod arguments;
mod campaign;
mod conclusion;
mod dry_run;
mod outputs;
mod rerun;
mod sources;
mod until;

pub use arguments::{ResultFlags, RunArguments};
pub use outputs::Outputs;

use super::progress::Progress;
use super::{Status, interrupt, print};
use crate::battery::{Battery, Config, Plan, SourceInfo};
use crate::engine::memory;
use crate::error::{Error, Result};
use crate::report::{Report, Run};
use crate::source::Opened;
use arguments::TestingFlags;
use std::path::PathBuf;
use std::time::Instant;

pub fn execute(arguments: &RunArguments) -> Result<Status> {
    interrupt::install();
    super::on_threads(arguments.testing.threads, || run(arguments))
}

fn run(arguments: &RunArguments) -> Result<Status> {
    let started = Instant::now();
    let config = arguments.config.as_deref().map(Config::load).transpose()?.unwrap_or_default();
    let named =
        arguments.testing.battery.as_ref().map(Battery::load).transpose()?.or(config.battery);
    let choose = |is_finite| choose_battery(named.clone(), is_finite, &arguments.testing);
    let mut declared = sources::gather(arguments, config.sources)?;
    let files = declared.iter().filter_map(|(source, _)| source.supply.file());
    let settings = [&arguments.config, &arguments.testing.battery].into_iter().flatten();
    outputs::refuse_to_overwrite(&arguments.results, files.chain(settings.map(PathBuf::as_path)))?;
    if arguments.testing.dry_run {
        return print(&dry_run::describe(declared, choose)?).map(|()| Status::Success);
    }
    if declared.is_empty() {
        return Err(Error::invalid(
            "no source; give --input FILE, --command PROGRAM, --generator SPEC \
             (see `rngauge list generators`) or a config with a [[source]]",
        ));
    }
    let recipes = arguments
        .campaign
        .is_asked()
        .then(|| campaign::recipes(arguments, &mut declared))
        .transpose()?;
    let mut opened = declared.into_iter().map(sources::open).collect::<Result<Vec<_>>>()?;
    let until = arguments.testing.until;
    if recipes.is_some() || until.is_none() && named.as_ref().is_none_or(Battery::follows_the_data)
    {
        opened = opened.into_iter().map(sources::measure).collect::<Result<_>>()?;
    }
    let battery = choose(until.is_some() || opened.iter().any(|source| source.len.is_some()))?;
    let plan = |source: &Opened| {
        let mut plan = Plan::new(&battery, &SourceInfo::of(source))?;
        plan.fail_fast = arguments.testing.fail_fast;
        memory::check(&plan).map(|()| plan)
    };
    let plans = opened.iter().map(plan).collect::<Result<Vec<_>>>()?;
    let rerun = rerun::of(arguments, &battery, named.is_some());
    if let Some(recipes) = recipes {
        return campaign::run(arguments, &battery, &recipes, opened, rerun);
    }
    let outputs = interrupt::uninterrupted(|| Outputs::prepare(&arguments.results, &battery))?;

    let reports = match until {
        Some(limit) => until::run(&battery, opened, limit, arguments.results.json)?,
        None => measure_all(plans, opened, arguments.testing.retest)?,
    };
    outputs.deliver(&Run {
        rerun,
        battery,
        reports,
        threads: rayon::current_num_threads(),
        time: started.elapsed(),
    })
}

fn choose_battery(
    named: Option<Battery>,
    is_finite: bool,
    flags: &TestingFlags,
) -> Result<Battery> {
    let battery =
        named.map_or_else(|| Battery::load(if is_finite { "auto" } else { "quick" }), Ok)?;
    let battery = flags.blocks.into_iter().try_fold(battery, Battery::with_blocks)?;
    battery.only(&flags.only)?.overridden(flags.mode, flags.alpha)
}

fn measure_all(plans: Vec<Plan>, sources: Vec<Opened>, retest: bool) -> Result<Vec<Report>> {
    let total = plans.iter().map(|plan| plan.bytes(plan.outputs())).fold(0, u64::saturating_add);
    let mut progress = Progress::new(total);
    let measure = |(plan, mut source): (Plan, Opened)| {
        progress.begin_source(&source.name);
        let mut report = Report::measure(&plan, &mut source, &mut |outputs| {
            progress.reach(plan.bytes(outputs));
            Ok(())
        })?;
        if retest {
            report.retest(&plan, &mut source, &mut |_| Ok(()))?;
        }
        Ok(report)
    };
    plans.into_iter().zip(sources).map(measure).collect()
}
