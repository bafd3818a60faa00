//! Computes the parts of a campaign.

use super::description::Campaign;
use super::division::{self, Assignment};
use super::join::join;
use super::part::Part;
use super::store::Store;
use crate::battery::{Battery, Plan};
use crate::engine::{self, Threads};
use crate::error::{Error, Result};
use crate::report::{Rerun, RunReport};
use crate::run::observer::{Event, Observer};
use crate::source::Source;
use std::time::Instant;

pub struct Worker<'a> {
    campaign: &'a Campaign,
    battery: &'a Battery,
    recipes: &'a [Source<'static>],
    threads: &'a Threads,
    plans: Vec<Plan<'a>>,
    /// The bytes that have been read, and all that are to be.
    done: u64,
    total: u64,
}

impl<'a> Worker<'a> {
    pub fn new(
        campaign: &'a Campaign,
        battery: &'a Battery,
        recipes: &'a [Source<'static>],
        threads: &'a Threads,
    ) -> Result<Self> {
        let plans = campaign.plans(battery)?;
        Ok(Self { campaign, battery, recipes, threads, plans, done: 0, total: 0 })
    }

    /// Computes the parts of the store's shard that it lacks. Returns how many parts there are,
    /// and how many were there already.
    pub fn fill(mut self, store: &Store, observer: &mut Observer) -> Result<(usize, usize)> {
        let all = self.assignments();
        let own = all.iter().enumerate().filter(|(_, task)| task.shard == store.shard());
        let (kept, missing): (Vec<_>, Vec<_>) =
            own.partition(|(number, _)| store.read(*number).is_ok());
        self.total = missing.iter().map(|(_, task)| self.bytes(task)).fold(0, u64::saturating_add);
        for &(number, task) in &missing {
            store.write(number, &self.compute(task, observer)?)?;
        }
        Ok((kept.len() + missing.len(), kept.len()))
    }

    /// Computes each part as the report needs it, and saves none.
    pub fn join_unsaved(mut self, rerun: Rerun, observer: &mut Observer) -> Result<RunReport> {
        self.total =
            self.assignments().iter().map(|task| self.bytes(task)).fold(0, u64::saturating_add);
        let Self { campaign, battery, threads, .. } = self;
        join(campaign, battery, rerun, threads, &mut |_, task| self.compute(task, observer))
    }

    fn assignments(&self) -> Vec<Assignment> {
        division::assign(&self.plans, self.campaign.seed_count(), self.campaign.shards)
    }

    fn bytes(&self, task: &Assignment) -> u64 {
        let plan = &self.plans[task.source];
        plan.bytes(task.share.as_ref().map_or(plan.outputs(), |share| share.read.end))
    }

    fn compute(&mut self, task: &Assignment, observer: &mut Observer) -> Result<Part> {
        let summary = &self.campaign.sources[task.source];
        let source = summary.name.as_str();
        observer.notify(Event::Started { source })?;
        let plan = match &task.share {
            Some(share) => &Plan::new(self.battery, &summary.info()?)?.restricted_to(share),
            None => &self.plans[task.source],
        };
        let started = Instant::now();
        let seed = self.campaign.seeds.map(|seeds| seeds.nth(task.seed));
        let mut stream = self.recipes[task.source].again(seed)?.open()?.stream;
        let (done, total) = (self.done, Some(self.total));
        let progress = &mut |bytes| {
            observer.notify(Event::Progress { source, bytes: done.saturating_add(bytes), total })
        };
        let mut measured =
            engine::measure(plan, &mut *stream, self.threads, progress, &|_, _| false)
                .map_err(|error| error.in_source(source))?;
        if measured.outputs_read < plan.outputs() {
            let problem = "it has become shorter during the run; start again";
            return Err(Error::bad_source(problem).in_source(source));
        }
        if task.seed > 0 {
            // Enough to see a constant stream; the figures come from the first seed.
            measured.sample.truncate(256);
        }
        self.done = done.saturating_add(self.bytes(task));
        Ok(Part { measured, reading: stream.reading(), time: started.elapsed() })
    }
}
