//! The count from a whole `f64` transform, for any length.

use crate::platform::simd::kernel;
use crate::stream::Bits;
use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};
use std::sync::{Arc, OnceLock};

/// ln 20: the level that 5% of the squared magnitudes exceed, in units of their mean n.
pub const THRESHOLD: f64 = 2.995_732_273_553_991;

/// A transform of one length, planned on first use.
pub struct Whole {
    len: usize,
    plan: OnceLock<Arc<dyn RealToComplex<f64>>>,
}

/// One thread's buffers.
#[derive(Default)]
pub struct WholeScratch {
    signs: Vec<f64>,
    spectrum: Vec<Complex<f64>>,
    work: Vec<Complex<f64>>,
}

impl Whole {
    pub fn new(len: usize) -> Self {
        Self { len, plan: OnceLock::new() }
    }

    /// The bytes that the plan and one thread's buffers take, at most.
    pub fn memory(&self) -> u64 {
        let mut rough = self.len;
        for prime in [2, 3, 5, 7, 11] {
            while rough > 1 && rough.is_multiple_of(prime) {
                rough /= prime;
            }
        }
        let per_bit = if rough > 1 {
            240
        } else if self.len % 2 == 1 {
            72
        } else {
            40
        };
        (self.len as u64).saturating_mul(per_bit)
    }

    /// How many of the first ⌊n/2⌋ squared magnitudes are below n·[`THRESHOLD`].
    pub fn count_low(&self, bits: &Bits, scratch: &mut WholeScratch) -> u64 {
        let plan = self.plan.get_or_init(|| RealFftPlanner::new().plan_fft_forward(self.len));
        scratch.signs.resize(self.len.next_multiple_of(64), 0.0);
        scratch.spectrum.resize(plan.complex_len(), Complex::ZERO);
        scratch.work.resize(plan.get_scratch_len(), Complex::ZERO);
        write_signs(bits.words(), &mut scratch.signs);
        plan.process_with_scratch(
            &mut scratch.signs[..self.len],
            &mut scratch.spectrum,
            &mut scratch.work,
        )
        .expect("the buffers were sized by the plan");
        count_below(&scratch.spectrum[..self.len / 2], THRESHOLD * self.len as f64)
    }
}

kernel! {
    fn write_signs(words: &[u64], signs: &mut [f64]) {
        for (word, signs) in words.iter().zip(signs.as_chunks_mut::<64>().0) {
            for (place, sign) in signs.iter_mut().enumerate() {
                *sign = f64::from_bits(1f64.to_bits() | (!word << place & 1 << 63));
            }
        }
    }
}

kernel! {
    fn count_below(spectrum: &[Complex<f64>], limit: f64) -> u64 {
        spectrum.iter().map(|value| u64::from(value.norm_sqr() < limit)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn plain_count(bits: &[bool]) -> u64 {
        let n = bits.len();
        let is_low = |&frequency: &usize| {
            let terms = bits.iter().enumerate().map(|(place, &bit)| {
                let angle = std::f64::consts::TAU * (place * frequency % n) as f64 / n as f64;
                Complex::new(libm::cos(angle), libm::sin(angle)) * if bit { 1.0 } else { -1.0 }
            });
            terms.sum::<Complex<f64>>().norm_sqr() < libm::log(20.0) * n as f64
        };
        (0..n / 2).filter(is_low).count() as u64
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn equals_the_defining_sum(bits in prop::collection::vec(any::<bool>(), 2..300)) {
            let packed = bits.iter().copied().collect();
            let count = Whole::new(bits.len()).count_low(&packed, &mut WholeScratch::default());
            prop_assert_eq!(count, plain_count(&bits));
        }
    }
}
