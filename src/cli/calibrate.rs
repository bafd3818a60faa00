//! `rngauge calibrate`.

use super::progress::Progress;
use super::values::{self, parse};
use super::{ExitStatus, interrupt, print};
use crate::battery::{Battery, Plan, SourceInfo};
use crate::catalog::Mode;
use crate::distribution::Distribution;
use crate::engine::Threads;
use crate::error::{Error, Result};
use crate::export::file::OutputFile;
use crate::export::text::printable;
use crate::run::CalibrationSize;
use crate::source::{Drawn, Perfect, SamplerHead};
use crate::spec::number::Size;
use crate::stream::Range;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct CalibrateArguments {
    /// A built-in battery or a TOML file
    #[arg(short, long, value_name = "NAME|FILE")]
    battery: PathBuf,
    /// How many runs, each with its own seed [default: about 20 seconds' worth, from 20 to 100000]
    #[arg(long, value_name = "N", value_parser = values::positive)]
    runs: Option<u64>,
    /// The first run's seed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = parse::<u32>)]
    seed: u32,
    /// The outputs have this many bits [default: 32]
    #[arg(long, value_name = "W", conflicts_with = "range", value_parser = parse::<u32>)]
    bits: Option<u32>,
    /// The outputs are below M
    #[arg(long, value_name = "M", value_parser = parse::<u128>)]
    range: Option<u128>,
    /// The source is a correct sampler of this distribution
    #[arg(long, value_name = "SPEC", conflicts_with_all = ["bits", "range"], value_parser = parse::<Distribution>)]
    distribution: Option<Distribution>,
    /// The source ends after so many outputs, or a size such as 100KiB [default: endless]
    #[arg(long, value_name = "N|SIZE", value_parser = parse::<Size>)]
    count: Option<Size>,
    /// True null distributions, or the textbook's
    #[arg(long, value_name = "exact|reference", value_parser = parse::<Mode>)]
    mode: Option<Mode>,
    /// How often a good source may FAIL [default: the battery's]
    #[arg(long, value_name = "A", value_parser = parse::<f64>)]
    alpha: Option<f64>,
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = values::threads)]
    threads: Option<usize>,
    /// The folder for calibration.csv and verdicts.csv
    #[arg(short, long, value_name = "DIR", default_value = "reports/calibration")]
    out: PathBuf,
}

pub fn execute(arguments: &CalibrateArguments) -> Result<ExitStatus> {
    super::thread_pool::start(arguments.threads)?;
    interrupt::install();
    let threads = Threads::new(arguments.threads)?;
    let battery = Battery::load(&arguments.battery)?.overridden(arguments.mode, arguments.alpha)?;
    let range = arguments.range.map_or(Range::of_bits(arguments.bits.unwrap_or(32)), Range::new);
    let range = range
        .ok_or_else(|| Error::invalid("--bits must be from 1 to 64, and --range from 2 to 2^64"))?;
    let source =
        arguments.distribution.as_ref().map_or(Ok(SourceInfo::endless(range)), of_sampler)?;
    let len = arguments.count.map(|size| match size {
        Size::Count(count) => count,
        Size::Bytes(bytes) => source.range.outputs_in(bytes),
    });
    let plan = Plan::new(&battery, &SourceInfo { len, ..source })?;
    let (rows, verdicts) = (
        OutputFile::new(&arguments.out.join("calibration.csv"))?,
        OutputFile::new(&arguments.out.join("verdicts.csv"))?,
    );

    let mut progress = Progress::new();
    let runs = arguments.runs.map_or(CalibrationSize::Timed, CalibrationSize::Exactly);
    let calibration =
        runs.calibrate(&plan, arguments.seed.into(), &threads, &mut |done, total| {
            progress.show_runs(done, total);
        })?;
    drop(progress);
    print(&calibration.to_string())?;
    interrupt::uninterrupted(|| {
        rows.write(|out| calibration.write_rows(out))?;
        verdicts.write(|out| calibration.write_verdicts(out))
    })?;
    print(&format!("Tables: {}\n", printable(&arguments.out.display().to_string())))?;
    Ok(if calibration.is_empty() {
        ExitStatus::UNTESTED
    } else if calibration.is_sound() {
        ExitStatus::SUCCESS
    } else {
        ExitStatus::FAILED
    })
}

fn of_sampler(distribution: &Distribution) -> Result<SourceInfo> {
    if let Some(bounds) = distribution.integers() {
        return Ok(SourceInfo::endless(bounds.range));
    }
    let mut drawn = Drawn::new(Box::new(Perfect::new(Drawn::RANGE, 0)), distribution);
    let SamplerHead { model, range, .. } = SamplerHead::read(&mut drawn, distribution, None)?;
    Ok(SourceInfo { model, ..SourceInfo::endless(range) })
}
