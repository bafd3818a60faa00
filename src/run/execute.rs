//! Carries out a run: checks all that can be checked, tests, compares and saves.

use super::builder::Run;
use super::campaign::{self, Store};
use super::{doubling, parts, rerun};
use crate::battery::Battery;
use crate::error::{Error, Result};
use crate::platform::Instant;
use crate::report::{Report, RunReport};
use crate::source::Source;

impl Run<'_> {
    /// Tests the sources. A source that fails is a verdict in the report, not an error.
    pub fn execute(self) -> Result<RunReport> {
        let started = Instant::now();
        let (mut runner, sources) = self.start(&[])?;
        if let Some(folders) = &runner.options.shards {
            let stores: Vec<_> =
                folders.iter().map(|path| Store::open(path)).collect::<Result<_>>()?;
            let delivery = runner.prepare_delivery()?;
            let report =
                campaign::merge(&stores, runner.options.battery.as_ref(), &runner.threads)?;
            return runner.deliver(report, delivery);
        }
        if let Some(limit) = runner.options.until {
            return doubling::run(&mut runner, sources, limit);
        }
        if runner.options.seeds.is_some() || runner.options.resume {
            return parts::run_whole(&mut runner, sources);
        }
        let needs_length = runner.options.battery.as_ref().is_none_or(Battery::follows_the_data);
        let (battery, sources) = runner.check_sources(sources, needs_length)?;
        let mut plans = runner.plans(&battery, &sources, None)?;
        let delivery = runner.prepare_delivery()?;
        if let Some(baseline) = &delivery.baseline {
            let reads_on = runner.options.criteria.expect_same_stream;
            for (plan, source) in plans.iter_mut().zip(&sources) {
                let length = baseline.length_to_match(&source.name, sources.len(), 1);
                plan.baseline_cells = baseline
                    .cells_to_match(&source.name, sources.len())
                    .filter(|_| !plan.model.is_plain());
                let is_near = |length| {
                    length < plan.outputs()
                        || plan.baseline_cells.is_some() && length == plan.outputs()
                };
                plan.fingerprint_at = length.filter(|&length| is_near(length) || reads_on);
            }
        }
        let reports = runner.measure_all(plans, sources)?;
        let rerun = rerun::of(&runner.options, &battery, runner.has_config_sources);
        let seconds = started.elapsed().as_secs_f64();
        runner.deliver(
            RunReport::new(&battery, rerun, reports, runner.threads.count(), seconds),
            delivery,
        )
    }
}

impl Battery {
    /// Tests `source`, on the threads of the current rayon pool. [`Run`] can do more.
    pub fn run(&self, source: Source) -> Result<Report> {
        let run = Run::new().battery(self.clone()).source(source).execute();
        Ok(run.map_err(Error::into_invalid)?.reports.swap_remove(0))
    }
}
