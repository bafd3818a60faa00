//! a·x + c mod m without division, in the cheapest form that m allows.

use num_modular::{PreMulInv2by1, PreMulInv3by2, Reducer};

/// Arithmetic on the residues of one modulus.
pub trait Arithmetic: Copy + Send + 'static {
    /// A residue in this arithmetic's own form. Equal residues have equal words.
    type Word: Copy + Eq + Send;

    fn word(self, residue: u128) -> Self::Word;

    /// The residue without its `shift` low bits, cut to 64 bits.
    fn output(self, word: Self::Word, shift: u32) -> u64;

    fn mul_add(self, a: Self::Word, x: Self::Word, c: Self::Word) -> Self::Word;
}

/// Evaluates `$body` with `$name` bound to the best [`Arithmetic`] for a `Modulus`.
macro_rules! with_arithmetic {
    ($modulus:expr, |$name:ident| $body:expr) => {{
        use $crate::generators::arithmetic::*;
        let (max, width) = ($modulus.max, $modulus.width());
        if $modulus.is_power_of_two() && width <= 64 {
            let $name = PowerOfTwo(max as u64);
            $body
        } else if $modulus.is_power_of_two() {
            let $name = PowerOfTwo(max);
            $body
        } else if width <= 32 && (max + 2).is_power_of_two() {
            let $name = Mersenne { m: max as u64 + 1, width };
            $body
        } else if width <= 32 {
            let $name = Barrett { m: max as u64 + 1, reciprocal: u64::MAX / (max as u64 + 1) };
            $body
        } else if width < 64 && (max + 2).is_power_of_two() {
            let $name = WideMersenne { m: max as u64 + 1, width };
            $body
        } else if width <= 64 {
            let $name = Reciprocal(num_modular::PreMulInv2by1::<u64>::new(max as u64 + 1));
            $body
        } else {
            let $name = Reciprocal(num_modular::PreMulInv3by2::<u64, u128>::new(max + 1));
            $body
        }
    }};
}
pub(super) use with_arithmetic;

/// m = 2^k, held as the mask m − 1.
#[derive(Clone, Copy)]
pub struct PowerOfTwo<W>(pub W);

/// Any m, by multiplying with its reciprocal (Möller and Granlund, 2011).
#[derive(Clone, Copy)]
pub struct Reciprocal<R>(pub R);

macro_rules! arithmetic_on {
    ($word:ty, $reducer:ty) => {
        impl Arithmetic for PowerOfTwo<$word> {
            type Word = $word;

            fn word(self, residue: u128) -> $word {
                residue as $word
            }

            fn output(self, word: $word, shift: u32) -> u64 {
                (word >> shift) as u64
            }

            fn mul_add(self, a: $word, x: $word, c: $word) -> $word {
                a.wrapping_mul(x).wrapping_add(c) & self.0
            }
        }

        impl Arithmetic for Reciprocal<$reducer> {
            type Word = $word;

            fn word(self, residue: u128) -> $word {
                self.0.transform(residue as $word)
            }

            #[inline(always)]
            fn output(self, word: $word, shift: u32) -> u64 {
                (self.0.residue(word) >> shift) as u64
            }

            #[inline(always)]
            fn mul_add(self, a: $word, x: $word, c: $word) -> $word {
                let (sum, carried) = self.0.mul(&a, &x).overflowing_add(c);
                // Words are residues shifted to the top, so they wrap at m shifted likewise.
                let m = self.0.modulus() << self.0.modulus().leading_zeros();
                std::hint::select_unpredictable(carried | (sum >= m), sum.wrapping_sub(m), sum)
            }
        }
    };
}
arithmetic_on!(u64, PreMulInv2by1<u64>);
arithmetic_on!(u128, PreMulInv3by2<u64, u128>);

/// m = 2^width − 1 below 2^32: as 2^width ≡ 1, the high part of a product is added to the low.
#[derive(Clone, Copy)]
pub struct Mersenne {
    pub m: u64,
    pub width: u32,
}

impl Mersenne {
    fn below_2m(self, a: u64, x: u64, c: u64) -> u64 {
        let full = a * x + c;
        (full & self.m) + (full >> self.width)
    }
}

/// The same for m below 2^63, whose products take two words.
#[derive(Clone, Copy)]
pub struct WideMersenne {
    pub m: u64,
    pub width: u32,
}

impl WideMersenne {
    fn below_2m(self, a: u64, x: u64, c: u64) -> u64 {
        let full = u128::from(a) * u128::from(x) + u128::from(c);
        // The `% 64` changes nothing, and spares the code for longer shifts.
        (full as u64 & self.m) + (full >> (self.width % 64)) as u64
    }
}

/// Any m below 2^32: `reciprocal` = ⌊(2^64 − 1)/m⌋ gives a quotient that is at most 1 too small.
#[derive(Clone, Copy)]
pub struct Barrett {
    pub m: u64,
    pub reciprocal: u64,
}

impl Barrett {
    fn below_2m(self, a: u64, x: u64, c: u64) -> u64 {
        let full = a * x + c;
        let quotient = (u128::from(full) * u128::from(self.reciprocal)) >> 64;
        full - quotient as u64 * self.m
    }
}

/// Completes types whose `below_2m` gives a·x + c mod m, or that plus m.
macro_rules! arithmetic_by_subtraction {
    ($($type:ty),*) => {$(
        impl Arithmetic for $type {
            type Word = u64;

            fn word(self, residue: u128) -> u64 {
                residue as u64
            }

            fn output(self, word: u64, shift: u32) -> u64 {
                word >> shift
            }

            fn mul_add(self, a: u64, x: u64, c: u64) -> u64 {
                let value = self.below_2m(a, x, c);
                value.min(value.wrapping_sub(self.m))
            }
        }
    )*};
}
arithmetic_by_subtraction!(Mersenne, WideMersenne, Barrett);
