//! `rngauge init`.

use super::print;
use crate::error::{Error, Result};
use crate::export::text::printable;
use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::Path;

const TEMPLATE: &str = include_str!("../../configs/template.toml");

pub fn execute(path: &Path) -> Result<()> {
    let shown = printable(&path.display().to_string());
    match File::create_new(path).and_then(|mut file| file.write_all(TEMPLATE.as_bytes())) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Err(Error::invalid(format!(
            "{shown} exists already; give another name, as in `rngauge init other.toml`"
        ))),
        Err(error) => Err(Error::io(format!("write {shown}"))(error)),
        Ok(()) => print(&format!("Wrote {shown}. Edit it, and give it to `rngauge run`.\n")),
    }
}
