//! `rngauge generate`.

use super::console::ignore_closed_pipe;
use super::parallel::ParallelFlags;
use super::values;
use crate::error::{Error, Result};
use crate::generators::{DEFAULT_SEED, Seed};
use crate::source::Source;
use crate::spec::number::Size;
use crate::{Distribution, Format, Generation};
use std::io::{self, IsTerminal, Write};

#[derive(clap::Args)]
pub struct GenerateArguments {
    /// The generator, such as mt19937 or "lcg(m=2^31-1,a=48271)"
    spec: String,
    /// The generator's seed
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, allow_hyphen_values = true, value_parser = values::parse::<Seed>)]
    seed: Seed,
    #[command(flatten)]
    parallel: ParallelFlags,
    /// Drop this many outputs first
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = values::parse::<u64>)]
    skip: u64,
    /// How many outputs to write, or a size such as 4GiB [default: until the pipe is closed]
    #[arg(long, value_name = "N", value_parser = values::parse::<Size>)]
    count: Option<Size>,
    /// dec, hex, float, bits, dieharder, npy, u8, or u16, u32, u64, f32 or f64 with le or be
    #[arg(long, value_name = "F", default_value = "dec", value_parser = values::parse::<Format>)]
    format: Format,
    /// Draw from a distribution, such as "normal(0,1)" or "uniform-int(1,6)"
    #[arg(long, value_name = "SPEC", value_parser = values::parse::<Distribution>)]
    distribution: Option<Distribution>,
}

pub fn execute(arguments: &GenerateArguments) -> Result<()> {
    let source = Source::from_spec(&arguments.spec, 1)
        .with_options(arguments.parallel.source_options().signed_seed(Some(arguments.seed)));
    let generation = Generation::new(source, arguments.format).skip(arguments.skip);
    let mut encoder =
        generation.size(arguments.count).distribution(arguments.distribution.clone()).encoder()?;
    let mut out = io::stdout().lock();
    if encoder.is_binary() && out.is_terminal() {
        let format = arguments.format;
        return Err(Error::invalid(format!("{format} is binary; send it to a file or a pipe")));
    }
    if let Some(hint) = encoder.hint() {
        // The hint is a courtesy: a closed standard error must not stop the data.
        writeln!(io::stderr(), "note: {hint}").ok();
    }
    let mut chunk = Vec::new();
    while encoder.next(&mut chunk)? {
        if let Err(error) = out.write_all(&chunk) {
            return ignore_closed_pipe(Err(error));
        }
    }
    ignore_closed_pipe(out.flush())
}
