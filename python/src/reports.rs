//! Finished reports, which Python's result classes read from.

use crate::errors::exception;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use rngauge::{Block, EntropyReport, Report, ReportFiles, RunReport, TableFormat, TextStyle};
use std::path::PathBuf;

#[pyclass(frozen, module = "rngauge._native")]
pub struct RunResults(pub RunReport);

/// The fields of `rngauge.Series`.
#[derive(IntoPyObject)]
struct SeriesFields<'r> {
    test: &'r str,
    params: &'r str,
    statistic: &'r str,
    values: Vec<f64>,
    p_values: Vec<f64>,
}

impl RunResults {
    fn source(&self, index: usize) -> PyResult<&Report> {
        self.0.reports().get(index).ok_or_else(|| PyIndexError::new_err(index))
    }
}

#[pymethods]
impl RunResults {
    fn json(&self) -> String {
        self.0.to_json()
    }

    fn text(&self, verbose: bool) -> String {
        self.0.to_text(TextStyle::default().verbose(verbose))
    }

    fn source_text(&self, index: usize) -> PyResult<String> {
        self.source(index).map(Report::to_string)
    }

    fn html(&self, py: Python) -> String {
        py.detach(|| self.0.to_html_fragment())
    }

    /// Each row's value and log₁₀ p, whose infinities JSON cannot hold.
    fn numbers(&self, index: usize) -> PyResult<Vec<(Option<f64>, Option<f64>)>> {
        Ok(self.source(index)?.rows().iter().map(|row| (row.value(), row.log10_p())).collect())
    }

    fn series(&self, index: usize) -> PyResult<Vec<SeriesFields<'_>>> {
        let fields = self.source(index)?.series().iter().map(|series| {
            let column = |number: fn(&Block) -> Option<f64>| {
                series.blocks().iter().map(|block| number(block).unwrap_or(f64::NAN)).collect()
            };
            SeriesFields {
                test: series.test(),
                params: series.params(),
                statistic: series.statistic(),
                values: column(Block::value),
                p_values: column(Block::p_value),
            }
        });
        Ok(fields.collect())
    }

    fn save(&self, py: Python, folder: PathBuf, tables: Vec<String>, plots: bool) -> PyResult<()> {
        let tables = tables.iter().map(|name| name.parse::<TableFormat>());
        let tables = tables.collect::<Result<Vec<_>, _>>();
        let tables = tables.map_err(|problem| PyValueError::new_err(problem.to_string()))?;
        let files = ReportFiles::in_folder(folder).tables(tables).plots(plots);
        py.detach(|| files.write(&self.0)).map(drop).map_err(exception)
    }
}

#[pyclass(frozen, module = "rngauge._native")]
pub struct EntropyResults(pub EntropyReport);

#[pymethods]
impl EntropyResults {
    fn json(&self) -> String {
        self.0.to_json()
    }

    fn text(&self, verbose: bool) -> String {
        self.0.to_text(TextStyle::default().verbose(verbose))
    }

    fn html(&self, py: Python) -> String {
        py.detach(|| self.0.to_html_fragment())
    }

    fn save(&self, py: Python, folder: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(folder)).map_err(exception)
    }
}
