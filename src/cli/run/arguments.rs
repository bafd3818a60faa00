//! The flags of `rngauge run`.

use super::results::ResultFlags;
use crate::cli::parallel::ParallelFlags;
use crate::cli::values::{self, parse};
use crate::source::Seeds;
use crate::source::generators::Seed;
use crate::{
    BitOrder, Bounds, Column, Distribution, Format, Layout, Length, Limit, Mode, Shard,
    SourceOptions, View,
};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct RunArguments {
    /// A TOML file that names sources and a battery; flags override it
    #[arg(value_name = "CONFIG.toml")]
    pub config: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Sources")]
    pub sources: SourceFlags,
    #[command(flatten, next_help_heading = "Reading data")]
    pub reading: ReadingFlags,
    #[command(flatten, next_help_heading = "Testing")]
    pub testing: TestingFlags,
    #[command(flatten, next_help_heading = "Long campaigns")]
    pub campaign: CampaignFlags,
    #[command(flatten, next_help_heading = "Results")]
    pub results: ResultFlags,
}

#[derive(clap::Args)]
pub struct SourceFlags {
    /// A built-in generator, such as mt19937 or "lcg(m=2^31-1,a=48271)"; may be repeated
    #[arg(short, long, value_name = "SPEC")]
    pub generator: Vec<String>,
    /// A file, which may be compressed, or - for standard input; may be repeated
    #[arg(short, long, value_name = "PATH|-")]
    pub input: Vec<PathBuf>,
    /// A program to start, read and end, such as "python3 my_rng.py"; may be repeated
    #[arg(long, value_name = "COMMAND")]
    pub command: Vec<String>,
    /// A shared library with a next() function, or a SmokeRand plug-in; may be repeated
    #[arg(long, value_name = "FILE.so")]
    pub plugin: Vec<PathBuf>,
    /// The option of a SmokeRand plug-in
    #[arg(long, value_name = "TEXT")]
    pub param: Option<String>,
    /// The seed of every built-in generator and plug-in [default: 1]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = parse::<Seed>)]
    pub seed: Option<Seed>,
    #[command(flatten)]
    pub parallel: ParallelFlags,
    /// Test a part of the stream: reverse-bits, low:K, high:K, drop:K, every:K or transitions; several apply in order
    #[arg(long, value_name = "VIEW", value_delimiter = ',', value_parser = parse::<View>)]
    pub view: Vec<View>,
    /// Test only this much of each source: a size (4MiB) or a number of outputs
    #[arg(long, value_name = "SIZE", value_parser = parse::<Length>)]
    pub length: Option<Length>,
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
    #[arg(long, value_name = "M|A..B", allow_hyphen_values = true, value_parser = parse::<Bounds>)]
    range: Option<Bounds>,
    /// Which bit of a byte comes first [default: msb]
    #[arg(long, value_name = "msb|lsb", value_parser = parse::<BitOrder>)]
    bit_order: Option<BitOrder>,
    /// The columns of a table, by number (from 1) or by name, such as 2, value, 2..11 or 2,4; `all` reads every one; for JSON, a key
    #[arg(long, value_name = "COLUMN", value_parser = parse::<Column>)]
    column: Option<Column>,
    /// The floats follow this distribution, such as "normal(0,1)"
    #[arg(long, value_name = "SPEC", value_parser = parse::<Distribution>)]
    distribution: Option<Distribution>,
}

#[derive(clap::Args)]
pub struct TestingFlags {
    /// A built-in battery or a TOML file [default: open-ended with --until, auto for a finite input, else quick]
    #[arg(short, long, value_name = "NAME|FILE")]
    pub battery: Option<PathBuf>,
    /// Run only the battery's tests of these kinds, or with these numbers
    #[arg(long, value_name = "TEST", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Start each test at the first output, or where the one before it stopped [default: the battery's]
    #[arg(long, value_name = "shared|consecutive", value_parser = parse::<Layout>)]
    pub layout: Option<Layout>,
    /// Run the battery on the high and the low 32 bits of each output, and on both reversed
    #[arg(long)]
    pub halves: bool,
    /// True null distributions, or the textbook's
    #[arg(long, value_name = "exact|reference", value_parser = parse::<Mode>)]
    pub mode: Option<Mode>,
    /// How often a good source may FAIL [default: the battery's, else 1e-6]
    #[arg(long, value_name = "A", value_parser = parse::<f64>)]
    pub alpha: Option<f64>,
    /// The number of blocks, for a battery with r = "all" such as nist [default: all of a finite input, else 100]
    #[arg(long, value_name = "R", value_parser = values::positive)]
    pub blocks: Option<u64>,
    /// Test at doubling lengths until the first FAIL, or until a size (1TiB) or a time (10min)
    #[arg(long, value_name = "SIZE|TIME", conflicts_with_all = ["blocks", "dry_run", "baseline"], value_parser = parse::<Limit>)]
    pub until: Option<Limit>,
    /// With --until, the memory up to which the tests grow [default: 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = values::bytes)]
    pub memory: Option<u64>,
    /// Stop once a test has failed, and skip those that need more data
    #[arg(long, conflicts_with_all = ["until", "retest", "baseline"])]
    pub fail_fast: bool,
    /// Settle SUSPECT rows by running them again on fresh, larger data
    #[arg(long, conflicts_with = "until")]
    pub retest: bool,
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = values::threads)]
    pub threads: Option<usize>,
    /// Print the data and memory that the battery needs, and test nothing
    #[arg(long, conflicts_with = "json")]
    pub dry_run: bool,
}

#[derive(clap::Args)]
#[group(conflicts_with_all = ["fail_fast", "retest"])]
pub struct CampaignFlags {
    /// Repeat each generator with these seeds, and give one verdict across them
    #[arg(long, value_name = "A..B", conflicts_with_all = ["seed", "until"], value_parser = parse::<Seeds>)]
    pub seeds: Option<Seeds>,
    /// Do the I-th of N shares of the work, for `rngauge merge` to join
    #[arg(long, value_name = "I/N", value_parser = parse::<Shard>,
        conflicts_with_all = ["until", "baseline", "junit", "nist_report", "testu01_report", "json", "strict", "tables", "plots"])]
    pub shard: Option<Shard>,
    /// Save each finished source, seed or consecutive test, and keep those that an interrupted run saved; with --until, go on from the saved state
    #[arg(long)]
    pub resume: bool,
}

impl RunArguments {
    /// What the flags say about every source.
    pub fn source_options(&self) -> SourceOptions {
        let ReadingFlags { format, bits, range, bit_order, column, distribution } = &self.reading;
        (self.sources.parallel.source_options())
            .signed_seed(self.sources.seed)
            .param(self.sources.param.clone())
            .length(self.sources.length)
            .format(*format)
            .bits(*bits)
            .range(*range)
            .bit_order(*bit_order)
            .column(column.clone())
            .distribution(distribution.clone())
            .views(self.sources.view.clone())
    }
}
