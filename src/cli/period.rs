//! `rngauge period`.

use super::values;
use crate::error::Result;
use crate::generators::{DEFAULT_SEED, Seed, Spec, Walk};

/// The multiplications that a search takes by default: a few seconds at most.
const DEFAULT_WORK: u64 = 1 << 26;

#[derive(clap::Args)]
pub struct PeriodArguments {
    /// The generator, such as "lcg(m=2^10,a=5,c=7)"
    spec: String,
    /// The generator's seed
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, allow_hyphen_values = true, value_parser = values::parse::<Seed>)]
    seed: Seed,
    /// Give up after this many steps [default: 2^26, divided by the order of a glcg]
    #[arg(long, value_name = "STEPS", value_parser = values::parse::<u64>)]
    limit: Option<u64>,
}

pub fn describe(&PeriodArguments { ref spec, seed, limit }: &PeriodArguments) -> Result<String> {
    let generator = Spec::parse(spec)?.build(seed)?;
    let order = generator.recurrence().map_or(1, |recurrence| recurrence.multipliers.len());
    let limit = limit.unwrap_or(DEFAULT_WORK / order as u64);
    let finding = match generator.walk(limit) {
        Walk::Cycle { tail, length } => return Ok(format!("tail: {tail}\ncycle: {length}\n")),
        Walk::PastLimit => format!("No cycle found in {limit} steps; raise --limit to search on."),
        Walk::NotTried => {
            "Not searched: this generator has no cycle that a search could find.".into()
        }
    };
    let known = generator.period().map(|period| format!("By theory the period is {period}.\n"));
    Ok(format!("{finding}\n{}", known.unwrap_or_default()))
}
