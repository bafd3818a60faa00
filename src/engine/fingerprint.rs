//! A hash of the outputs read, to tell whether two runs saw the same stream.
//!
//! It is a sum of XXH3 hashes of fixed stretches, each seeded with its number, so it does not
//! depend on how the stream was read. Saved reports hold it: the recipe must not change.

use super::chance::combine;
use crate::source::Range;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The outputs in one stretch. At any width they pack into whole words.
pub const STRETCH: usize = 1 << 15;

#[derive(Default)]
pub struct Fingerprint {
    sum: u64,
    stretches: u64,
}

impl Fingerprint {
    /// Adds stretches of `words_per_stretch` words. Only the stream's last may be shorter.
    pub fn add(&mut self, words: &[u64], words_per_stretch: usize) {
        for stretch in words.chunks(words_per_stretch) {
            #[cfg(target_endian = "big")]
            let stretch = &stretch.iter().map(|word| word.to_le()).collect::<Vec<_>>();
            let hash = xxh3_64_with_seed(bytemuck::cast_slice(stretch), self.stretches);
            self.sum = self.sum.wrapping_add(hash);
            self.stretches += 1;
        }
    }

    pub fn finish(&self, range: Range, outputs: u64) -> u64 {
        combine(combine(self.sum, range.max()), outputs)
    }
}
