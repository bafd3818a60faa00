//! Where outputs come from. Nothing here knows a test.

mod bits;
pub mod generators;
mod range;
mod stream;

pub use bits::Bits;
pub use range::Range;
pub use stream::Stream;
