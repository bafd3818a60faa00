//! The functions behind `run`, `entropy`, `generate`, `spectral` and `load`.

use crate::errors::exception;
use crate::reports::{EntropyResults, RunResults};
use crate::sources::{self, Keys, Supply};
use crate::worker::{Caller, supervise};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rngauge::{
    Battery, Distribution, EntropyRun, Error, Format, Generation, Layout, Limit, Mode, Run,
    RunReport, Source, SpectralReport,
};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::str::FromStr;

/// A run always has a pool of its own, since the global one would not survive a `fork`.
fn or_all_cores(threads: Option<usize>) -> usize {
    threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

fn parsed<T: FromStr<Err: Display>>(name: &str, text: Option<&str>) -> PyResult<Option<T>> {
    let wrong = |problem| PyValueError::new_err(format!("`{name}`: {problem}"));
    text.map(str::parse).transpose().map_err(wrong)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct RunSettings {
    config: Option<PathBuf>,
    battery: Option<PathBuf>,
    battery_toml: Option<String>,
    keys: Keys,
    only: Vec<String>,
    mode: Option<String>,
    alpha: Option<f64>,
    layout: Option<String>,
    halves: bool,
    blocks: Option<u64>,
    until: Option<String>,
    retest: bool,
    fail_fast: bool,
    seeds: Option<(u64, u64)>,
    baseline: Option<PathBuf>,
    expect_same_stream: bool,
    strict: bool,
    ignore_structure: bool,
    threads: Option<usize>,
}

#[pyfunction]
pub fn run(
    py: Python,
    supplies: Vec<Supply>,
    settings: RunSettings,
    display: Bound<PyAny>,
) -> PyResult<RunResults> {
    let (recipes, feeders) = sources::divide(supplies)?;
    let mode = parsed::<Mode>("mode", settings.mode.as_deref())?;
    let layout = parsed::<Layout>("layout", settings.layout.as_deref())?;
    let until = parsed::<Limit>("until", settings.until.as_deref())?;
    let job = move |caller: Caller| {
        let mut run = settings.config.map_or_else(|| Ok(Run::new()), Run::from_config)?;
        for recipe in recipes {
            run = run.source(recipe.source(&caller)?);
        }
        let written = settings.battery_toml.as_deref().map(Battery::from_toml);
        let battery = written.or(settings.battery.map(Battery::load)).transpose()?;
        let run = battery.into_iter().fold(run, Run::battery);
        (settings.baseline.into_iter().fold(run, Run::baseline))
            .source_options(sources::options(&settings.keys)?)
            .only(settings.only)
            .mode(mode)
            .alpha(settings.alpha)
            .layout(layout)
            .halves(settings.halves)
            .blocks(settings.blocks)
            .until(until)
            .retest(settings.retest)
            .fail_fast(settings.fail_fast)
            .seeds(settings.seeds.map(|(first, last)| first..=last))
            .expect_same_stream(settings.expect_same_stream)
            .strict(settings.strict)
            .ignore_structure(settings.ignore_structure)
            .threads(or_all_cores(settings.threads))
            .observer(caller.observer())
            .execute()
    };
    supervise(py, feeders, Some(&display), job).map(RunResults)
}

#[pyfunction]
pub fn load(py: Python, folder: PathBuf) -> PyResult<RunResults> {
    py.detach(|| RunReport::load(folder)).map(RunResults).map_err(exception)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct EntropySettings {
    config: Option<PathBuf>,
    keys: Keys,
    sample_bits: Option<u32>,
    iid: bool,
    restart: bool,
    claimed: Option<f64>,
    at_least: Option<f64>,
    threads: Option<usize>,
}

#[pyfunction]
pub fn entropy(
    py: Python,
    supplies: Vec<Supply>,
    settings: EntropySettings,
    display: Bound<PyAny>,
) -> PyResult<EntropyResults> {
    let (recipes, feeders) = sources::divide(supplies)?;
    let job = move |caller: Caller| {
        let config = settings.config;
        let mut run = config.map_or_else(|| Ok(EntropyRun::new()), EntropyRun::from_config)?;
        for recipe in recipes {
            run = run.source(recipe.source(&caller)?);
        }
        run.source_options(sources::options(&settings.keys)?)
            .sample_bits(settings.sample_bits)
            .iid(settings.iid)
            .restart(settings.restart)
            .claimed(settings.claimed)
            .at_least(settings.at_least)
            .threads(or_all_cores(settings.threads))
            .observer(caller.observer())
            .execute()
    };
    supervise(py, feeders, Some(&display), job).map(EntropyResults)
}

/// Collects what is written, for as long as the caller waits.
struct Collector(Vec<u8>, Caller);

impl Write for Collector {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.tell_progress("", self.0.len() as u64)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The outputs as an `.npy` file, or with `floats` as bare doubles.
#[pyfunction]
pub fn generate<'py>(
    py: Python<'py>,
    spec: String,
    keys: Keys,
    skip: u64,
    count: u64,
    floats: bool,
    distribution: Option<String>,
) -> PyResult<Bound<'py, PyBytes>> {
    let distribution = parsed::<Distribution>("distribution", distribution.as_deref())?;
    let mut bytes = Vec::new();
    bytes.try_reserve(usize::try_from(count.saturating_mul(8)).unwrap_or(usize::MAX)).map_err(
        |_| PyMemoryError::new_err(format!("{count} outputs do not fit in memory; lower `count`")),
    )?;
    let job = move |caller| -> Result<_, Error> {
        let source = Source::from_spec(&spec, 1).with_options(sources::options(&keys)?);
        let format = if floats { Format::F64Le } else { Format::Npy };
        let generation = Generation::new(source, format).skip(skip).count(count);
        let mut collector = Collector(bytes, caller);
        generation.distribution(distribution).write_to(&mut collector)?;
        Ok(collector.0)
    };
    let bytes = supervise(py, Vec::new(), None, job)?;
    PyBytes::new_with(py, bytes.len(), |copy| {
        copy.copy_from_slice(&bytes);
        Ok(())
    })
}

/// The table as CSV, and the whole text.
#[pyfunction]
pub fn spectral(py: Python, spec: String, first: usize, last: usize) -> PyResult<(String, String)> {
    let job = move |_| SpectralReport::new(&spec, first..=last);
    supervise(py, Vec::new(), None, job).map(|report| (report.to_csv(), report.to_string()))
}
