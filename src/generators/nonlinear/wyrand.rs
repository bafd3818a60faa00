//! wyrand.

use crate::generators::seeding::narrow;
use crate::generators::{GeneratorKind, Period, SteppedState};
use crate::platform::simd::wide_kernel;
use crate::stream::Range;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "wyrand",
    summary: "a 64-bit counter mixed by one 128-bit product, as in Rust's fastrand",
    about: "A counter s starts at the seed and grows by 0x2d358dccaa6c78a5. The output is the XOR \
        of the two halves of the 128-bit product s·(s XOR 0x8bb84b93962eacc9). Two values of s \
        give the same product, so outputs repeat twice as often as they should. Unfit for secrets. \
        Wang Yi (2019).",
    params: &[],
    build: |_, seed| Wyrand(narrow(seed)?).built(),
};

#[derive(Clone, PartialEq)]
struct Wyrand(u64);

impl SteppedState for Wyrand {
    fn range(&self) -> Range {
        Range::U64
    }

    #[inline(always)]
    fn step(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x2d35_8dcc_aa6c_78a5);
        let other = self.0 ^ 0x8bb8_4b93_962e_acc9;
        self.0.wrapping_mul(other) ^ high_product(self.0, other)
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        *self = fill_from(self.clone(), outputs);
    }

    fn period(&self) -> Period {
        Period::exactly(1u128 << 64)
    }
}

/// The high half of a·b, from products of 32 bits, as vector instructions have no wider ones.
#[inline(always)]
fn high_product(a: u64, b: u64) -> u64 {
    let [(a_high, a_low), (b_high, b_low)] = [a, b].map(|it| (it >> 32, it & 0xffff_ffff));
    let middle = a_high.wrapping_mul(b_low).wrapping_add(a_low.wrapping_mul(b_low) >> 32);
    let carried = a_low.wrapping_mul(b_high).wrapping_add(middle & 0xffff_ffff);
    a_high.wrapping_mul(b_high).wrapping_add(middle >> 32).wrapping_add(carried >> 32)
}

wide_kernel! {
    fn fill_from(start: Wyrand, outputs: &mut [u64]) -> Wyrand {
        let mut state = start;
        for output in outputs {
            *output = state.step();
        }
        state
    }
}

#[cfg(test)]
mod tests {
    use crate::generators::tests::outputs;

    #[test]
    fn the_outputs_are_those_of_smokerands_wyrand_v43() {
        let expected = [0x5f0f_fd11_64b0_6a2c, 0xac22_c897_db74_1d21, 0xe861_af1b_7e9e_50c7];
        assert_eq!(outputs("wyrand", 0x910a_2dec_8902_5cc1, 3), expected);
    }
}
