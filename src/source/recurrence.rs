//! The parameters of a congruential generator, for the tests that work from them.

use dashu_int::UBig;

/// x(n) = a₁·x(n−1) + … + aₖ·x(n−k) + c mod m, whose outputs are x(n)/m but for rounding.
#[derive(Clone, Debug, PartialEq)]
pub struct Recurrence {
    pub modulus: UBig,
    /// a₁ to aₖ, each below the modulus.
    pub multipliers: Vec<UBig>,
    pub increment: UBig,
    /// The generator is not this recurrence but equivalent to it, as a multiply-with-carry is.
    pub is_equivalent: bool,
}
