//! Directions on a circle, measured in turns.

use std::f64::consts::TAU;

/// The sum of a number of unit vectors.
pub struct Resultant {
    x: f64,
    y: f64,
    pub count: usize,
}

impl Resultant {
    pub fn of(turns: impl Iterator<Item = f64>) -> Self {
        turns.fold(Self { x: 0.0, y: 0.0, count: 0 }, |Self { x, y, count }, turn| {
            let (sine, cosine) = libm::sincos(TAU * turn);
            Self { x: x + cosine, y: y + sine, count: count + 1 }
        })
    }

    /// The mean direction, from −1/2 to 1/2.
    pub fn direction(&self) -> f64 {
        libm::atan2(self.y, self.x) / TAU
    }

    /// Rayleigh's statistic: about 1 for uniform directions, and `count` for equal ones.
    pub fn strength(&self) -> f64 {
        (self.x * self.x + self.y * self.y) / self.count as f64
    }
}
