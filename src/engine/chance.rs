//! The pseudo-chance that makes discrete things continuous: a fixed hash of the stream.
//!
//! It places a discrete statistic's p-value within its step, and an output within its cell of
//! width 1/M. It depends on the stream's first outputs, so that it differs between streams and
//! p-values are uniform over seeds too, and on nothing but outputs that came earlier, so that
//! no result depends on how much else is read.

/// How many outputs go into the hash: enough for 64 bits from any range.
pub const SALTED_OUTPUTS: usize = 64;
const KEY: u64 = u64::from_be_bytes(*b"rngauge!");
/// 2^64 divided by the golden ratio: consecutive multiples are spread evenly.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// The hashes of a stream's first 0, 1, … 64 outputs.
#[derive(Clone, Debug)]
pub struct Salt([u64; SALTED_OUTPUTS + 1]);

impl Salt {
    pub fn new(first_outputs: &[u64]) -> Self {
        let mut hashes = [KEY; SALTED_OUTPUTS + 1];
        for (index, &output) in first_outputs.iter().take(SALTED_OUTPUTS).enumerate() {
            hashes[index + 1] = combine(hashes[index], output);
        }
        Self(hashes)
    }

    /// 64 bits of chance that belong to the moment after `position` outputs.
    #[inline(always)]
    pub fn at(&self, position: u64) -> u64 {
        let salt = self.0[position.min(SALTED_OUTPUTS as u64) as usize];
        mix(salt.wrapping_add(position.wrapping_mul(SPREAD)))
    }
}

/// Folds `value` into `hash`.
pub fn combine(hash: u64, value: u64) -> u64 {
    mix(mix(hash).wrapping_add(SPREAD) ^ value)
}

/// A number strictly between 0 and 1.
#[inline(always)]
pub fn to_unit(hash: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | hash >> 12) - (1.0 - f64::EPSILON / 2.0)
}

/// A bijection in which every output bit depends on every input bit (Evensen's Moremur constants).
#[inline(always)]
fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 27).wrapping_mul(0x3c79_ac49_2ba7_b653);
    let word = (word ^ word >> 33).wrapping_mul(0x1c69_b3f7_4ac4_ae35);
    word ^ word >> 27
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chance_depends_on_earlier_outputs_only() {
        let (first, second) = (Salt::new(&[1, 2, 3, 4]), Salt::new(&[1, 2, 3, 5, 6]));
        assert_eq!(first.at(3), second.at(3));
        assert_ne!(first.at(4), second.at(4));
    }

    #[test]
    fn units_stay_inside_the_interval() {
        assert!(to_unit(0) > 0.0 && to_unit(u64::MAX) < 1.0);
    }
}
