//! The spectral test of one generator.

use crate::math::spectral::{LatticeQuality, lattice_modulus};
use crate::stream::Recurrence;

/// Knuth's spectral test of a congruential generator. It displays as `rngauge spectral` prints it.
#[derive(Clone, Debug)]
pub struct SpectralReport {
    pub(crate) spec: String,
    pub(crate) recurrence: Recurrence,
    pub(crate) figures: Vec<LatticeQuality>,
}

/// The figures in one dimension. Integers that may pass 128 bits are given as decimal digits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LatticeFigures {
    /// The length of the tuples.
    pub dimension: usize,
    /// The squared length of `vector`.
    pub nu_squared: String,
    /// Between neighbouring hyperplanes, in the unit cube.
    pub distance: f64,
    /// How many of them meet the cube.
    pub planes: String,
    /// Some family of at most so many hyperplanes holds all tuples.
    pub marsaglia_bound: f64,
    /// Knuth's μ.
    pub mu: f64,
    /// 1 for the best possible lattice; `None` in a dimension in which that is not known.
    pub merit: Option<f64>,
    /// The shortest vector, oldest output first.
    pub vector: Vec<String>,
    /// The modulus of the lattice.
    pub modulus: String,
}

impl SpectralReport {
    /// The figures of each dimension.
    pub fn lattices(&self) -> Vec<LatticeFigures> {
        let modulus = lattice_modulus(&self.recurrence).to_string();
        let of_dimension = |it: &LatticeQuality| LatticeFigures {
            dimension: it.dimension,
            nu_squared: it.nu_squared.to_string(),
            distance: it.distance,
            planes: it.planes.to_string(),
            marsaglia_bound: it.marsaglia_bound,
            mu: it.mu,
            merit: it.merit,
            vector: it.vector.iter().map(ToString::to_string).collect(),
            modulus: modulus.clone(),
        };
        self.figures.iter().map(of_dimension).collect()
    }
}
