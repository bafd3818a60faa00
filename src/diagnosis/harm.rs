//! How much a relation among the outputs matters.

use crate::report::Harm;

/// A relation that shows only among 2^this cells or more is too fine for a simulation to notice.
const FINE_BITS: f64 = 52.0;
/// One that shows among fewer than 2^this, and within so many outputs, is plain to see.
const COARSE_BITS: f64 = 24.0;
const NEAR_OUTPUTS: usize = 8;

/// The harm of a relation that shows among 2^`fineness` cells, and that spans so many outputs.
pub fn harm_of_relation(fineness: f64, span: usize) -> Harm {
    match fineness {
        FINE_BITS.. => Harm::Structure,
        ..COARSE_BITS if span <= NEAR_OUTPUTS => Harm::Unfit,
        _ => Harm::Bias,
    }
}
