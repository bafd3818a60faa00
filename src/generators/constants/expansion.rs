//! The binary expansion of a constant, computed as far as it is read.

use crate::generators::Generator;
use crate::stream::{Bits, Range};
use dashu_int::{IBig, UBig};

/// Where an expansion ends; the time to compute it grows faster than its length.
const MOST_BITS: usize = 1 << 24;
const FEWEST_BITS: usize = 1 << 12;
/// Extra bits computed, and then dropped.
const GUARD_BITS: usize = 64;

/// Gives a constant times 2^precision, with an error below [`MOST_ERROR`].
pub type ScaledConstant = fn(precision: usize) -> UBig;
const MOST_ERROR: u8 = 4;

/// Joins the `about` text of a constant to what holds for all of them.
macro_rules! about {
    ($own:literal) => {
        concat!(
            $own,
            " Each output is one bit, the integer part first, and there are 2^24 of them. The seed \
             is not used. No statistical flaw is known. The bits are the same for everyone, so \
             they are useful for checking tests, as in NIST SP 800-22, and unfit for secrets."
        )
    };
}
pub(super) use about;

pub struct BinaryExpansion {
    scaled: ScaledConstant,
    digits: Bits,
    position: usize,
}

impl BinaryExpansion {
    /// The expansion of a constant that is irrational and above 1.
    pub fn boxed(scaled: ScaledConstant) -> Box<dyn Generator> {
        Box::new(Self { scaled, digits: Bits::default(), position: 0 })
    }

    /// The places in `digits` of the next `count` outputs.
    fn advance(&mut self, count: usize) -> std::ops::Range<usize> {
        self.reserve(count as u64);
        self.position += count;
        self.position - count..self.position
    }
}

/// The constant times 2^precision, rounded down exactly: guard bits are added until the error
/// cannot reach the bits kept.
fn truncated(scaled: ScaledConstant, precision: usize) -> UBig {
    let mut guard = GUARD_BITS;
    loop {
        let value = scaled(precision + guard);
        let low = (&value - MOST_ERROR) >> guard;
        if low == (value + MOST_ERROR) >> guard {
            return low;
        }
        guard *= 2;
    }
}

impl Generator for BinaryExpansion {
    fn range(&self) -> Range {
        Range::BIT
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        let span = self.advance(outputs.len());
        let words = self.digits.words();
        for (output, place) in outputs.iter_mut().zip(span) {
            *output = words[place / 64] >> (63 - place % 64) & 1;
        }
    }

    fn fill_packed(&mut self, count: usize, bits: &mut Bits) {
        let span = self.advance(count);
        bits.push_range(&self.digits, span);
    }

    fn remaining(&self) -> Option<u64> {
        Some((MOST_BITS - self.position) as u64)
    }

    fn reserve(&mut self, count: u64) {
        let needed = count.saturating_add(self.position as u64).min(MOST_BITS as u64) as usize;
        if needed > self.digits.len() {
            let precision = needed.max(2 * self.digits.len()).clamp(FEWEST_BITS, MOST_BITS);
            let bytes = truncated(self.scaled, precision).to_be_bytes();
            self.digits.clear();
            self.digits.push(bytes[0].into(), bytes[0].ilog2() + 1);
            bytes[1..].iter().for_each(|&byte| self.digits.push(byte.into(), 8));
        }
    }
}

/// Part of a series Σ a(k)·(p(1)…p(k))/(q(1)…q(k)): the products of p and of q, and the sum
/// times the latter. A single term has `sum` = a(k)·p(k).
pub struct PartialSum {
    pub p: IBig,
    pub q: UBig,
    pub sum: IBig,
}

impl PartialSum {
    /// The terms `first..=last` by binary splitting, which multiplies numbers of like size.
    pub fn of(first: u64, last: u64, term: fn(u64) -> Self) -> Self {
        if first == last {
            return term(first);
        }
        let middle = first.midpoint(last);
        let (left, right) = (Self::of(first, middle, term), Self::of(middle + 1, last, term));
        let sum = left.sum * &right.q + &left.p * right.sum;
        Self { p: left.p * right.p, q: left.q * right.q, sum }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generators::{build, tests::outputs};

    #[test]
    fn the_bits_are_those_of_mpmath() {
        // Of the first 100,000 bits: the first 64, the last 64 and the number of ones.
        for (name, first, last, ones) in [
            ("pi", 0xc90f_daa2_2168_c234, 0xb903_1ab2_cf31_2013, 50_079),
            ("e", 0xadf8_5458_a2bb_4a9a, 0x2d1b_36b0_1a50_deeb, 50_253),
            ("sqrt2", 0xb504_f333_f9de_6484, 0x2646_6de8_72dc_ab9b, 49_790),
            ("sqrt3", 0xddb3_d742_c265_539d, 0x3861_28c9_690f_4025, 50_102),
        ] {
            let bits = outputs(name, 0, 100_000);
            let word = |bits: &[u64]| bits.iter().fold(0, |word, bit| word << 1 | bit);
            let found = (word(&bits[..64]), word(&bits[100_000 - 64..]), bits.iter().sum::<u64>());
            assert_eq!(found, (first, last, ones), "{name}");
            assert_eq!(build(name, 0).unwrap().remaining(), Some(1 << 24));
        }
    }

    #[test]
    fn a_long_run_of_ones_takes_more_guard_bits() {
        // 2 − 2^-100, computed one unit too high, looks like 2 until bit 100 is reached.
        let scaled: ScaledConstant =
            |bits| (UBig::ONE << (bits + 1)) - (UBig::ONE << bits >> 100) + 1u8;
        assert_eq!(truncated(scaled, 7), UBig::from(255u8));
    }
}
