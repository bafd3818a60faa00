//! Where a state comes from: the argument `state`, or the seed.

use super::modulus::Modulus;
use crate::spec::{ArgError, Args};
use rand_chacha::ChaCha20Rng;
use rand_core::{Rng, SeedableRng};

/// ChaCha20 whose key is `seed`, little-endian, and then zeros.
pub fn keystream(seed: u128) -> ChaCha20Rng {
    let mut key = [0; 32];
    key[..16].copy_from_slice(&seed.to_le_bytes());
    ChaCha20Rng::from_seed(key)
}

/// Expands a seed to `count` residues; neighbouring seeds give unrelated ones.
///
/// Each is the next 128 bits of [`keystream`], little-endian and cut to the width of m − 1.
/// Values of m or more, which are fewer than half, are passed over.
pub fn expand(seed: u128, modulus: Modulus, count: usize) -> Vec<u128> {
    let mut stream = keystream(seed);
    let mask = u128::MAX >> (128 - modulus.width());
    let draw = || (u128::from(stream.next_u64()) | u128::from(stream.next_u64()) << 64) & mask;
    std::iter::repeat_with(draw).filter(|&value| value <= modulus.max).take(count).collect()
}

/// The argument `state`, if given, which must be `count` residues.
pub fn given_state(
    args: &Args,
    modulus: Modulus,
    count: usize,
) -> Result<Option<Vec<u128>>, ArgError> {
    let Some(state) = args.optional::<Vec<u128>>("state")? else { return Ok(None) };
    let problem = if state.len() != count {
        format!("has length {}; give {count}, or leave it out to use the seed", state.len())
    } else if let Some(value) = state.iter().find(|&&value| value > modulus.max) {
        format!("{value} is too large; give values from 0 to {}", modulus.max)
    } else {
        return Ok(Some(state));
    };
    Err(ArgError::new("state", problem))
}

/// Refuses a state from which the outputs become constant.
pub fn dead_state(reason: &str) -> ArgError {
    ArgError::new("state", format!("{reason}; change it, or leave it out to use the seed"))
}

/// Refuses the state that a recurrence without an increment never leaves.
pub fn refuse_zeros(state: &[u128]) -> Result<(), ArgError> {
    if state.iter().all(|&value| value == 0) {
        return Err(dead_state("is all zeros, so every output would be 0"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_expansion_is_the_chacha20_keystream() {
        // RFC 8439, appendix A.1, vector 1: bytes 0, 16, 32 and 48 are 76, bd, da and 6a.
        assert_eq!(expand(0, Modulus { max: 255 }, 4), [0x76, 0xbd, 0xda, 0x6a]);
        assert_eq!(expand(0, Modulus { max: 199 }, 3), [0x76, 0xbd, 0x6a]);
    }
}
