//! The sources of a run, from the flags or else from the config.

use super::arguments::RunArguments;
use crate::cli::progress::Progress;
use crate::cli::tell;
use crate::error::{Error, Result};
use crate::source::{Opened, Settings, Source, Supply};
use std::path::PathBuf;

/// A source with the file and line that declare it, if a config does.
pub type Declared = (Source<'static>, Option<String>);

/// The sources with the flags applied and with distinct names.
pub fn gather(arguments: &RunArguments, from_config: Vec<Declared>) -> Result<Vec<Declared>> {
    let flags = &arguments.sources;
    let generators =
        flags.generator.iter().map(|spec| Source::new(spec, Supply::Generator(spec.clone())));
    let inputs = flags.input.iter().map(|path| match path.to_str() {
        Some("-") => Source::new("stdin", Supply::Stdin),
        _ => Source::from_file(path),
    });
    let command = |line: &String| {
        Source::new(line, Supply::Command { line: line.clone(), folder: PathBuf::new() })
    };
    let given = generators.chain(inputs).chain(flags.command.iter().map(command));
    let given: Vec<Declared> = given.map(|source| (source, None)).collect();
    let mut sources = if given.is_empty() { from_config } else { given };

    let count = |is_counted: fn(&Supply) -> bool| {
        sources.iter().filter(|(source, _)| is_counted(&source.supply)).count()
    };
    if count(|supply| matches!(supply, Supply::Stdin)) > 1 {
        return Err(Error::invalid("standard input can be read only once; give `--input -` once"));
    }
    let has_data = count(|supply| !matches!(supply, Supply::Generator(_))) > 0;
    let has_generator = count(|supply| matches!(supply, Supply::Generator(_))) > 0;
    let mut names = Vec::new();
    for (source, _) in &mut sources {
        let mut settings = arguments.settings();
        // Beside a file, a generator is left alone by the flags that say how to read data.
        if has_data && matches!(source.supply, Supply::Generator(_)) {
            settings = Settings { input: Default::default(), ..settings };
        }
        // Likewise, data beside a generator are left alone by the flags that split it.
        if has_generator && !matches!(source.supply, Supply::Generator(_)) {
            settings.parallel = Default::default();
        }
        source.settings = settings.or(std::mem::take(&mut source.settings));
        let (plain, mut number) = (source.name.clone(), 1);
        while names.contains(&source.name) {
            number += 1;
            source.name = format!("{plain} #{number}");
        }
        names.push(source.name.clone());
    }
    Ok(sources)
}

pub fn open((source, place): Declared) -> Result<Opened<'static>> {
    if let (Supply::Command { line, .. }, Some(place)) = (&source.supply, &place) {
        tell(&format!("{place} runs: {line}"));
    }
    source.open().map_err(|error| place.iter().fold(error, Error::at))
}

/// Finds the source's length, with a progress bar in case that is slow.
pub fn measure(source: Opened) -> Result<Opened> {
    let progress = Progress::open_ended(&source.name);
    source.measured(&mut |bytes| progress.reach(bytes))
}
