//! The tests of NIST SP 800-22, beyond `monobit`, `runs` and `dft`.

pub mod approximate_entropy;
pub mod block_frequency;
pub mod cusum;
mod cycles;
mod digit_tuples;
pub mod excursions;
pub mod excursions_variant;
pub mod linear_complexity;
mod long_stretches;
pub mod longest_run;
pub mod matrix_rank;
pub mod non_overlapping_template;
pub mod overlapping_template;
pub mod serial;
pub mod universal;
