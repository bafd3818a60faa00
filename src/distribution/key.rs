//! A value as a 64-bit key, whose order is that of the values.

use std::ops::RangeInclusive;

const SIGN: u64 = 1 << 63;
/// The integer with the key 0. No distribution gives it, so it also stands for what is no integer.
pub const LOWEST_INTEGER: i128 = i64::MIN as i128;

/// NaN lies beyond the infinities.
#[inline]
pub fn key_of(x: f64) -> u64 {
    let bits = x.to_bits();
    if bits & SIGN == 0 { bits | SIGN } else { !bits }
}

#[inline]
pub fn float_of(key: u64) -> f64 {
    f64::from_bits(if key & SIGN == 0 { !key } else { key & !SIGN })
}

/// The least of the `keys` from which on `holds` is true, or else the last.
pub fn least_key(keys: RangeInclusive<u64>, holds: impl Fn(u64) -> bool) -> u64 {
    let (mut low, mut high) = keys.into_inner();
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    low
}
