//! What a report needs to know of the call, to print commands that repeat parts of it.

use super::arguments::RunArguments;
use crate::battery::Battery;
use crate::report::doubling::Limit;
use crate::report::rerun::Rerun;
use std::path::Path;

/// `is_named` tells whether a flag or the config chose `battery`.
pub fn of(arguments: &RunArguments, battery: &Battery, is_named: bool) -> Rerun {
    let (flags, sources) = (&arguments.testing, &arguments.sources);
    let spell = |path: &Path| match path.display().to_string() {
        text if text.starts_with('-') => format!("./{text}"),
        text => text,
    };
    let mut words = match (&flags.battery, &arguments.config) {
        (Some(path), _) => vec!["--battery".into(), spell(path)],
        (None, Some(config)) if is_named => vec![spell(config)],
        _ => vec!["--battery".into(), battery.name.clone()],
    };
    let until = flags.until.map(|limit| match limit {
        Limit::Bytes(bytes) => format!("{bytes}B"),
        Limit::Time(time) => format!("{}s", time.as_secs_f64()),
    });
    let changes = [
        ("--mode", flags.mode.map(|mode| mode.to_string())),
        ("--alpha", flags.alpha.map(|alpha| format!("{alpha:?}"))),
        ("--blocks", flags.blocks.map(|blocks| blocks.to_string())),
        ("--until", until),
    ];
    words.extend(
        changes.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?])).flatten(),
    );
    words.extend(flags.retest.then(|| "--retest".into()));
    let folder = arguments.config.as_deref().and_then(Path::parent);
    let folder = folder.filter(|folder| sources.command.is_empty() && *folder != Path::new(""));
    Rerun { battery: words, command_folder: folder.map(spell) }
}
