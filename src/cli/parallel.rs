//! The flags for parallel streams, which `run` and `generate` share.

use super::values::parse;
use crate::{SourceOptions, Split};

#[derive(clap::Args)]
pub struct ParallelFlags {
    /// Interleave K instances of the generator, one output of each in turn
    #[arg(long, value_name = "K", value_parser = parse::<usize>)]
    streams: Option<usize>,
    /// How those instances differ: by consecutive seeds, or by jumps from one seed [default: seed]
    #[arg(long, value_name = "seed|jump", value_parser = parse::<Split>)]
    split: Option<Split>,
    /// Take the first output of each consecutive seed
    #[arg(long)]
    first_outputs: bool,
}

impl ParallelFlags {
    pub fn source_options(&self) -> SourceOptions {
        SourceOptions::new()
            .streams(self.streams)
            .split(self.split)
            .first_outputs(self.first_outputs)
    }
}
