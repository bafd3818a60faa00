//! The tests of TestU01's SmallCrush, beyond `matrix-rank`.

pub mod birthday_spacings;
pub mod collision;
pub mod coupon_collector;
mod field;
pub mod gap;
pub mod hamming_independence;
pub mod max_of_t;
mod point_cells;
pub mod poker;
pub mod random_walk;
pub mod weight_distribution;
