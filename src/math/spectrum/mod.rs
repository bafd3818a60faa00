//! Counts the low magnitudes in the Fourier transform of a block of bits.
//!
//! The count is that of an `f64` transform ([`whole`]). Long blocks of 8·m bits, where m has no
//! prime factor above 7, reach it faster through an `f32` transform ([`sieve`]).

mod batch;
mod butterfly;
mod lanes;
mod roots;
mod sieve;
mod transform_plan;
mod whole;

pub use whole::THRESHOLD;

use crate::stream::Bits;
use sieve::Sieve;
use std::sync::OnceLock;
use transform_plan::GridScratch;
use whole::{Whole, WholeScratch};

/// A transform of one length, planned on first use.
pub struct PeakCounter {
    len: usize,
    sieve: OnceLock<Option<Sieve>>,
    whole: Whole,
}

/// One thread's buffers.
#[derive(Default)]
pub struct PeakScratch {
    grid: GridScratch,
    whole: WholeScratch,
}

impl PeakCounter {
    pub fn new(len: usize) -> Self {
        Self { len, sieve: OnceLock::new(), whole: Whole::new(len) }
    }

    /// The bytes that the plans and one thread's buffers take, at most. Any block may need the
    /// `f64` transform, though random bits hardly ever do.
    pub fn memory(&self) -> u64 {
        self.whole.memory()
            + if Sieve::suits(self.len) { 6 * self.len as u64 + (1 << 15) } else { 0 }
    }

    /// How many of the first ⌊n/2⌋ squared magnitudes are below n·[`THRESHOLD`].
    pub fn count_low(&self, bits: &Bits, scratch: &mut PeakScratch) -> u64 {
        let sieve = self.sieve.get_or_init(|| Sieve::new(self.len));
        let fast = sieve.as_ref().and_then(|sieve| {
            let sifted = lanes::run_fastest(sieve.sift(bits.words(), &mut scratch.grid));
            sieve.settle(bits.words(), sifted)
        });
        fast.unwrap_or_else(|| self.whole.count_low(bits, &mut scratch.whole))
    }
}
