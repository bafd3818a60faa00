//! A statistical test battery for random number generators.

mod error;
mod math;
mod source;
mod spec;
#[cfg(test)]
mod testing;

pub use error::Error;
