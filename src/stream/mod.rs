//! What every later folder shares: streams, bits, ranges, notices, and vector instructions.

mod bits;
mod notice;
pub mod pages;
mod range;
mod reader;
mod recurrence;
pub mod simd;

pub use bits::{Bits, Subfield};
pub use notice::Notice;
pub use range::Range;
pub use reader::{BATCH, OnProgress, Reading, Stream, read_batches};
pub use recurrence::Recurrence;
