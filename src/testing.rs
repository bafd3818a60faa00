//! Helpers for the unit tests.

use crate::error::Result;
use crate::stream::{Range, Recurrence, Stream};
use proptest::test_runner::{Config, RngSeed};

/// A property-test configuration that tries the same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A recurrence with small parameters.
pub fn recurrence(m: u64, multipliers: &[u64], c: u64) -> Recurrence {
    let multipliers = multipliers.iter().map(|&a| a.into()).collect();
    Recurrence { modulus: m.into(), multipliers, increment: c.into(), is_equivalent: false }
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

/// `len` good words of `width` bits, the same at every call.
pub fn words(len: usize, width: u32) -> Vec<u64> {
    use rand_core::{Rng, SeedableRng};
    let mut generator = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    (0..len).map(|_| generator.next_u64() >> (64 - width)).collect()
}
