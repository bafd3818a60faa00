//! What a source's values should follow.

mod continuous;
mod conventions;
mod counter;
mod cuts;
mod discrete;
mod family;
pub mod key;
mod measures;
mod model;
mod named;
mod own;
mod points;
mod residues;
mod rounding;
mod rows;
mod sides;
#[cfg(test)]
mod tests;
pub mod trials;
mod value_tally;
mod weights_file;

pub use counter::{ClassCounter, deviations};
pub use cuts::{ValueClass, merged};
pub use measures::{MeasureKind, PointMeasure};
pub use model::{Cut, Model};
pub use named::Distribution;
pub use points::{Cloud, Whitening, length};
pub use rounding::Rounding;
pub use rows::{Dealer, RowShape};
pub use sides::Sides;
pub use value_tally::ValueTally;
pub use weights_file::WeightsFile;
