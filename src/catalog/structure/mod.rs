//! Tests that uncover a generator's algebra.

pub mod lattice;
pub mod spectral;
