//! A source without flaws, of any range: ChaCha20, cut to size without bias.

use crate::error::Result;
use crate::stream::{Bits, Range, Stream};
use rand_chacha::ChaCha20Rng;
use rand_core::{Rng, SeedableRng};

pub struct Perfect {
    rng: ChaCha20Rng,
    range: Range,
}

impl Perfect {
    pub fn new(range: Range, seed: u64) -> Self {
        Self { rng: ChaCha20Rng::seed_from_u64(seed), range }
    }
}

impl Stream for Perfect {
    fn range(&self) -> Range {
        self.range
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        // Lemire's method: passing over 2^64 mod M of the products makes their high halves uniform.
        let size = self.range.size();
        let passed_over = ((1 << 64) % size) as u64;
        let products = std::iter::repeat_with(|| u128::from(self.rng.next_u64()) * size);
        let fair = products.filter(|&product| product as u64 >= passed_over);
        outputs.iter_mut().zip(fair).for_each(|(output, product)| *output = (product >> 64) as u64);
        Ok(outputs.len())
    }

    /// For a power of two, the cipher's bits are the outputs' digits as they come.
    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        debug_assert!(self.range.is_power_of_two());
        let len = count * self.range.width() as usize;
        bits.push_words((0..len / 64).map(|_| self.rng.next_u64()));
        if let rest @ 1.. = (len % 64) as u32 {
            bits.push(self.rng.next_u64() >> (64 - rest), rest);
        }
        Ok(count)
    }
}
