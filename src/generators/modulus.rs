//! The modulus of a congruential generator, and how its residues become outputs.

use crate::spec::{ArgError, Args, Param};
use crate::stream::Range;
use dashu_base::RemEuclid;
use dashu_int::{IBig, UBig};

pub const M: Param = Param::required("m", "the modulus, from 2 to 2^128");
pub const C: Param = Param::with_default("c", "0", "the increment, taken mod m");
pub const SHIFT: Param = Param::optional(
    "shift",
    "low bits to drop from each output; by default none, but if m > 2^64 only the top 64 are kept",
);

/// A modulus m from 2 to 2^128.
#[derive(Clone, Copy, Debug)]
pub struct Modulus {
    /// m − 1, which always fits.
    pub max: u128,
}

impl Modulus {
    /// The argument `m`, which may be up to 2^`most_bits`.
    pub fn from_args(args: &Args, most_bits: u32) -> Result<Self, ArgError> {
        Self::named("m", args, most_bits)
    }

    /// The same under another key.
    pub fn named(key: &str, args: &Args, most_bits: u32) -> Result<Self, ArgError> {
        let max = u128::try_from(args.get::<IBig>(key)? - 1u8).ok();
        max.filter(|&max| max > 0 && max.ilog2() < most_bits)
            .map(|max| Self { max })
            .ok_or_else(|| ArgError::new(key, format!("must be from 2 to 2^{most_bits}")))
    }

    pub fn size(self) -> UBig {
        UBig::from(self.max) + 1u8
    }

    /// The number of binary digits of m − 1.
    pub fn width(self) -> u32 {
        self.max.ilog2() + 1
    }

    pub fn is_power_of_two(self) -> bool {
        self.max.count_ones() == self.width()
    }

    /// `value` mod m, never negative.
    pub fn reduce(self, value: impl Into<IBig>) -> u128 {
        let residue = value.into().rem_euclid(IBig::from(self.size()));
        u128::try_from(residue).expect("a residue is below m")
    }

    /// The argument `shift`, and the range of the outputs that it leaves.
    pub fn output_shift(self, args: &Args) -> Result<(u32, Range), ArgError> {
        let (least, most) = (self.width().saturating_sub(64), self.width() - 1);
        let shift = args.optional("shift")?.unwrap_or(least);
        let range = self.max.checked_shr(shift).and_then(|max| Range::new(max.checked_add(1)?));
        range.map(|range| (shift, range)).ok_or_else(|| {
            let problem =
                format!("must be from {least} to {most}, to leave 1 to 64 bits of this m");
            ArgError::new("shift", problem)
        })
    }
}
