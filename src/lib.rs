//! A statistical test battery for random number generators.
//!
//! A [`Battery`] runs on a [`Source`] and gives a [`Report`]:
//!
//! ```
//! use rngauge::{Battery, Source, Verdict};
//!
//! let mut x = 1u32;
//! let lcg = Source::from_fn(|| {
//!     x = x.wrapping_mul(69069).wrapping_add(1);
//!     x
//! });
//! let report = Battery::load("quick")?.run(lcg)?;
//! assert_eq!(report.verdict(), Verdict::Fail);
//! # Ok::<(), rngauge::Error>(())
//! ```
//!
//! In a `#[test]`, end with [`Report::assert_pass`], and set `opt-level = 3` under
//! `[profile.test]` for speed. Implement [`Test`] and add it to a [`Catalog`] to name a test of
//! your own in a battery. With `default-features = false` the command line is left out.

// Without the command line, the parts that only it calls are unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod battery;
mod calibration;
#[cfg(feature = "cli")]
mod campaign;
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
mod stream;
#[cfg(test)]
mod testing;
mod verdict;

pub use battery::{Battery, Catalog};
pub use calibration::Calibration;
pub use catalog::{Approximation, Input, Mode, Outcome, Setup, Test, Unfit};
pub use error::Error;
pub use report::Report;
pub use source::{Output, Source};
pub use spec::Param;
pub use stream::{Bits, Range};
pub use verdict::{Row, Verdict};

/// Runs the guide's Rust code as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/own-rng.md")]
struct OwnRngGuide;
