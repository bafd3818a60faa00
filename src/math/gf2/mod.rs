//! Linear algebra over the field of two elements.

pub mod complexity;
pub mod rank;
