//! `rngauge merge`.

use super::run::{Outputs, ResultFlags};
use super::{Status, interrupt};
use crate::campaign::{self, Store};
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

pub fn execute(arguments: &MergeArguments) -> Result<Status> {
    interrupt::install();
    let stores: Vec<Store> =
        arguments.shards.iter().map(|folder| Store::open(folder)).collect::<Result<_>>()?;
    let run = campaign::merge(&stores)?;
    interrupt::uninterrupted(|| Outputs::prepare(&arguments.results, &run.battery))?.deliver(&run)
}
