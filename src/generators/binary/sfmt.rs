//! The SIMD-oriented Fast Mersenne Twister.

use crate::generators::seeding::narrow;
use crate::generators::{Generator, GeneratorKind};
use crate::spec::{ArgError, Args};
use crate::stream::Range;
use std::array::from_fn;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "sfmt19937",
    summary: "the SIMD-oriented Fast Mersenne Twister",
    about: "A linear recurrence over GF(2) on 156 words of 128 bits, read as 32-bit outputs; the \
        period is a multiple of 2^19937 - 1. The seed, below 2^32, fills the state as in the \
        authors' sfmt_init_gen_rand. It fails tests of linear complexity: unfit for secrets. \
        Saito and Matsumoto (2008).",
    params: &[],
    build,
};

const WORDS: usize = 156;
const MIDDLE: usize = 122;
const MASK: [u32; 4] = [0xdfff_ffef, 0xddfe_cb7f, 0xbffa_ffff, 0xbfff_fff6];
/// The period is certain if the first word has odd parity under this mask.
const PARITY: [u32; 4] = [1, 0, 0, 0x13c9_e684];

fn build(_: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let mut words = [[narrow::<u32>(seed)?; 4]; WORDS];
    let lanes = words.as_flattened_mut();
    for place in 1..lanes.len() {
        let last = lanes[place - 1];
        lanes[place] = (last ^ last >> 30).wrapping_mul(1_812_433_253).wrapping_add(place as u32);
    }
    words[0][0] ^= !(joined(words[0]) & joined(PARITY)).count_ones() & 1;
    Ok(Box::new(Sfmt { words, unread: 4 * WORDS }))
}

struct Sfmt {
    words: [[u32; 4]; WORDS],
    unread: usize,
}

fn joined(lanes: [u32; 4]) -> u128 {
    lanes.iter().rev().fold(0, |word, &lane| word << 32 | u128::from(lane))
}

impl Sfmt {
    fn refill(&mut self) {
        for place in 0..WORDS {
            let [oldest, middle, previous, newest] =
                [0, MIDDLE, WORDS - 2, WORDS - 1].map(|ahead| self.words[(place + ahead) % WORDS]);
            let whole = joined(oldest) ^ joined(oldest) << 8 ^ joined(previous) >> 8;
            self.words[place] = from_fn(|lane| {
                (whole >> (32 * lane)) as u32
                    ^ (middle[lane] >> 11 & MASK[lane])
                    ^ newest[lane] << 18
            });
        }
        self.unread = 0;
    }
}

impl Generator for Sfmt {
    fn range(&self) -> Range {
        Range::U32
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        outputs.fill_with(|| {
            if self.unread == 4 * WORDS {
                self.refill();
            }
            self.unread += 1;
            self.words.as_flattened()[self.unread - 1].into()
        });
    }
}
