//! Where outputs come from. Nothing here knows a test.

mod bits;
pub mod distribution;
pub mod generators;
pub mod input;
mod labelled;
pub mod output;
mod range;
mod stream;

pub use bits::Bits;
pub use labelled::{Origin, Source};
pub use range::Range;
pub use stream::{Reading, Stream};
