//! The bits of e.

use super::expansion::{BinaryExpansion, PartialSum, about};
use crate::generators::GeneratorKind;
use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

pub static KIND: GeneratorKind = GeneratorKind {
    name: "e",
    summary: "the binary expansion of e",
    about: about!("e = 10.1011…, from the sum of 1/k!."),
    params: &[],
    build: |_, _| Ok(BinaryExpansion::boxed(scaled)),
};

fn scaled(precision: usize) -> UBig {
    // The terms after 1/last! add up to less than it, and last! ≥ 2^factorial_bits.
    let (mut last, mut factorial_bits) = (1u64, 0);
    while factorial_bits < precision {
        last += 1;
        factorial_bits += last.ilog2() as usize;
    }
    let series =
        PartialSum::of(1, last, |k| PartialSum { p: IBig::ONE, q: k.into(), sum: IBig::ONE });
    ((series.sum.unsigned_abs() + &series.q) << precision) / series.q
}
