//! A statistical test battery for random number generators.

// Without the command line, the parts that only it calls are unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod battery;
mod catalog;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod engine;
mod error;
mod math;
mod report;
mod source;
mod spec;
#[cfg(test)]
mod testing;
mod verdict;

pub use battery::Battery;
pub use catalog::{Approximation, Input, Mode, Outcome, Setup, Test, Unfit};
pub use error::Error;
pub use report::Report;
pub use source::{Bits, Range, Source};
pub use spec::Param;
pub use verdict::{Row, Verdict};
