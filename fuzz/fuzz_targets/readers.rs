//! Reads any bytes as an input. The first byte chooses the options.

#![no_main]

use rngauge::{Battery, Source, SourceOptions};
use std::sync::LazyLock;

const OPTIONS: [&[(&str, &str)]; 16] = [
    &[],
    &[("bits", "64")],
    &[("bits", "8")],
    &[("range", "1..6")],
    &[("column", "2")],
    &[("column", "x"), ("bits", "32")],
    &[("column", "2..4,6.."), ("bits", "32")],
    &[("column", "all"), ("range", "-3..9")],
    &[("format", "u32le")],
    &[("format", "u8"), ("bit_order", "lsb")],
    &[("format", "f64le")],
    &[("format", "hex")],
    &[("format", "bits")],
    &[("format", "float")],
    &[("format", "dieharder")],
    &[("distribution", "normal(0,1)")],
];

/// It asks for more than most inputs hold, so they are read to their end.
static BATTERY: LazyLock<Battery> =
    LazyLock::new(|| Battery::from_toml("test = [{ kind = 'monobit', bits = 100_000 }]").unwrap());

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, input)) = data.split_first() else { return };
    let pairs = OPTIONS[usize::from(choice) % OPTIONS.len()];
    let options = pairs
        .iter()
        .fold(SourceOptions::new(), |options, (key, text)| options.set(key, text).unwrap());
    // Any verdict or error will do; a panic, a hang or a huge allocation will not.
    let _ = BATTERY.run(Source::from_reader(input).with_options(options));
});
