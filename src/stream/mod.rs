//! What every later folder shares: bits, ranges, and the choice of vector instructions.

mod bits;
mod range;
pub mod simd;

pub use bits::Bits;
pub use range::Range;
