//! Parses any text as a battery, and plans it for a generator.

#![no_main]

use rngauge::{Battery, Run, Source};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(battery) = Battery::from_toml(text) {
        let _ = Run::new().battery(battery).source(Source::from_spec("mt19937", 1)).dry_run();
    }
});
