//! Joins the parts of all shards into one run, reading one at a time.

use super::division::{self, Assignment};
use super::{Campaign, Seeds, Store, Subject};
use crate::battery::{Battery, Plan};
use crate::error::{Error, Result};
use crate::report::seeds::AcrossSeeds;
use crate::report::{Report, Run};
use crate::verdict::PearsonCache;
use std::time::Duration;

/// The run of which `stores` are all the shards, in any order.
pub fn merge(stores: &[Store]) -> Result<Run> {
    let by_shard = check(stores)?;
    let (campaign, rerun) = (&by_shard[0].manifest.campaign, &by_shard[0].manifest.rerun);
    let battery = Battery::from_toml(&campaign.battery)?;
    let plans = campaign.plans(&battery)?;
    let assignments = division::assign(&plans, campaign.seed_count(), campaign.shards);
    let numbered: Vec<(usize, &Assignment)> = assignments.iter().enumerate().collect();
    let joiner =
        Joiner { by_shard: &by_shard, cache: PearsonCache::default(), seeds: campaign.seeds };
    let of_sources =
        numbered.chunk_by(|a, b| a.1.source == b.1.source).zip(campaign.sources.iter().zip(&plans));
    let reports: Vec<Report> = of_sources
        .map(|(parts, (subject, plan))| joiner.source(subject, plan, parts))
        .collect::<Result<_>>()?;
    drop(plans);
    let time = Duration::from_secs_f64(reports.iter().map(|report| report.timings.total).sum());
    Ok(Run { battery, reports, threads: rayon::current_num_threads(), time, rerun: rerun.clone() })
}

/// The stores in the order of their shards, if they are all of one campaign and each is there once.
fn check(stores: &[Store]) -> Result<Vec<&Store>> {
    let like = |store: &Store| {
        stores
            .iter()
            .take(9)
            .filter(|other| other.manifest.campaign == store.manifest.campaign)
            .count()
    };
    // The odd one out is named, even when it comes first.
    let usual = stores
        .iter()
        .take(9)
        .rev()
        .max_by_key(|store| like(store))
        .ok_or_else(|| Error::invalid("no shard is given"))?;
    let current =
        Campaign { version: env!("CARGO_PKG_VERSION").into(), ..usual.manifest.campaign.clone() };
    let mut by_shard: Vec<Option<&Store>> = vec![None; current.shards.min(1 << 20) as usize];
    for store in stores {
        let (folder, shard) = (store.folder.display(), store.shard());
        if let Some(what) = current.difference(&store.manifest.campaign) {
            let against = if std::ptr::eq(store, usual) {
                "this".into()
            } else {
                usual.folder.display().to_string()
            };
            return Err(Error::invalid(format!(
                "{folder} was run with {what} than {against}; run it again as the others were"
            )));
        }
        let place = by_shard.get_mut((shard as usize).wrapping_sub(1));
        let place = place.ok_or_else(|| {
            Error::invalid(format!("{folder} is damaged; delete it and run that shard again"))
        })?;
        if let Some(twin) = place.replace(store) {
            let twin = twin.folder.display();
            return Err(Error::invalid(format!(
                "shard {shard}/{} is repeated, in {twin} and in {folder}; give it once",
                current.shards
            )));
        }
    }
    let missing: Vec<String> = (1..)
        .zip(&by_shard)
        .filter(|(_, store)| store.is_none())
        .map(|(shard, _)| format!("{shard}/{}", current.shards))
        .collect();
    if missing.is_empty() {
        return Ok(by_shard.into_iter().flatten().collect());
    }
    let more = if missing.len() > 20 {
        format!(" and {} more", missing.len() - 20)
    } else {
        String::new()
    };
    Err(Error::invalid(format!(
        "missing: shard {}{more}; run each with --shard, and give its folder",
        missing[..missing.len().min(20)].join(", ")
    )))
}

struct Joiner<'a> {
    by_shard: &'a [&'a Store],
    cache: PearsonCache,
    seeds: Option<Seeds>,
}

impl Joiner<'_> {
    fn source(
        &self,
        subject: &Subject,
        plan: &Plan,
        parts: &[(usize, &Assignment)],
    ) -> Result<Report> {
        let mut reports = parts
            .chunk_by(|a, b| a.1.seed == b.1.seed)
            .map(|shares| self.seed(subject, plan, shares));
        let first = reports.next().expect("every source has a part")?;
        let Some(seeds) = self.seeds else { return Ok(first) };
        let mut across = AcrossSeeds::new(first, seeds.first);
        reports.try_for_each(|report| report.map(|report| across.add(report)))?;
        Ok(across.finish(plan, &self.cache))
    }

    fn seed(
        &self,
        subject: &Subject,
        plan: &Plan,
        shares: &[(usize, &Assignment)],
    ) -> Result<Report> {
        let read = |&(number, task): &(usize, &Assignment)| {
            self.by_shard[task.shard as usize - 1].read(number)
        };
        let mut part = read(&shares[0])?;
        shares[1..].iter().try_for_each(|share| read(share).map(|next| part.absorb(next)))?;
        let mut report = Report::judged(
            plan,
            &subject.name,
            &subject.origin,
            part.reading,
            part.measured,
            &self.cache,
        );
        report.timings.total = part.time.as_secs_f64();
        Ok(report)
    }
}
