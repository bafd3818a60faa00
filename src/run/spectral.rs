//! Runs the spectral test on a built-in generator.

use crate::error::{Error, Result};
use crate::math::spectral;
use crate::report::SpectralReport;
use crate::source::Source;
use crate::spec::quoted;
use crate::stream::Recurrence;
use std::ops::RangeInclusive;

/// The test ignores the seed, so these stand in when the default one is a dead state.
const SPARE_SEEDS: RangeInclusive<u128> = 0..=3;

impl SpectralReport {
    /// Tests an LCG, a GLCG or a multiply-with-carry generator in `dimensions`, from 2 to 24.
    pub fn new(spec: &str, dimensions: RangeInclusive<usize>) -> Result<Self> {
        spectral::check_dimensions(&dimensions).map_err(Error::bad_options)?;
        let refuse = |why: &str| {
            let spec = quoted(spec);
            Error::bad_source(format!("{spec}: {why}; test its outputs with `rngauge run`"))
        };
        let recurrence = recurrence(spec)?.ok_or_else(|| {
            refuse("the spectral test needs an LCG, a GLCG or a multiply-with-carry generator")
        })?;
        let figures = spectral::figures(&recurrence, dimensions).map_err(|why| refuse(&why))?;
        Ok(Self { spec: spec.into(), recurrence, figures })
    }
}

fn recurrence(spec: &str) -> Result<Option<Recurrence>> {
    let open = |seed| Source::from_spec(spec, seed).open().map(|opened| opened.stream.recurrence());
    open(1).or_else(|error| SPARE_SEEDS.into_iter().find_map(|seed| open(seed).ok()).ok_or(error))
}
