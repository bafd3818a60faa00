//! `rngauge merge`.

use super::ExitStatus;
use super::run::{self, ResultFlags};
use crate::error::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct MergeArguments {
    /// The folders that `run --shard` wrote, in any order
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    results: ResultFlags,
}

pub fn execute(arguments: &MergeArguments) -> Result<ExitStatus> {
    run::merge(&arguments.shards, &arguments.results)
}
