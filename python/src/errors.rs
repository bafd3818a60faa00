//! The library's errors as Python's exceptions, with options written as keyword arguments.

use pyo3::PyErr;
use pyo3::exceptions::{PyFileExistsError, PyMemoryError, PyValueError};
use rngauge::Error;
use std::io;

pub fn exception(error: Error) -> PyErr {
    let message = error.problem().map_or_else(|| error.to_string(), |it| it.spelled(keyword));
    match error {
        Error::Io { cause, .. } => io::Error::new(cause.kind(), message).into(),
        Error::Memory(_) => PyMemoryError::new_err(message),
        Error::Overwrite(_) => PyFileExistsError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// `format="hex"`, `bits=W` or `range`.
pub fn keyword(name: &str, value: Option<&str>) -> String {
    let is_bare = |value: &str| {
        value.starts_with('"')
            || value.parse::<f64>().is_ok()
            || value.bytes().all(|byte| byte.is_ascii_uppercase())
    };
    match value {
        None if name == "verbose" => "`to_text(verbose=True)`".into(),
        None => format!("`{name}`"),
        Some(value) if is_bare(value) => format!("`{name}={value}`"),
        Some(value) => format!("`{name}=\"{value}\"`"),
    }
}
