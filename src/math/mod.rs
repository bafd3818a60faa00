//! Null distributions and vector kernels. Nothing here knows a source or a test.

pub mod real;
pub mod simd;
mod tails;

pub use tails::{PValue, Tails};
