//! What a report must know of its run, to print commands that repeat parts of it.

use super::doubling::Limit;
use super::options::RunOptions;
use crate::battery::Battery;
use crate::report::Rerun;
use std::path::Path;

pub fn of(options: &RunOptions, battery: &Battery, has_config_sources: bool) -> Rerun {
    let folder = options.config.as_deref().and_then(Path::parent);
    let folder = folder.filter(|folder| has_config_sources && *folder != Path::new(""));
    Rerun {
        battery: battery_words(options, battery).unwrap_or_default(),
        command_folder: folder.map(spell),
        is_consecutive: !battery.layout.is_shared(),
    }
}

/// `None` for a battery that has neither a name nor a file.
fn battery_words(options: &RunOptions, battery: &Battery) -> Option<Vec<String>> {
    let provenance = &battery.provenance;
    let mut words = match &options.config {
        Some(config) if options.is_battery_in_config => vec![spell(config)],
        _ => vec!["--battery".into(), spell(provenance.loaded_as.as_deref()?)],
    };
    let changes = [
        ("--mode", provenance.mode.map(|mode| mode.to_string())),
        ("--alpha", provenance.alpha.map(|alpha| format!("{alpha:?}"))),
        ("--layout", options.layout.map(|layout| layout.to_string())),
        ("--blocks", options.blocks.map(|blocks| blocks.to_string())),
        ("--until", options.until.map(Limit::spelled)),
        ("--memory", options.memory.map(|bytes| format!("{bytes}B"))),
    ];
    words.extend(
        changes.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten(),
    );
    words.extend(options.halves.then(|| "--halves".into()));
    words.extend(options.retest.then(|| "--retest".into()));
    Some(words)
}

fn spell(path: &Path) -> String {
    match path.display().to_string() {
        text if text.starts_with('-') => format!("./{text}"),
        text => text,
    }
}
