//! The 32-bit Mersenne Twister.

use super::modulus::Modulus;
use super::seeding::{dead_state, given_state};
use super::{Generator, GeneratorKind};
use crate::source::Range;
use crate::spec::{ArgError, Args, Param};
use rand_mt::Mt;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "mt19937",
    summary: "the 32-bit Mersenne Twister",
    about: "A linear recurrence over GF(2) on 624 words, with tempered outputs and period \
        2^19937 - 1. The seed, below 2^32, fills the state as in C++'s std::mt19937, whose default \
        seed is 5489. It passes most tests but fails those of linear complexity, and 624 outputs \
        give away the rest: unfit for secrets. Matsumoto and Nishimura, ACM TOMACS 8 (1998).",
    params: &[Param::optional("state", "the 624 untempered 32-bit words, oldest first")],
    build,
};

const WORDS: usize = 624;

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let Some(state) = given_state(args, Modulus { max: u32::MAX.into() }, WORDS)? else {
        let too_large = |_| ArgError::general(format!("takes a seed below 2^32, not {seed}"));
        return Ok(Box::new(Mt::new(seed.try_into().map_err(too_large)?)));
    };
    if state[0] >> 31 == 0 && state[1..].iter().all(|&word| word == 0) {
        return Err(dead_state("is all zeros, the first word's 31 unused low bits aside"));
    }
    // `Mt` takes its state in the form of the outputs that it gave.
    let tempered: [u32; WORDS] = std::array::from_fn(|index| temper(state[index] as u32));
    Ok(Box::new(Mt::from(tempered)))
}

fn temper(mut word: u32) -> u32 {
    word ^= word >> 11;
    word ^= word << 7 & 0x9d2c_5680;
    word ^= word << 15 & 0xefc6_0000;
    word ^ word >> 18
}

impl Generator for Mt {
    fn range(&self) -> Range {
        Range::U32
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        outputs.fill_with(|| self.next_u32().into());
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::outputs;

    #[test]
    fn a_given_state_runs_as_in_python() {
        // random.setstate((3, (*range(1, 625), 624), None)), then getrandbits(32).
        let spec = format!("mt19937(state={:?})", Vec::from_iter(1..=624));
        assert_eq!(outputs(&spec, 0, 3), [596_004_846, 3_713_115_539, 549_472_674]);
    }
}
