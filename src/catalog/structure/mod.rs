//! Tests that uncover a generator's algebra.

pub mod bit_complexity;
pub mod coin_complexity;
pub mod cycle;
pub mod echo;
pub mod far_lags;
pub mod lagged_carry;
pub mod lagged_residue;
pub mod lagged_sum;
pub mod large_rank;
pub mod lattice;
pub mod modular_complexity;
pub mod spectral;
