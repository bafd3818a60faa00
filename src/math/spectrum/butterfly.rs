//! Complex vectors and their shortest Fourier transforms.

use super::lanes::{Lanes, PortableLanes};
use realfft::num_complex::Complex32;
use std::f32::consts::FRAC_1_SQRT_2;
use std::ops::{Add, Mul, Sub};

/// One complex number per lane, with the real and imaginary parts apart.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct SplitComplex<V = PortableLanes> {
    pub re: V,
    pub im: V,
}

impl<V: Lanes> SplitComplex<V> {
    #[inline(always)]
    pub fn load(stored: &SplitComplex) -> Self {
        Self { re: V::load(&stored.re), im: V::load(&stored.im) }
    }

    #[inline(always)]
    pub fn store(self) -> SplitComplex {
        SplitComplex { re: self.re.store(), im: self.im.store() }
    }

    #[inline(always)]
    pub fn splat(value: Complex32) -> Self {
        Self { re: V::splat(value.re), im: V::splat(value.im) }
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> V {
        self.re.mul_add(self.re, self.im * self.im)
    }

    #[inline(always)]
    fn scale(self, factor: f32) -> Self {
        Self { re: self.re * V::splat(factor), im: self.im * V::splat(factor) }
    }

    #[inline(always)]
    fn scale_add(self, factor: f32, term: Self) -> Self {
        let factor = V::splat(factor);
        Self { re: self.re.mul_add(factor, term.re), im: self.im.mul_add(factor, term.im) }
    }

    /// `self − i·other` and `self + i·other`.
    #[inline(always)]
    fn minus_plus_i(self, other: Self) -> (Self, Self) {
        (
            Self { re: self.re + other.im, im: self.im - other.re },
            Self { re: self.re - other.im, im: self.im + other.re },
        )
    }
}

impl<V: Lanes> Add for SplitComplex<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<V: Lanes> Sub for SplitComplex<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<V: Lanes> Mul for SplitComplex<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.im.neg_mul_add(other.im, self.re * other.re),
            im: self.im.mul_add(other.re, self.re * other.im),
        }
    }
}

/// The cosine and sine of 2πj/p for j = 1 to (p − 1)/2.
const THIRDS: [(f32, f32); 1] = [(-0.5, 0.866_025_4)];
const FIFTHS: [(f32, f32); 2] = [(0.309_017, 0.951_056_54), (-0.809_017, 0.587_785_24)];
const SEVENTHS: [(f32, f32); 3] =
    [(0.623_489_8, 0.781_831_5), (-0.222_520_93, 0.974_927_9), (-0.900_968_85, 0.433_883_73)];

/// Replaces each xₖ by Σⱼ xⱼ·e^(−2πijk/P).
#[inline(always)]
pub fn butterfly<V: Lanes, const P: usize>(x: &mut [SplitComplex<V>; P]) {
    let x = x.as_mut_slice();
    match P {
        2 => (x[0], x[1]) = (x[0] + x[1], x[0] - x[1]),
        3 => [x[0], x[1], x[2]] = odd([x[0], x[1], x[2]], &THIRDS),
        4 => [x[0], x[1], x[2], x[3]] = four([x[0], x[1], x[2], x[3]]),
        5 => [x[0], x[1], x[2], x[3], x[4]] = odd([x[0], x[1], x[2], x[3], x[4]], &FIFTHS),
        7 => x.copy_from_slice(&odd([x[0], x[1], x[2], x[3], x[4], x[5], x[6]], &SEVENTHS)),
        8 => {
            let even = four([x[0], x[2], x[4], x[6]]);
            let odd = four([x[1], x[3], x[5], x[7]]);
            // e^(−2πi/8) = (1 − i)/√2, and its cube is −i times that.
            let first = odd[1].minus_plus_i(odd[1]).0.scale(FRAC_1_SQRT_2);
            let third = odd[3].minus_plus_i(odd[3]).0.scale(FRAC_1_SQRT_2);
            (x[0], x[4]) = (even[0] + odd[0], even[0] - odd[0]);
            (x[1], x[5]) = (even[1] + first, even[1] - first);
            (x[2], x[6]) = even[2].minus_plus_i(odd[2]);
            (x[3], x[7]) = even[3].minus_plus_i(third);
        }
        10 => {
            // Good's indexing: 2 and 5 are coprime, so no twiddles stand between them.
            let sums = [x[0] + x[5], x[2] + x[7], x[4] + x[9], x[6] + x[1], x[8] + x[3]];
            let differences = [x[0] - x[5], x[2] - x[7], x[4] - x[9], x[6] - x[1], x[8] - x[3]];
            [x[0], x[6], x[2], x[8], x[4]] = odd(sums, &FIFTHS);
            [x[5], x[1], x[7], x[3], x[9]] = odd(differences, &FIFTHS);
        }
        _ => unreachable!("no butterfly has {P} points"),
    }
}

#[inline(always)]
fn four<V: Lanes>([a, b, c, d]: [SplitComplex<V>; 4]) -> [SplitComplex<V>; 4] {
    let (first, third) = (a - c).minus_plus_i(b - d);
    [(a + c) + (b + d), first, (a + c) - (b + d), third]
}

/// A prime length: points j and P − j share a cosine and, but for its sign, a sine.
#[inline(always)]
fn odd<V: Lanes, const P: usize>(
    x: [SplitComplex<V>; P],
    angles: &[(f32, f32)],
) -> [SplitComplex<V>; P] {
    let mut y = x;
    for k in 1..P.div_ceil(2) {
        y[0] = y[0] + (x[k] + x[P - k]);
        let mut cosines = (x[1] + x[P - 1]).scale_add(angles[k - 1].0, x[0]);
        let mut sines = (x[1] - x[P - 1]).scale(angles[k - 1].1);
        for j in 2..P.div_ceil(2) {
            let turn = j * k % P;
            let (cos, sin) = angles[turn.min(P - turn) - 1];
            cosines = (x[j] + x[P - j]).scale_add(cos, cosines);
            sines = (x[j] - x[P - j]).scale_add(if 2 * turn < P { sin } else { -sin }, sines);
        }
        (y[k], y[P - k]) = cosines.minus_plus_i(sines);
    }
    y
}
