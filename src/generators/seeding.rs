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

/// The seed of a generator whose library takes a narrower one.
pub fn narrow<T: TryFrom<u128>>(seed: u128) -> Result<T, ArgError> {
    let bits = 8 * size_of::<T>();
    seed.try_into()
        .map_err(|_| ArgError::general(format!("takes a seed below 2^{bits}, not {seed}")))
}

/// A register that is the argument `state`, or else the seed mod `size`, and must not be 0.
pub fn nonzero_register(args: &Args, seed: u128, size: Modulus) -> Result<u128, ArgError> {
    match given_state(args, size, 1)?.map_or(size.reduce(seed), |state| state[0]) {
        0 => Err(ArgError::general("the register is all zeros; choose another seed or state")),
        register => Ok(register),
    }
}

/// The argument `state`, or else the first outputs of SplitMix64 from the seed; never all zeros.
pub fn splitmix_words<const N: usize>(args: &Args, seed: u128) -> Result<[u64; N], ArgError> {
    if let Some(state) = given_state(args, Modulus { max: u64::MAX.into() }, N)? {
        refuse_zeros(&state)?;
        return Ok(std::array::from_fn(|place| state[place] as u64));
    }
    let mut splitmix = rand_xoshiro::SplitMix64::seed_from_u64(narrow(seed)?);
    Ok(std::array::from_fn(|_| splitmix.next_u64()))
}

/// Words as the seed bytes that a `rand_core` generator takes.
pub fn le_bytes<const N: usize>(words: &[u64]) -> [u8; N] {
    std::array::from_fn(|byte| words[byte / 8].to_le_bytes()[byte % 8])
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
