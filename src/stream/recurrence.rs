//! The parameters of a congruential generator, for the tests that work from them.

use crate::stream::Range;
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

impl Recurrence {
    /// The LCG behind a generator with a carry, whose `modulus` is ±1 modulo its base b. The
    /// multiplier 1/b makes it run in the order of the outputs. `None` if the modulus is huge.
    pub fn of_carry(base: Range, lag: usize, modulus: impl FnOnce() -> UBig) -> Option<Self> {
        const MOST_BITS: usize = 4096;
        let modulus = (lag * base.width() as usize <= MOST_BITS).then(modulus)?;
        let (quotient, remainder) = (&modulus / base.size(), &modulus % base.size());
        let inverse = if remainder == 1 { &modulus - quotient } else { quotient + 1u8 };
        Some(Self {
            modulus,
            multipliers: vec![inverse],
            increment: UBig::ZERO,
            is_equivalent: true,
        })
    }
}
