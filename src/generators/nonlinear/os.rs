//! The operating system's generator.

use crate::error::{Error, Result};
use crate::generators::{Generator, GeneratorKind};
use crate::spec::ArgError;
use crate::stream::Range;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "os",
    summary: "the operating system's generator; not reproducible",
    about: "64-bit outputs from getrandom, or this system's equivalent. There is no seed, so a run \
        is not reproducible: to test the same outputs again, save them with `generate`.",
    params: &[],
    build: |_, _| match getrandom::u64() {
        Ok(_) => Ok(Box::new(Os { failure: None })),
        Err(error) => Err(ArgError::general(advice(error))),
    },
};

fn advice(error: getrandom::Error) -> String {
    format!("{error}; use chacha20 instead")
}

struct Os {
    failure: Option<getrandom::Error>,
}

impl Generator for Os {
    fn range(&self) -> Range {
        Range::U64
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        self.failure = self.failure.or(getrandom::fill(bytemuck::cast_slice_mut(outputs)).err());
    }

    fn check(&self) -> Result<()> {
        self.failure.map_or(Ok(()), |error| Err(Error::bad_source(advice(error))))
    }

    fn is_reproducible(&self) -> bool {
        false
    }
}
