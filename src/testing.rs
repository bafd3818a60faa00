//! Helpers for the unit tests.

use crate::error::Result;
use crate::source::{Range, Stream};
use proptest::test_runner::{Config, RngSeed};

/// A property-test configuration that tries the same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A stream that, like a pipe, does not tell its length.
pub struct Pipe<'a>(pub Range, pub &'a [u64]);

impl Stream for Pipe<'_> {
    fn range(&self) -> Range {
        self.0
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let (now, later) = self.1.split_at(outputs.len().min(self.1.len()));
        outputs[..now.len()].copy_from_slice(now);
        self.1 = later;
        Ok(now.len())
    }
}
