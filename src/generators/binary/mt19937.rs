//! The Mersenne Twisters.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{dead_state, given_state, narrow};
use crate::generators::{Generator, GeneratorKind, Period};
use crate::platform::simd::wide_kernel;
use crate::spec::{ArgError, Args, Param};
use crate::stream::{Bits, Range};
use rand_mt::{Mt, Mt64};

pub static KIND: GeneratorKind = GeneratorKind {
    name: "mt19937",
    summary: "the 32-bit Mersenne Twister",
    about: "A linear recurrence over GF(2) on 624 words, with scrambled (tempered) outputs and \
        period 2^19937 - 1. The seed, below 2^32, fills the state as in C++'s std::mt19937, whose \
        default seed is 5489. It passes most tests but fails those of linear complexity, and 624 \
        consecutive outputs predict all later ones: unfit for secrets. Matsumoto and Nishimura, \
        ACM TOMACS 8 (1998).",
    params: &[
        Param::optional("state", "the 624 untempered 32-bit words, oldest first"),
        Param::optional(
            "set_bits",
            "a state in which only these bits are 1; 32·i + j is bit j of word i",
        ),
    ],
    build,
};

pub static PYTHON: GeneratorKind = GeneratorKind {
    name: "mt19937-python",
    summary: "mt19937 seeded as Python's random.seed(n)",
    about: "mt19937 with Python's seeding: the authors' init_by_array fills the state from the \
        seed's 32-bit words, the lowest first. As in Python, the seed's sign is dropped. The \
        outputs are those of random.getrandbits(32); random.random() takes two for each float. It \
        fails tests of linear complexity: unfit for secrets. Matsumoto and Nishimura, ACM TOMACS 8 \
        (1998).",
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
/// Each new word is made from the two oldest and from the one this far after the oldest.
const MIDDLE: usize = 397;

/// `rand_mt` makes one output at a time, which would take half of a run of `crush`.
struct Twister {
    state: [u32; WORDS],
    /// The words of the state that have been given as outputs.
    used: usize,
}

impl Twister {
    fn from_state(state: [u32; WORDS]) -> Box<Self> {
        Box::new(Self { state, used: WORDS })
    }

    fn from_seed(seed: u32) -> Box<Self> {
        let mut state = [seed; WORDS];
        for index in 1..WORDS {
            let spread = state[index - 1] ^ state[index - 1] >> 30;
            state[index] = spread.wrapping_mul(1_812_433_253).wrapping_add(index as u32);
        }
        Self::from_state(state)
    }

    /// At least one and at most `most` of the next outputs, not yet tempered.
    #[inline(always)]
    fn next_words(&mut self, most: usize) -> &[u32] {
        if self.used == WORDS {
            renew(&mut self.state);
            self.used = 0;
        }
        let first = self.used;
        self.used += most.min(WORDS - first);
        &self.state[first..self.used]
    }
}

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let given = given_state(args, Modulus { max: u32::MAX.into() }, WORDS)?;
    let state = match (given, args.optional::<Vec<usize>>("set_bits")?) {
        (None, None) => return Ok(Twister::from_seed(narrow(seed)?)),
        (Some(state), None) => state,
        (None, Some(places)) => sparse_state(&places)?,
        _ => return Err(ArgError::general("give `state` or `set_bits`, not both")),
    };
    if state[0] >> 31 == 0 && state[1..].iter().all(|&word| word == 0) {
        return Err(dead_state("is all zeros, the first word's 31 unused low bits aside"));
    }
    Ok(Twister::from_state(std::array::from_fn(|index| state[index] as u32)))
}

fn sparse_state(places: &[usize]) -> Result<Vec<u128>, ArgError> {
    let mut state = vec![0; WORDS];
    for place in places {
        let too_large = || ArgError::new("set_bits", format!("give places below {}", 32 * WORDS));
        *state.get_mut(place / 32).ok_or_else(too_large)? |= 1 << (place % 32);
    }
    Ok(state)
}

wide_kernel! {
    fn generate(twister: &mut Twister, outputs: &mut [u64]) {
        let mut outputs = outputs;
        while !outputs.is_empty() {
            let (words, now) = (twister.next_words(outputs.len()), std::mem::take(&mut outputs));
            now.iter_mut().zip(words).for_each(|(output, &word)| *output = temper(word).into());
            outputs = &mut now[words.len()..];
        }
    }
}

wide_kernel! {
    fn generate_packed(twister: &mut Twister, count: usize, bits: &mut Bits) {
        let mut left = count;
        while left > 0 {
            let (words, mut tempered) = (twister.next_words(left), [0; WORDS]);
            tempered.iter_mut().zip(words).for_each(|(output, &word)| *output = temper(word));
            bits.push_halves(&tempered[..words.len()]);
            left -= words.len();
        }
    }
}

/// Replaces the state by the recurrence's next 624 words.
#[inline(always)]
fn renew(state: &mut [u32; WORDS]) {
    let twisted = |oldest: u32, next: u32| {
        (oldest & 1 << 31 | next & u32::MAX >> 1) >> 1 ^ (next & 1).wrapping_neg() & 0x9908_b0df
    };
    for index in 0..WORDS - MIDDLE {
        state[index] = state[index + MIDDLE] ^ twisted(state[index], state[index + 1]);
    }
    for index in WORDS - MIDDLE..WORDS - 1 {
        state[index] = state[index + MIDDLE - WORDS] ^ twisted(state[index], state[index + 1]);
    }
    state[WORDS - 1] = state[MIDDLE - 1] ^ twisted(state[WORDS - 1], state[0]);
}

#[inline(always)]
fn temper(mut word: u32) -> u32 {
    word ^= word >> 11;
    word ^= word << 7 & 0x9d2c_5680;
    word ^= word << 15 & 0xefc6_0000;
    word ^ word >> 18
}

impl Generator for Twister {
    fn range(&self) -> Range {
        Range::U32
    }

    fn period(&self) -> Option<Period> {
        Some(Period::maximal(19_937))
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        generate(self, outputs);
    }

    fn fill_packed(&mut self, count: usize, bits: &mut Bits) {
        generate_packed(self, count, bits);
    }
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
    use crate::generators::tests::outputs;

    #[test]
    fn a_given_state_runs_as_in_python() {
        // random.setstate((3, (*range(1, 625), 624), None)), then getrandbits(32).
        let spec = format!("mt19937(state={:?})", Vec::from_iter(1..=624));
        assert_eq!(outputs(&spec, 0, 3), [596_004_846, 3_713_115_539, 549_472_674]);
    }

    #[test]
    fn many_states_in_a_row_are_those_of_rand_mt() {
        let mut theirs = rand_mt::Mt::new(7);
        let theirs = Vec::from_iter((0..5000).map(|_| u64::from(theirs.next_u32())));
        assert_eq!(outputs("mt19937", 7, 5000), theirs);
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
