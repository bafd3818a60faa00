//! Roots of unity, and single Fourier coefficients summed directly in `f64`.

use realfft::num_complex::{Complex32, Complex64};
use std::f64::consts::TAU;

/// The powers of ω = e^(−2πi/n), each the product of entries of two tables of about √n.
pub struct Roots {
    len: usize,
    shift: u32,
    coarse: Vec<Complex64>,
    fine: Vec<Complex64>,
}

impl Roots {
    pub fn new(len: usize) -> Self {
        let shift = len.ilog2() / 2;
        let root = |exponent: usize| {
            let (sin, cos) = libm::sincos(TAU * exponent as f64 / len as f64);
            Complex64::new(cos, -sin)
        };
        let coarse = (0..len).step_by(1 << shift).map(root).collect();
        Self { len, shift, coarse, fine: (0..1 << shift).map(root).collect() }
    }

    /// n.
    pub fn order(&self) -> usize {
        self.len
    }

    /// ω^(a·b).
    fn power(&self, a: usize, b: usize) -> Complex64 {
        let exponent = (a as u64 * b as u64 % self.len as u64) as usize;
        self.coarse[exponent >> self.shift] * self.fine[exponent & (self.fine.len() - 1)]
    }

    /// ω^(a·b), rounded.
    pub fn twiddle(&self, a: usize, b: usize) -> Complex32 {
        let power = self.power(a, b);
        Complex32::new(power.re as f32, power.im as f32)
    }

    /// Σⱼ ±ω^(j·frequency), with + for the ones among the n bits in `words`.
    pub fn coefficient(&self, words: &[u64], frequency: usize) -> Complex64 {
        const RUN: usize = 64;
        // What each value of each byte of a word adds, least significant byte first.
        let mut byte_sums = [[Complex64::ZERO; 256]; 8];
        for (byte, sums) in byte_sums.iter_mut().enumerate() {
            for bit in 0..8 {
                let term = self.power(63 - 8 * byte - bit, frequency);
                let (without, with) = sums.split_at_mut(1 << bit);
                with.iter_mut().zip(without).for_each(|(with, without)| *with = *without + term);
            }
        }
        let word_sum = |word: &u64| {
            let part = |byte: usize| byte_sums[byte][usize::from((word >> (8 * byte)) as u8)];
            (part(0) + part(1) + (part(2) + part(3))) + (part(4) + part(5) + (part(6) + part(7)))
        };
        let phases: [_; RUN] = std::array::from_fn(|word| self.power(64 * word, frequency));
        let runs = words.chunks(RUN).enumerate().map(|(run, words)| {
            let terms = words.iter().zip(&phases).map(|(word, phase)| word_sum(word) * phase);
            terms.sum::<Complex64>() * self.power(64 * RUN * run, frequency)
        });
        // ±1 is 2·bit − 1, and the transform of a constant is 0 at every frequency but 0.
        runs.sum::<Complex64>() * 2.0 - if frequency == 0 { self.len as f64 } else { 0.0 }
    }
}
