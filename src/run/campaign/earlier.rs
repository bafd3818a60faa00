//! Goes on with work that an earlier release saved.
//!
//! A built-in battery may have other rows by now, and a sampler's outputs another width. The work
//! is finished as it was begun, so that it fits the parts and the other shards that exist.

use super::description::Campaign;
use crate::battery::{Battery, BuiltIn};
use crate::export::DEFAULT_PARENT;
use crate::run::options::RunOptions;
use crate::source::Source;
use std::path::{Path, PathBuf};

/// The place that was `named`. Otherwise the battery decides the name, so any with this `suffix` may be it.
pub fn places_of_saved_work(named: Option<&Path>, suffix: &str) -> Vec<PathBuf> {
    if let Some(place) = named {
        return vec![place.into()];
    }
    let places =
        std::fs::read_dir(DEFAULT_PARENT).into_iter().flatten().flatten().map(|it| it.path());
    let mut places = Vec::from_iter(places.filter(|path| path.to_string_lossy().ends_with(suffix)));
    places.sort_unstable();
    places
}

/// The battery with which a run goes on, if `saved` is its own `campaign` as an earlier release
/// planned it. The `recipes` are then set to give the outputs that they gave there.
pub fn adopt(
    saved: &Campaign,
    (campaign, battery): (&Campaign, &Battery),
    options: &RunOptions,
    recipes: &mut [Source],
) -> Option<Battery> {
    let battery = match saved.battery == campaign.battery {
        true => battery.clone(),
        false => earlier_edition(saved, battery, options)?,
    };
    let (battery_text, edition) = (saved.battery.clone(), saved.edition);
    let mut adopted = Campaign { battery: battery_text, edition, ..campaign.clone() };
    adopted.sources.iter_mut().zip(&saved.sources).for_each(|(own, saved)| own.read_as(saved));
    if !options.resume || adopted != *saved || campaign == saved {
        return None;
    }
    for (recipe, source) in recipes.iter_mut().zip(&saved.sources) {
        recipe.options.sampler_range = source.range().ok().filter(|_| source.is_of_cells());
    }
    Some(battery)
}

/// The saved battery, if the same `options` would have chosen it in another release.
fn earlier_edition(saved: &Campaign, battery: &Battery, options: &RunOptions) -> Option<Battery> {
    let earlier = Battery::from_toml(&saved.battery).ok()?;
    let outline = |it: &Battery| {
        (it.mode, it.alpha, it.layout, it.tests.iter().any(|test| test.words.is_some()))
    };
    let blocks = |it: &Battery| {
        options.blocks.map(|blocks| it.tests.iter().any(|test| test.blocks.least == blocks))
    };
    let narrowed = earlier.clone().only(&options.only).ok()?;
    let is_chosen = battery.provenance.edition.is_some()
        && BuiltIn::find(&earlier.name).is_some_and(|now| Some(now.edition()) != saved.edition)
        && (earlier.name == battery.name || options.battery.is_none())
        && outline(&earlier) == outline(battery)
        && blocks(&earlier) != Some(false)
        && narrowed.tests.len() == earlier.tests.len();
    is_chosen.then_some(Battery { provenance: battery.provenance.clone(), ..earlier })
}
