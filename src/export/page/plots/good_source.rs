//! Draws what a good source would give, the same in every report.

use crate::math::normal_quantile::quantile;
use crate::math::real::{exp, ln};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

pub struct GoodSource(ChaCha8Rng);

impl GoodSource {
    pub fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(0))
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    fn uniform(&mut self) -> f64 {
        ((self.word() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    pub fn normal(&mut self) -> f64 {
        -quantile(self.uniform())
    }

    /// The largest size among so many standard normal variables.
    pub fn largest_of(&mut self, count: f64) -> f64 {
        Self::largest_with_chance(count, self.uniform())
    }

    /// The size that all of so many standard normal variables stay below with this `chance`.
    pub fn largest_with_chance(count: f64, chance: f64) -> f64 {
        -quantile((1.0 - exp(ln(chance) / count)) / 2.0)
    }
}
