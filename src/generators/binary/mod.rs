//! Generators whose state is linear over GF(2).

pub mod lfsr;
pub mod mt19937;
pub mod sfmt;
pub mod well;
pub mod xorg;
pub mod xorshift;
pub mod xoshiro;
