//! `rngauge spectral`.

use super::{print, values};
use crate::SpectralReport;
use crate::error::Result;
use crate::math::spectral;
use std::ops::RangeInclusive;

#[derive(clap::Args)]
pub struct SpectralArguments {
    /// An LCG, GLCG or multiply-with-carry generator, such as "lcg(m=2^31-1,a=48271)"
    spec: String,
    /// One dimension or a range, both ends included, from 2 to 24
    #[arg(long, value_name = "A..B", default_value = "2..8", value_parser = dimensions)]
    dims: RangeInclusive<usize>,
    /// Write only the table, as CSV at full precision
    #[arg(long)]
    csv: bool,
}

fn dimensions(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..=").or(text.split_once("..")).unwrap_or((text, text));
    let end = |end| values::parse(end).map_err(|_| "write one dimension, or a range such as 2..8");
    let range = end(first)?..=end(last)?;
    spectral::check_dimensions(&range).map(|()| range)
}

pub fn execute(arguments: &SpectralArguments) -> Result<()> {
    let report = SpectralReport::new(&arguments.spec, arguments.dims.clone())?;
    print(&if arguments.csv { report.to_csv() } else { report.to_string() })
}
