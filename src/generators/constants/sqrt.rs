//! The bits of √2 and √3.

use super::expansion::{BinaryExpansion, about};
use crate::generators::GeneratorKind;
use dashu_base::SquareRoot;
use dashu_int::UBig;

pub static SQRT2: GeneratorKind = GeneratorKind {
    name: "sqrt2",
    summary: "the binary expansion of √2",
    about: about!("√2 = 1.0110…, from an exact integer square root."),
    params: &[],
    build: |_, _| Ok(BinaryExpansion::boxed(scaled::<2>)),
};

pub static SQRT3: GeneratorKind = GeneratorKind {
    name: "sqrt3",
    summary: "the binary expansion of √3",
    about: about!("√3 = 1.1011…, from an exact integer square root."),
    params: &[],
    build: |_, _| Ok(BinaryExpansion::boxed(scaled::<3>)),
};

fn scaled<const SQUARE: u8>(precision: usize) -> UBig {
    (UBig::from(SQUARE) << (2 * precision)).sqrt()
}
