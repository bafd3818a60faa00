//! What a source's values should follow.

mod continuous;
mod conventions;
mod cuts;
mod discrete;
mod family;
pub mod key;
mod model;
mod named;
mod residues;
mod rounding;
mod rows;
mod sides;
#[cfg(test)]
mod tests;

pub use cuts::{ValueClass, merged};
pub use model::{Cut, Model};
pub use named::Distribution;
pub use rounding::Rounding;
pub use rows::{Dealer, RowShape};
pub use sides::Sides;
