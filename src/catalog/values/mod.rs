//! Tests of the values themselves, against the distribution that they should follow.
//!
//! A correct sampler may be off by a few units in the last place, and may have few random bits.
//! So each test judges by the nearest such sampler, and declares how far that moves its p-values.

pub mod distinct_values;
pub mod frequencies;
pub mod low_digits;
pub mod moments;
pub mod points;
pub mod tails;
