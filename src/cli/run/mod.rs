//! `rngauge run`.

mod arguments;
mod conclusion;
mod dry_run;
mod rerun;
mod sources;
mod until;

pub use arguments::Arguments;

use super::progress::Progress;
use super::{Status, interrupt, print};
use crate::battery::{Battery, Config, Outline, Plan};
use crate::engine::memory;
use crate::error::{Error, Result};
use crate::report::file::OutputFile;
use crate::report::folder::Destination;
use crate::report::junit::Junit;
use crate::report::saved::Saved;
use crate::report::terminal::{self, Style};
use crate::report::text::{paragraph, printable};
use crate::report::{Report, Run, baseline, nist};
use crate::source::Opened;
use arguments::{ResultFlags, TestingFlags};
use std::io::IsTerminal;
use std::time::Instant;

pub fn execute(arguments: &Arguments) -> Result<Status> {
    interrupt::install();
    super::on_threads(arguments.testing.threads, || run(arguments))
}

fn run(arguments: &Arguments) -> Result<Status> {
    let started = Instant::now();
    let config = arguments.config.as_deref().map(Config::load).transpose()?.unwrap_or_default();
    let named =
        arguments.testing.battery.as_ref().map(Battery::load).transpose()?.or(config.battery);
    let choose = |is_finite| choose_battery(named.clone(), is_finite, &arguments.testing);
    let declared = sources::gather(arguments, config.sources)?;
    if arguments.testing.dry_run {
        return print(&dry_run::describe(declared, choose)?).map(|()| Status::Success);
    }
    if declared.is_empty() {
        return Err(Error::invalid(
            "no source; give --input FILE, --command PROGRAM, --generator SPEC \
             (see `rngauge list generators`) or a config with a [[source]]",
        ));
    }
    let mut opened = declared.into_iter().map(sources::open).collect::<Result<Vec<_>>>()?;
    let until = arguments.testing.until;
    if until.is_none() && named.as_ref().is_none_or(Battery::follows_the_data) {
        opened = opened.into_iter().map(sources::measure).collect::<Result<_>>()?;
    }
    let battery = choose(until.is_some() || opened.iter().any(|source| source.len.is_some()))?;
    let plan = |source: &Opened| {
        let mut plan = Plan::new(&battery, &Outline::of(source))?;
        plan.fail_fast = arguments.testing.fail_fast;
        memory::check(&plan).map(|()| plan)
    };
    let plans = opened.iter().map(plan).collect::<Result<Vec<_>>>()?;
    let outputs = interrupt::uninterrupted(|| Outputs::prepare(&arguments.results, &battery))?;

    let reports = match until {
        Some(limit) => until::run(&battery, opened, limit)?,
        None => measure_all(plans, opened, arguments.testing.retest)?,
    };
    outputs.deliver(&Run {
        rerun: rerun::of(arguments, &battery, named.is_some()),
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
    battery.overridden(flags.mode, flags.alpha)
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

/// Where the results go. All is checked before the run, so that no work is lost at its end.
struct Outputs<'a> {
    flags: &'a ResultFlags,
    baseline: Option<Saved>,
    folder: Destination,
    junit: Option<OutputFile>,
    nist: Option<OutputFile>,
}

impl<'a> Outputs<'a> {
    fn prepare(flags: &'a ResultFlags, battery: &Battery) -> Result<Self> {
        Ok(Self {
            flags,
            baseline: flags.baseline.as_deref().map(Saved::load).transpose()?,
            folder: Destination::new(flags.out.as_deref(), &battery.name, &flags.extras)?,
            nist: flags.nist_report.as_deref().map(OutputFile::new).transpose()?,
            junit: flags.junit.as_deref().map(OutputFile::new).transpose()?,
        })
    }

    fn deliver(&self, run: &Run) -> Result<Status> {
        let flags = self.flags;
        let comparisons =
            self.baseline.as_ref().map(|saved| baseline::compare(run, saved)).unwrap_or_default();
        let junit = Junit {
            comparisons: &comparisons,
            expect_same_stream: flags.expect_same_stream,
            strict: flags.strict,
        };
        let written = interrupt::uninterrupted(|| {
            let folder = self.folder.write(run, &flags.extras)?;
            self.junit.iter().try_for_each(|file| file.write(|out| junit.export(run, out)))?;
            self.nist.iter().try_for_each(|file| file.write(|out| nist::export(run, out)))?;
            Ok::<_, Error>(folder)
        });
        // The verdicts are shown even when the disk is full.
        print(&terminal::render(run, style(flags.verbose)))?;
        if self.nist.is_some() || run.battery.name == "nist" {
            run.reports.iter().try_for_each(|report| print(&nist::explain_stars(report)))?;
        }
        comparisons.iter().try_for_each(|comparison| print(&comparison.render()))?;
        print(&format!("Report: {}\n", printable(&written?.display().to_string())))?;
        let (status, reason) = conclusion::conclude(&run.reports, &comparisons, flags);
        if !reason.is_empty() {
            print(&paragraph("", &reason))?;
        }
        Ok(if status == Status::Success && interrupt::is_requested() {
            Status::Interrupted
        } else {
            status
        })
    }
}

fn style(verbose: bool) -> Style {
    let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    Style { colour: !no_colour && std::io::stdout().is_terminal(), verbose }
}
