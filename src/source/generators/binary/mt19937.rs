//! The Mersenne Twisters.

use crate::source::generators::modulus::Modulus;
use crate::source::generators::seeding::{dead_state, given_state, narrow};
use crate::source::generators::{Generator, GeneratorKind, Period};
use crate::spec::{ArgError, Args, Param};
use crate::stream::Range;
use rand_mt::{Mt, Mt64};

pub static KIND: GeneratorKind = GeneratorKind {
    name: "mt19937",
    summary: "the 32-bit Mersenne Twister",
    about: "A linear recurrence over GF(2) on 624 words, with tempered outputs and period \
        2^19937 - 1. The seed, below 2^32, fills the state as in C++'s std::mt19937, whose default \
        seed is 5489. It passes most tests but fails those of linear complexity, and 624 outputs \
        give away the rest: unfit for secrets. Matsumoto and Nishimura, ACM TOMACS 8 (1998).",
    params: &[
        Param::optional("state", "the 624 untempered 32-bit words, oldest first"),
        Param::optional(
            "set_bits",
            "a state of zeros but for these bits; 32·i + j is bit j of word i",
        ),
    ],
    build,
};

pub static PYTHON: GeneratorKind = GeneratorKind {
    name: "mt19937-python",
    summary: "mt19937 seeded as Python's random.seed(n)",
    about: "mt19937, whose state is filled by the authors' init_by_array from the seed's 32-bit \
        words, the lowest first. As in Python, the seed's sign is dropped. The outputs are those \
        of random.getrandbits(32); random.random() takes two for each float. It fails tests of \
        linear complexity: unfit for secrets. Matsumoto and Nishimura, ACM TOMACS 8 (1998).",
    params: &[],
    build: |_, seed| {
        let key = (0..=seed.max(1).ilog2() / 32).map(|word| (seed >> (32 * word)) as u32);
        Ok(Box::new(Mt::new_with_key(key)))
    },
};

pub static WIDE: GeneratorKind = GeneratorKind {
    name: "mt19937-64",
    summary: "the 64-bit Mersenne Twister",
    about: "A linear recurrence over GF(2) on 312 words of 64 bits. The seed, below 2^64, fills \
        the state as in C++'s std::mt19937_64. It fails tests of linear complexity: unfit for \
        secrets. Nishimura, ACM TOMACS 10 (2000).",
    params: &[],
    build: |_, seed| Ok(Box::new(Mt64::new(narrow(seed)?))),
};

const WORDS: usize = 624;

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let given = given_state(args, Modulus { max: u32::MAX.into() }, WORDS)?;
    let state = match (given, args.optional::<Vec<usize>>("set_bits")?) {
        (None, None) => return Ok(Box::new(Mt::new(narrow(seed)?))),
        (Some(state), None) => state,
        (None, Some(places)) => sparse_state(&places)?,
        _ => return Err(ArgError::general("give `state` or `set_bits`, not both")),
    };
    if state[0] >> 31 == 0 && state[1..].iter().all(|&word| word == 0) {
        return Err(dead_state("is all zeros, the first word's 31 unused low bits aside"));
    }
    // `Mt` takes its state in the form of the outputs that it gave.
    let tempered: [u32; WORDS] = std::array::from_fn(|index| temper(state[index] as u32));
    Ok(Box::new(Mt::from(tempered)))
}

fn sparse_state(places: &[usize]) -> Result<Vec<u128>, ArgError> {
    let mut state = vec![0; WORDS];
    for place in places {
        let too_large = || ArgError::new("set_bits", format!("give places below {}", 32 * WORDS));
        *state.get_mut(place / 32).ok_or_else(too_large)? |= 1 << (place % 32);
    }
    Ok(state)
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

    fn period(&self) -> Option<Period> {
        Some(Period::maximal(19_937))
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        outputs.fill_with(|| self.next_u32().into());
    }
}

impl Generator for Mt64 {
    fn range(&self) -> Range {
        Range::U64
    }

    fn period(&self) -> Option<Period> {
        Some(Period::maximal(19_937))
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        outputs.fill_with(|| self.next_u64());
    }
}

#[cfg(test)]
mod tests {
    use crate::source::generators::tests::outputs;

    #[test]
    fn a_given_state_runs_as_in_python() {
        // random.setstate((3, (*range(1, 625), 624), None)), then getrandbits(32).
        let spec = format!("mt19937(state={:?})", Vec::from_iter(1..=624));
        assert_eq!(outputs(&spec, 0, 3), [596_004_846, 3_713_115_539, 549_472_674]);
    }

    #[test]
    fn seeds_are_those_of_python() {
        // random.seed(seed), then getrandbits(32).
        for (seed, expected) in [
            (0, [3_626_764_237, 1_654_615_998]),
            (42, [2_746_317_213, 478_163_327]),
            (1 << 32, [485_306_839, 1_508_871_100]),
            (u128::MAX, [1_009_630_920, 3_360_221_056]),
        ] {
            assert_eq!(outputs("mt19937-python", seed, 2), expected, "seed {seed}");
        }
    }
}
