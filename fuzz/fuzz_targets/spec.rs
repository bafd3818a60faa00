//! Parses any text as a generator's SPEC, and as the value of each option of a source.

#![no_main]

use rngauge::{Limit, Run, Shard, Source, SourceOptions};

const KEYS: [&str; 9] =
    ["seed", "streams", "split", "format", "bits", "range", "column", "distribution", "view"];

libfuzzer_sys::fuzz_target!(|text: &str| {
    for key in KEYS {
        let _ = SourceOptions::new().set(key, text);
    }
    let _ = (text.parse::<Limit>(), text.parse::<Shard>());
    let battery =
        rngauge::Battery::from_toml("test = [{ kind = 'monobit', bits = 1000 }]").unwrap();
    let _ = Run::new().battery(battery).source(Source::from_spec(text, 1)).dry_run();
});
