//! The additive feedback generator behind glibc's `random` and `rand`.

use crate::generators::seeding::narrow;
use crate::generators::{Generator, GeneratorKind, Period, SteppedState};
use crate::spec::{ArgError, Args};
use crate::stream::Range;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "glibc",
    summary: "random() and rand() of the GNU C library",
    about: "The top 31 bits of x(n) = (x(n-3) + x(n-31)) mod 2^32. As in srandom, minstd0 fills \
        the state from the seed, which is below 2^32, and the first 310 values are dropped. An \
        output is within 1 of the sum of two earlier ones, mod 2^31: unfit for demanding \
        simulation and for secrets.",
    params: &[],
    build,
};

const LAG: usize = 31;

fn build(_: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let mut ring = [narrow::<u32>(seed)?.max(1); LAG];
    for place in 1..LAG {
        // The library reads the seed as a signed number.
        ring[place] =
            (i64::from(ring[place - 1] as i32) * 16_807).rem_euclid(i32::MAX.into()) as u32;
    }
    let mut glibc = Glibc { ring, oldest: 3 };
    (0..10 * LAG).for_each(|_| _ = glibc.step());
    glibc.built()
}

#[derive(Clone, PartialEq)]
struct Glibc {
    ring: [u32; LAG],
    oldest: usize,
}

impl SteppedState for Glibc {
    fn range(&self) -> Range {
        Range::of_bits(31).expect("31 bits are a range")
    }

    fn step(&mut self) -> u64 {
        let sum = self.ring[self.oldest].wrapping_add(self.ring[(self.oldest + LAG - 3) % LAG]);
        self.ring[self.oldest] = sum;
        self.oldest = if self.oldest + 1 == LAG { 0 } else { self.oldest + 1 };
        (sum >> 1).into()
    }

    fn period(&self) -> Period {
        Period::at_most(((1u64 << LAG) - 1) << 31)
    }
}
