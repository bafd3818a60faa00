//! The functions behind `run`, `entropy`, `generate`, `spectral` and `load`.

use crate::distributions::Table;
use crate::errors::exception;
use crate::reports::{EntropyResults, RunResults};
use crate::sources::{self, Keys, Supply};
use crate::worker::{Caller, supervise};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};
use rngauge::{
    Battery, Distribution, EntropyRun, Format, Generation, LatticeFigures, Layout, Limit, Mode,
    Numbers, Run, RunReport, Source, SpectralReport, Sweep,
};
use std::fmt::Display;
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
    table: Option<Table>,
    /// The family of a sweep, and the parameters of each source.
    trials: Option<(String, Vec<Vec<f64>>)>,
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
        let run = settings.config.map_or_else(|| Ok(Run::new()), Run::from_config)?;
        let mut sources: Vec<_> =
            recipes.into_iter().map(|it| it.source(&caller)).collect::<Result<_, _>>()?;
        if let Some((family, values)) = settings.trials {
            let mut samplers = sources.into_iter();
            sources = Sweep::of(&family)?.at(values).sources(|_| samplers.next())?;
        }
        let run = run.sources(sources);
        let written = settings.battery_toml.as_deref().map(Battery::from_toml);
        let battery = written.or(settings.battery.map(Battery::load)).transpose()?;
        let run = battery.into_iter().fold(run, Run::battery);
        (settings.baseline.into_iter().fold(run, Run::baseline))
            .source_options(sources::options(&settings.keys, settings.table)?)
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
    table: Option<Table>,
    sample_bits: Option<u32>,
    iid: bool,
    restart: bool,
    claimed: Option<f64>,
    conditioning: Option<String>,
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
        run.source_options(sources::options(&settings.keys, settings.table)?)
            .sample_bits(settings.sample_bits)
            .iid(settings.iid)
            .restart(settings.restart)
            .claimed(settings.claimed)
            .conditioning(settings.conditioning)
            .at_least(settings.at_least)
            .threads(or_all_cores(settings.threads))
            .observer(caller.observer())
            .execute()
    };
    supervise(py, feeders, Some(&display), job).map(EntropyResults)
}

#[pyfunction]
pub fn generate<'py>(
    py: Python<'py>,
    spec: String,
    keys: Keys,
    skip: u64,
    count: u64,
    floats: bool,
    distribution: Option<String>,
) -> PyResult<Bound<'py, PyList>> {
    let distribution = parsed::<Distribution>("distribution", distribution.as_deref())?;
    // A value takes a place in the list, and an object of at least three words.
    let bytes = usize::try_from(count.saturating_mul(32)).unwrap_or(usize::MAX);
    Vec::<u8>::new().try_reserve(bytes).map_err(|_| {
        PyMemoryError::new_err(format!("{count} outputs do not fit in memory; lower `count`"))
    })?;
    let job = move |caller: Caller| {
        let source = Source::from_spec(&spec, 1).with_options(sources::options(&keys, None)?);
        let generation = Generation::new(source, if floats { Format::Float } else { Format::Dec });
        let batches = generation.skip(skip).count(count).distribution(distribution).numbers()?;
        batches.take_while(|_| caller.is_waiting()).collect::<Result<Vec<_>, _>>()
    };
    let list = PyList::empty(py);
    for batch in supervise(py, Vec::new(), None, job)? {
        match batch {
            Numbers::Floats(values) => {
                values.into_iter().try_for_each(|value| list.append(value))?
            }
            Numbers::Integers(values) => {
                values.into_iter().try_for_each(|value| match u64::try_from(value) {
                    Ok(narrow) => list.append(narrow),
                    Err(_) => list.append(value),
                })?
            }
            _ => unreachable!("the package is built with its own release of the library"),
        }
    }
    Ok(list)
}

/// The fields of `rngauge.Lattice` for each dimension, and the whole text.
#[pyfunction]
pub fn spectral(
    py: Python<'_>,
    spec: String,
    first: usize,
    last: usize,
) -> PyResult<(Vec<Bound<'_, PyAny>>, String)> {
    let report =
        supervise(py, Vec::new(), None, move |_| SpectralReport::new(&spec, first..=last))?;
    let whole = |digits: &String| py.get_type::<PyInt>().call1((digits,));
    let fields = |it: LatticeFigures| {
        let vector = PyTuple::new(py, it.vector.iter().map(whole).collect::<PyResult<Vec<_>>>()?)?;
        let [nu_squared, planes, modulus] = [&it.nu_squared, &it.planes, &it.modulus].map(whole);
        (
            it.dimension,
            nu_squared?,
            it.distance,
            planes?,
            it.marsaglia_bound,
            it.mu,
            it.merit,
            vector,
            modulus?,
        )
            .into_bound_py_any(py)
    };
    Ok((report.lattices().into_iter().map(fields).collect::<PyResult<_>>()?, report.to_string()))
}
