//! Two of the WELL generators.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{expand, given_state, refuse_zeros};
use crate::generators::{Generator, GeneratorKind, Period};
use crate::spec::{ArgError, Args, Param};
use crate::stream::Range;

const ABOUT: &str = "A linear recurrence over GF(2) on 32-bit words. It recovers from a state of \
    mostly zeros far sooner than mt19937 does. Without `state`, the words are drawn from ChaCha20 \
    keyed with the seed. It fails tests of linear complexity: unfit for secrets. Panneton, \
    L'Ecuyer and Matsumoto, ACM TOMS 32 (2006).";
const PARAMS: &[Param] = &[Param::optional("state", "the 32-bit words v0, v1, … of the paper")];

pub static WELL512A: GeneratorKind = GeneratorKind {
    name: "well512a",
    summary: "well equidistributed long-period linear generator, 16 words",
    about: ABOUT,
    params: PARAMS,
    build: |args, seed| {
        build(args, seed, |v: &Ring<16>| {
            let z1 = left(v.at(0), 16) ^ left(v.at(13), 15);
            let z2 = right(v.at(9), 11);
            let z3 = z1 ^ z2;
            [left(v.at(15), 2) ^ left(z1, 18) ^ z2 << 28 ^ z3 ^ (z3 << 5 & 0xda44_2d24), z3]
        })
    },
};

pub static WELL1024A: GeneratorKind = GeneratorKind {
    name: "well1024a",
    summary: "well equidistributed long-period linear generator, 32 words",
    about: ABOUT,
    params: PARAMS,
    build: |args, seed| {
        build(args, seed, |v: &Ring<32>| {
            let z1 = v.at(0) ^ right(v.at(3), 8);
            let z2 = left(v.at(24), 19) ^ left(v.at(10), 14);
            [left(v.at(31), 11) ^ left(z1, 7) ^ left(z2, 13), z1 ^ z2]
        })
    },
};

fn left(word: u32, shift: u32) -> u32 {
    word ^ word << shift
}

fn right(word: u32, shift: u32) -> u32 {
    word ^ word >> shift
}

/// `next` gives the new v0 and v1; the other words move up by one.
fn build<const N: usize>(
    args: &Args,
    seed: u128,
    next: impl Fn(&Ring<N>) -> [u32; 2] + Send + 'static,
) -> Result<Box<dyn Generator>, ArgError> {
    let word = Modulus { max: u32::MAX.into() };
    let state = given_state(args, word, N)?.unwrap_or_else(|| expand(seed, word, N));
    refuse_zeros(&state)?;
    let words = std::array::from_fn(|place| state[place] as u32);
    Ok(Box::new(Well { ring: Ring { words, first: 0 }, next }))
}

struct Ring<const N: usize> {
    words: [u32; N],
    first: usize,
}

impl<const N: usize> Ring<N> {
    fn at(&self, place: usize) -> u32 {
        self.words[(self.first + place) % N]
    }
}

struct Well<const N: usize, F> {
    ring: Ring<N>,
    next: F,
}

impl<const N: usize, F: Fn(&Ring<N>) -> [u32; 2] + Send> Generator for Well<N, F> {
    fn range(&self) -> Range {
        Range::U32
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        let ring = &mut self.ring;
        outputs.fill_with(|| {
            let [v0, v1] = (self.next)(ring);
            ring.words[ring.first % N] = v1;
            ring.first = (ring.first + N - 1) % N;
            ring.words[ring.first] = v0;
            v0.into()
        });
    }

    fn period(&self) -> Option<Period> {
        Some(Period::maximal(32 * N))
    }
}
