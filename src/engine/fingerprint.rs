//! A hash of the outputs read, to tell whether two runs saw the same stream.
//!
//! It is a sum of XXH3 hashes of fixed stretches, each seeded with its number, so it does not
//! depend on how the stream was read. Saved reports hold it: the recipe must not change.

use super::tie_breaker::combine;
use crate::platform::little_endian;
use crate::stream::Range;
use twox_hash::XxHash3_64;

/// The outputs in one stretch. At any width they pack into whole words.
pub const STRETCH: usize = 1 << 15;

#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub struct Fingerprint {
    sum: u64,
}

impl Fingerprint {
    /// Adds stretches, each with its number. Only the stream's last may be short.
    pub fn add<'a>(&mut self, stretches: impl Iterator<Item = (u64, &'a [u64])>) {
        for (number, stretch) in stretches {
            let hash = XxHash3_64::oneshot_with_seed(
                number,
                bytemuck::cast_slice(&little_endian(stretch)),
            );
            self.sum = self.sum.wrapping_add(hash);
        }
    }

    /// Adds the stretches of another part of the same stream.
    pub fn absorb(&mut self, other: Self) {
        self.sum = self.sum.wrapping_add(other.sum);
    }

    pub fn finish(self, range: Range, outputs: u64) -> u64 {
        combine(combine(self.sum, range.max()), outputs)
    }
}
