//! A user's own distribution, and the trials of a sweep.

use crate::errors::exception;
use pyo3::prelude::*;
use rngauge::{Distribution, Error, Sweep};

/// A distribution whose Python function has been tabulated.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Table(pub Distribution);

#[pymethods]
impl Table {
    #[staticmethod]
    fn of_cdf(name: &str, low: f64, high: f64, cdf: Bound<PyAny>) -> PyResult<Self> {
        Self::of(&cdf, |cdf| Distribution::from_cdf(name, low..=high, cdf))
    }

    #[staticmethod]
    fn of_pmf(name: &str, low: i64, high: i64, pmf: Bound<PyAny>) -> PyResult<Self> {
        Self::of(&pmf, |pmf| Distribution::from_pmf(name, low..=high, pmf))
    }
}

impl Table {
    /// An exception of the `function` ends the table with a NaN, and is raised as it is.
    fn of<'py, T: IntoPyObject<'py>>(
        function: &Bound<'py, PyAny>,
        tabulate: impl FnOnce(&mut dyn FnMut(T) -> f64) -> Result<Distribution, Error>,
    ) -> PyResult<Self> {
        let mut raised = None;
        let table = tabulate(&mut |argument| {
            let result =
                function.py().check_signals().and_then(|()| function.call1((argument,))?.extract());
            result.map_err(|error| raised = Some(error)).unwrap_or(f64::NAN)
        });
        raised.map_or_else(|| table.map(Self).map_err(exception), Err)
    }
}

/// The names of a family's parameters, and their usual values in each trial.
#[pyfunction]
pub fn trials(family: &str) -> PyResult<(Vec<String>, Vec<Vec<f64>>)> {
    let sweep = Sweep::of(family).map_err(exception)?;
    Ok((sweep.parameters().iter().map(ToString::to_string).collect(), sweep.values().into()))
}
