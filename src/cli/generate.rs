//! `rngauge generate`.

use super::{ignore_closed_pipe, values};
use crate::error::Result;
use crate::source::Source;
use crate::source::generators::DEFAULT_SEED;
use std::io::{self, BufWriter, Write};

#[derive(clap::Args)]
pub struct Arguments {
    /// The generator, such as mt19937 or "lcg(m=2^31-1,a=48271)"
    spec: String,
    /// The generator's seed
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = values::parse::<u128>)]
    seed: u128,
    /// Drop this many outputs first
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = values::parse::<u64>)]
    skip: u64,
    /// How many outputs to write [default: until the pipe is closed]
    #[arg(long, value_name = "N", value_parser = values::parse::<u64>)]
    count: Option<u64>,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let mut stream = Source::generator(&arguments.spec, arguments.seed)?.stream;
    stream.reserve(arguments.skip.saturating_add(arguments.count.unwrap_or(0)));
    stream.skip(arguments.skip)?;
    let mut out = BufWriter::new(io::stdout().lock());
    let mut left = arguments.count.unwrap_or(u64::MAX);
    let mut batch = [0; 4096];
    loop {
        let count = stream.read(&mut batch[..left.min(4096) as usize])?;
        left -= count as u64;
        let written = batch[..count].iter().try_for_each(|output| writeln!(out, "{output}"));
        if count == 0 || written.is_err() {
            return ignore_closed_pipe(written.and_then(|()| out.flush()));
        }
    }
}
