//! `--seeds`, `--shard` and `--resume`: a run that saves its parts as it goes.

use super::arguments::RunArguments;
use super::outputs::Outputs;
use super::sources::Declared;
use crate::battery::Battery;
use crate::campaign::{self, Campaign, Shard, Store};
use crate::cli::progress::Progress;
use crate::cli::{Status, interrupt, print, tell};
use crate::error::Result;
use crate::report::folder::plain_name;
use crate::report::rerun::Rerun;
use crate::report::text::{paragraph, printable};
use crate::source::{Opened, Source};
use crate::spec::human::counted;
use std::path::PathBuf;

/// Copies of the sources for the parts to open, or the reason why one cannot be read in parts.
/// With `--seeds`, the sources themselves are given the first seed.
pub fn recipes(
    arguments: &RunArguments,
    declared: &mut [Declared],
) -> Result<Vec<Source<'static>>> {
    let seeds = arguments.campaign.seeds;
    let recipe = |(source, _): &mut Declared| {
        if let Some(seeds) = seeds {
            source.require_seed()?;
            // A dead seed is found now, and not hours into the run.
            (0..seeds.count())
                .try_for_each(|index| source.again(Some(seeds.nth(index)))?.open().map(drop))?;
            source.settings.seed = Some(seeds.first.into());
        }
        source.again(None)
    };
    declared.iter_mut().map(recipe).collect()
}

pub fn run(
    arguments: &RunArguments,
    battery: &Battery,
    recipes: &[Source],
    opened: Vec<Opened>,
    rerun: Rerun,
) -> Result<Status> {
    let flags = &arguments.campaign;
    let shard = flags.shard.unwrap_or(Shard::WHOLE);
    let campaign = Campaign::new(battery, recipes, &opened, flags.seeds, shard.of)?;
    drop(opened);
    let outputs = interrupt::uninterrupted(|| {
        flags.shard.is_none().then(|| Outputs::prepare(&arguments.results, battery)).transpose()
    })?;
    let store = Store::create(
        &parts_folder(arguments, battery),
        &campaign,
        shard.number,
        rerun,
        flags.resume,
    )?;

    let progress = Progress::for_source(&battery.name, 0);
    let (parts, kept) = campaign.work(recipes, &store, &mut |bytes, total| {
        progress.set_total(total);
        progress.reach(bytes);
    })?;
    drop(progress);
    if flags.resume {
        tell(&format!("resumed: {kept} of {} had been finished", counted(parts, "part")));
    }
    let Some(outputs) = outputs else {
        let folder = printable(&store.folder.display().to_string());
        let done = format!(
            "Shard {shard} is done: {} in {folder}. `rngauge merge` joins the shards and gives the verdict.",
            counted(parts, "part")
        );
        return print(&paragraph("", &done)).map(|()| Status::Success);
    };
    let status = outputs.deliver(&campaign::merge(std::slice::from_ref(&store))?)?;
    store.remove().map(|()| status)
}

/// A shard's own folder, or one beside the report that goes when the report is written.
fn parts_folder(arguments: &RunArguments, battery: &Battery) -> PathBuf {
    let unnamed =
        |suffix: &str| PathBuf::from(format!("reports/{}{suffix}", plain_name(&battery.name)));
    match (&arguments.results.out, arguments.campaign.shard) {
        (Some(out), Some(_)) => out.clone(),
        (None, Some(shard)) => unnamed(&format!("-shard-{}-of-{}", shard.number, shard.of)),
        (Some(out), None) => match out.file_name() {
            Some(name) => out
                .with_file_name([name, ".partial".as_ref()].join("".as_ref() as &std::ffi::OsStr)),
            None => out.join("rngauge.partial"),
        },
        (None, None) => unnamed(".partial"),
    }
}
