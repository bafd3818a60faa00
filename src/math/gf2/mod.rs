//! Linear algebra over the field of two elements.

pub mod complexity;
pub mod long_complexity;
pub mod long_rank;
pub mod rank;
pub mod transpose;
pub mod triples;
pub mod walsh;
