//! What every later folder shares: bits, ranges, notices, progress, and vector instructions.

mod bits;
mod notice;
pub mod pages;
mod range;
pub mod simd;

pub use bits::{Bits, Subfield};
pub use notice::Notice;
pub use range::Range;

/// Hears how much of a long job is done: bytes, for a job that reads. An error ends the job.
pub type OnProgress<'a> = &'a mut dyn FnMut(u64) -> crate::error::Result<()>;
