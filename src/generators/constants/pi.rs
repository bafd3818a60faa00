//! The bits of π.

use super::expansion::{BinaryExpansion, PartialSum, about};
use crate::generators::GeneratorKind;
use dashu_base::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

pub static KIND: GeneratorKind = GeneratorKind {
    name: "pi",
    summary: "the binary expansion of π",
    about: about!("π = 11.0010…, from the series of D. V. and G. V. Chudnovsky (1988)."),
    params: &[],
    build: |_, _| Ok(BinaryExpansion::boxed(scaled)),
};

/// Each term of the series is about 2^47.11 times smaller than the last.
const BITS_PER_TERM: usize = 47;

/// π = 426880·√10005 / Σ (−1)^k·(6k)!·(13591409 + 545140134k) / ((3k)!·k!³·640320^3k).
fn scaled(precision: usize) -> UBig {
    let series = PartialSum::of(1, (precision / BITS_PER_TERM + 2) as u64, |k| {
        let p = -IBig::from(6 * k - 5) * (2 * k - 1) * (6 * k - 1);
        let q = UBig::from(k).pow(3) * (640_320u64.pow(3) / 24);
        PartialSum { sum: &p * (13_591_409 + 545_140_134 * k), p, q }
    });
    let sum = (series.sum + &series.q * 13_591_409u32).unsigned_abs();
    // Bits of the fraction that lie far below the precision would only slow the division.
    let excess = series.q.bit_len().saturating_sub(precision + 64);
    let root = (UBig::from(10_005u16) << (2 * precision)).sqrt();
    root * 426_880u32 * (series.q >> excess) / (sum >> excess)
}
