//! Windows of base-3 digits, read as numbers.

/// The most windows that one call takes.
pub const BATCH: usize = 1024;
/// The most digits in a window, whose value must fit in 32 bits.
const LONGEST: usize = 20;
/// So many digits fit in a byte, and bytes are the quickest to compute with.
const PER_BYTE: usize = 5;

/// Sets each of `values` to the `k` digits from its own place on, the last being the lowest.
#[inline(always)]
pub fn windows(digits: &[u8], k: usize, values: &mut [u32]) {
    #[inline(always)]
    fn append(values: &mut [u32], base: u32, digits: &[u8]) {
        for (value, &digit) in values.iter_mut().zip(digits) {
            *value = value.wrapping_mul(base).wrapping_add(digit.into());
        }
    }
    let (mut bytes, in_bytes) = ([0u8; BATCH + LONGEST], k / PER_BYTE * PER_BYTE);
    let bytes = &mut bytes[..(values.len() + in_bytes).saturating_sub(PER_BYTE)];
    for place in 0..PER_BYTE.min(in_bytes) {
        for (byte, &digit) in bytes.iter_mut().zip(&digits[place..]) {
            *byte = byte.wrapping_mul(3).wrapping_add(digit);
        }
    }
    values.fill(0);
    for place in (0..in_bytes).step_by(PER_BYTE) {
        append(values, 3u32.pow(PER_BYTE as u32), &bytes[place..]);
    }
    for place in in_bytes..k {
        append(values, 3, &digits[place..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn a_window_is_its_digits_in_base_3(
            digits in prop::collection::vec(0..3u8, LONGEST..=BATCH),
            k in 1..=LONGEST,
        ) {
            let mut values = vec![7; digits.len() + 1 - k];
            windows(&digits, k, &mut values);
            let text = |window: &[u8]| String::from_iter(window.iter().map(u8::to_string));
            let plain = digits.windows(k).map(|window| u32::from_str_radix(&text(window), 3).unwrap());
            prop_assert!(plain.eq(values));
        }
    }
}
