//! Long runs, cut into parts that are saved as they finish: for seeds, shards and resuming.
//!
//! A part is one source and seed, or a share of one. It holds raw scores, and verdicts are given
//! only when all parts are joined, so the result does not depend on who computed which.

mod division;
mod join;
mod part;
mod store;
mod values;

pub use join::merge;
pub use store::Store;
pub use values::{Seeds, Shard};

use crate::battery::{Battery, Plan, SourceInfo};
use crate::engine::{self, Hooks};
use crate::error::{Error, Result};
use crate::source::generators::DEFAULT_SEED;
use crate::source::{Opened, Origin, Source};
use crate::stream::Range;
use division::Assignment;
use part::Part;
use serde::{Deserialize, Serialize};
use std::time::Instant;

/// All that decides the results. Parts of different campaigns never mix.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Campaign {
    version: String,
    /// As TOML, with every default filled in.
    battery: String,
    sources: Vec<Subject>,
    seeds: Option<Seeds>,
    shards: u32,
}

/// A source, as far as planning and reporting need it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Subject {
    name: String,
    origin: Origin,
    largest_output: u64,
    len: Option<u64>,
    is_congruential: bool,
    /// A hash of a file's bytes.
    content: Option<u64>,
}

impl Campaign {
    /// `sources` are the recipes of which `opened` were made.
    pub fn new(
        battery: &Battery,
        sources: &[Source],
        opened: &[Opened],
        seeds: Option<Seeds>,
        shards: u32,
    ) -> Result<Self> {
        let subject = |(source, opened): (&Source, &Opened)| {
            let info = SourceInfo::of(opened);
            Ok(Subject {
                name: opened.name.clone(),
                origin: opened.origin.clone(),
                largest_output: info.range.max(),
                len: info.len,
                is_congruential: info.recurrence.is_some(),
                content: source.supply.file().map(store::hash_of_file).transpose()?,
            })
        };
        Ok(Self {
            version: env!("CARGO_PKG_VERSION").into(),
            battery: toml::to_string(battery).map_err(Error::invalid)?,
            sources: sources.iter().zip(opened).map(subject).collect::<Result<_>>()?,
            seeds,
            shards,
        })
    }

    fn plans<'b>(&self, battery: &'b Battery) -> Result<Vec<Plan<'b>>> {
        self.sources.iter().map(|subject| Plan::new(battery, &subject.info()?)).collect()
    }

    fn seed_count(&self) -> usize {
        self.seeds.map_or(1, Seeds::count)
    }

    /// Computes the parts of the store's shard that it lacks. `progress` hears the bytes read and
    /// those to read. Returns how many parts there are, and how many were there already.
    pub fn work(
        &self,
        sources: &[Source],
        store: &Store,
        progress: &mut dyn FnMut(u64, u64),
    ) -> Result<(usize, usize)> {
        let battery = Battery::from_toml(&self.battery)?;
        let plans = self.plans(&battery)?;
        let all = division::assign(&plans, self.seed_count(), self.shards);
        let own: Vec<_> =
            all.iter().enumerate().filter(|(_, task)| task.shard == store.shard()).collect();
        let missing: Vec<_> =
            own.iter().filter(|(number, _)| store.read(*number).is_err()).collect();
        let size = |task: &Assignment| {
            plans[task.source].bytes(
                task.share.as_ref().map_or(plans[task.source].outputs(), |share| share.read.end),
            )
        };
        let (total, mut done) =
            (missing.iter().map(|(_, task)| size(task)).fold(0, u64::saturating_add), 0);
        for &&(number, task) in &missing {
            let whole = &plans[task.source];
            let share = match &task.share {
                Some(share) => Some(
                    Plan::new(&battery, &self.sources[task.source].info()?)?.restricted_to(share),
                ),
                None => None,
            };
            let started = Instant::now();
            let seed = self.seeds.map(|seeds| seeds.nth(task.seed));
            let mut source = sources[task.source].again(seed)?.open()?;
            let mut report_progress = |outputs| {
                progress(done + whole.bytes(outputs), total);
                Ok(())
            };
            let plan = share.as_ref().unwrap_or(whole);
            let hooks = Hooks { progress: &mut report_progress, ends_run: &|_, _| false };
            let mut measured = engine::measure(plan, &mut *source.stream, hooks)
                .map_err(|error| error.in_source(&source.name))?;
            if measured.outputs_read < plan.outputs() {
                return Err(Error::invalid("it has become shorter during the run; start again")
                    .in_source(&source.name));
            }
            if task.seed > 0 {
                measured.sample.clear();
            }
            store.write(
                number,
                &Part { measured, reading: source.stream.reading(), time: started.elapsed() },
            )?;
            done += size(task);
        }
        Ok((own.len(), own.len() - missing.len()))
    }

    /// What tells this campaign from `other`, in words.
    fn difference(&self, other: &Self) -> Option<&'static str> {
        let contents = |campaign: &Self| {
            campaign
                .sources
                .iter()
                .map(|subject| (subject.content, subject.len))
                .collect::<Vec<_>>()
        };
        let origins = |campaign: &Self| {
            campaign.sources.iter().map(|subject| subject.origin.clone()).collect::<Vec<_>>()
        };
        [
            (self.version != other.version, "another version of rngauge"),
            (self.battery != other.battery, "another battery or config"),
            (self.seeds != other.seeds, "other seeds"),
            (
                origins(self) == origins(other) && contents(self) != contents(other),
                "an input with other content",
            ),
            (self.sources != other.sources, "other sources"),
            (self.shards != other.shards, "another number of shards"),
        ]
        .into_iter()
        .find_map(|(differs, what)| differs.then_some(what))
    }
}

impl Subject {
    fn info(&self) -> Result<SourceInfo> {
        let range = Range::new(u128::from(self.largest_output) + 1)
            .ok_or_else(|| Error::invalid("a source has no range"))?;
        let seed =
            self.origin.get("seed").and_then(|seed| seed.parse().ok()).unwrap_or(DEFAULT_SEED);
        let recurrence = match self.origin.get("generator").filter(|_| self.is_congruential) {
            Some(spec) => Source::from_spec(spec, seed).open()?.stream.recurrence(),
            None => None,
        };
        Ok(SourceInfo { range, len: self.len, recurrence })
    }
}
