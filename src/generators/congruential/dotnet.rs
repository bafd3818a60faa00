//! The subtractive generator behind .NET's `new Random(seed)`.

use crate::generators::{Generator, GeneratorKind, Period, SteppedState};
use crate::spec::{ArgError, Args};
use crate::stream::Range;
use dashu_int::UBig;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "dotnet",
    summary: "Next() of .NET's seeded System.Random",
    about: "x(n) = (x(n-55) - x(n-34)) mod (2^31 - 1). It is based on Knuth's subtractive \
        generator, whose shorter lag is 24, not 34. The seed, from -2^31 to 2^31 - 1, fills the \
        state as in new Random(seed), which drops its sign. Without a seed, .NET 6 and later use \
        another generator. Each output follows from two earlier ones, and the streams of nearby \
        seeds are related: unfit for demanding simulation and for secrets. Knuth, TAOCP 2, section \
        3.6.",
    params: &[],
    build,
};

const MODULUS: i32 = i32::MAX;
const LONG_LAG: usize = 55;
const SHORT_LAG: usize = 34;
/// The first digits of the golden ratio, from which the seed is taken away.
const START: i32 = 161_803_398;

fn build(_: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    // 2^31 is what is left of the seed -2^31, and .NET takes the nearest number that it can hold.
    let seed = match i32::try_from(seed) {
        Ok(seed) => seed,
        Err(_) if seed == 1 << 31 => i32::MAX,
        Err(_) => {
            return Err(ArgError::general(format!("takes no seed above 2^31, such as {seed}")));
        }
    };
    // A Fibonacci sequence of differences is dealt to every 21st place, starting with the last.
    let (mut ring, mut pair) = ([0; LONG_LAG], (START - seed, 1));
    for term in 0..LONG_LAG {
        ring[(21 * term + LONG_LAG - 1) % LONG_LAG] = pair.0;
        pair = (pair.1, difference(pair.0, pair.1));
    }
    // Four rounds with Knuth's own lags, 55 and 24, stir it.
    for place in (0..LONG_LAG).cycle().take(4 * LONG_LAG) {
        ring[place] = difference(ring[place], ring[(place + LONG_LAG - 24) % LONG_LAG]);
    }
    Subtractive { ring, oldest: 0 }.built()
}

/// a − b mod m. A seed above [`START`] brings in a negative number, and then .NET overflows too.
fn difference(a: i32, b: i32) -> i32 {
    let difference = a.wrapping_sub(b);
    if difference < 0 { difference + MODULUS } else { difference }
}

#[derive(Clone, PartialEq)]
struct Subtractive {
    ring: [i32; LONG_LAG],
    oldest: usize,
}

impl SteppedState for Subtractive {
    fn range(&self) -> Range {
        Range::new(MODULUS as u128).expect("the modulus is a range")
    }

    fn step(&mut self) -> u64 {
        let later = self.ring[(self.oldest + LONG_LAG - SHORT_LAG) % LONG_LAG];
        // Only an overflow in the seeding can leave a difference just outside the range.
        let output = difference(self.ring[self.oldest], later).clamp(0, MODULUS - 1);
        self.ring[self.oldest] = output;
        self.oldest = (self.oldest + 1) % LONG_LAG;
        output as u64
    }

    fn period(&self) -> Period {
        Period::at_most(UBig::from(MODULUS as u32).pow(LONG_LAG))
    }
}

#[cfg(test)]
mod tests {
    use crate::generators::tests::outputs;

    #[test]
    fn outputs_are_those_of_system_random() {
        // From Mono 6.8: the 1st and the 1,001st Next() of new Random(seed).
        for (seed, expected) in [
            (0, [1_559_595_546, 39_485_280]),
            (42, [1_434_747_710, 2_125_081_602]),
            (161_803_398, [1_639_093_931, 637_072_923]),
            (161_803_399, [613_510_103, 73_163_222]),
            (2_000_000_000, [224_431_583, 389_027_761]),
            (2_147_483_647, [1_559_595_546, 25_075_516]),
        ] {
            let found = outputs("dotnet", seed, 1001);
            assert_eq!([found[0], found[1000]], expected, "seed {seed}");
        }
    }
}
