//! The flags that name sources and say how to read them, which `run` and `entropy` share.

use super::parallel::ParallelFlags;
use super::values::parse;
use crate::error::{Error, Result};
use crate::generators::Seed;
use crate::source::SweepAxis;
use crate::spec::Value;
use crate::{Alphabet, BitOrder, Column, Format, Length, Source, SourceOptions, View};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct SourceFlags {
    /// A built-in generator, such as mt19937 or "lcg(m=2^31-1,a=48271)"; may be repeated
    #[arg(short, long, value_name = "SPEC")]
    generator: Vec<String>,
    /// A file, which may be compressed, or - for standard input; may be repeated
    #[arg(short, long, value_name = "PATH|-")]
    input: Vec<PathBuf>,
    /// A program to start, read and end, such as "python3 my_rng.py"; may be repeated
    #[arg(long, value_name = "COMMAND")]
    command: Vec<String>,
    /// A C file or a shared library with next(), fill() or mix(), or a SmokeRand plug-in; may be repeated
    #[arg(long, value_name = "FILE.c|FILE.so")]
    plugin: Vec<PathBuf>,
    /// The option of a plug-in, for its set_param()
    #[arg(long, value_name = "TEXT")]
    param: Option<String>,
    /// The seed of every generator and plug-in, and for {seed} in a command [default: 1]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse::<Seed>)]
    seed: Option<Seed>,
    /// Feed a mixer or a seeded source only this pattern, such as counter:7:reversed or splits:parent
    #[arg(long, value_name = "PATTERN", value_parser = |text: &str| with_key("inputs", text))]
    inputs: Option<SourceOptions>,
    #[command(flatten)]
    parallel: ParallelFlags,
    /// Test a part of the stream: reverse-bits, low:K, high:K, drop:K, every:K or transitions; several apply in order
    #[arg(long, value_name = "VIEW", value_delimiter = ',', value_parser = parse::<View>)]
    view: Vec<View>,
    /// Test only this much of each source: a size (4MiB) or a number of outputs
    #[arg(long, value_name = "SIZE", value_parser = parse::<Length>)]
    length: Option<Length>,
    /// Repeat for each value, such as mean=0.5,10,1e9 or r=1..20, put in wherever {NAME} stands; may be repeated
    #[arg(long, value_name = "NAME=VALUES", value_parser = parse::<SweepAxis>)]
    sweep: Vec<SweepAxis>,
}

#[derive(clap::Args)]
pub struct ReadingFlags {
    /// u8, u16le, u32le, u64le, their be twins, f32le, f64le, dec, hex, float, bits, dieharder or npy [default: detected]
    #[arg(long, value_name = "F", value_parser = parse::<Format>)]
    format: Option<Format>,
    /// The outputs have this many bits
    #[arg(long, value_name = "W", conflicts_with = "range", value_parser = parse::<u32>)]
    bits: Option<u32>,
    /// The outputs are below M, or from A to B inclusive
    #[arg(long, value_name = "M|A..B", allow_hyphen_values = true, value_parser = |text: &str| with_key("range", text))]
    range: Option<SourceOptions>,
    /// Which bit of a byte comes first [default: msb]
    #[arg(long, value_name = "msb|lsb", value_parser = parse::<BitOrder>)]
    bit_order: Option<BitOrder>,
    /// The columns of a table, by number (from 1) or by name, such as 2, value, 2..11 or 2,4; `all` reads every one; for JSON, a key; for .npz, an array; for WAV, a channel
    #[arg(long, value_name = "COLUMN", value_parser = parse::<Column>)]
    column: Option<Column>,
    /// The values should follow this distribution, such as "normal(0,1)", "poisson(4)" or "shuffle(52)"
    #[arg(long, value_name = "SPEC", value_parser = |text: &str| with_key("distribution", text))]
    distribution: Option<SourceOptions>,
    /// The text is passwords or codes of these signs, such as 0-9A-Za-z
    #[arg(long, value_name = "SIGNS", allow_hyphen_values = true, value_parser = parse::<Alphabet>)]
    alphabet: Option<Alphabet>,
}

/// The one option with this `key`, whose `text` may wait for the values of a sweep.
fn with_key(key: &str, text: &str) -> Result<SourceOptions, String> {
    SourceOptions::new().with_value(key, &Value::Scalar(text.into()))
}

impl SourceFlags {
    /// What the flags say about every source.
    pub fn options(&self, reading: &ReadingFlags) -> Result<SourceOptions> {
        let ReadingFlags { format, bits, range, bit_order, column, distribution, alphabet } =
            reading;
        let options = range.iter().chain(distribution).chain(&self.inputs).cloned();
        let options = options
            .fold(self.parallel.source_options(), SourceOptions::or)
            .signed_seed(self.seed)
            .param(self.param.clone())
            .length(self.length)
            .format(*format)
            .bits(*bits)
            .bit_order(*bit_order)
            .column(column.clone())
            .alphabet(alphabet.clone())
            .views(self.view.clone());
        self.sweep
            .iter()
            .cloned()
            .try_fold(options, SourceOptions::with_axis)
            .map_err(Error::bad_options)
    }

    pub fn sources(&self) -> impl Iterator<Item = Source<'static>> {
        let generators = self.generator.iter().map(|spec| Source::from_spec(spec, 1));
        let inputs = self.input.iter().map(|path| match path.to_str() {
            Some("-") => Source::from_stdin(),
            _ => Source::from_file(path),
        });
        let commands = self.command.iter().map(|line| Source::from_command(line));
        generators.chain(inputs).chain(commands).chain(self.plugin.iter().map(Source::from_plugin))
    }
}
