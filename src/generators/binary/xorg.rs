//! A shift register on the trinomial x^127 + x^126 + 1.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{expand, given_state, refuse_zeros};
use crate::generators::{Generator, GeneratorKind, Period};
use crate::spec::{ArgError, Args, Param};
use crate::stream::{Bits, Range};

pub static KIND: GeneratorKind = GeneratorKind {
    name: "xorg",
    summary: "single bits, x(n) = x(n-1) xor x(n-127)",
    about: "x(n) = x(n-1) xor x(n-127), with period 2^127 - 1. Without `state`, the 127 bits are \
        drawn from ChaCha20 keyed with the seed, and are never all 0. Any 127 consecutive outputs \
        predict all later ones, and a state of mostly zeros stays so for a long time: unfit for \
        simulation and for secrets. Tausworthe, Mathematics of Computation 19 (1965).",
    params: &[Param::optional("state", "the 127 bits before the first output, oldest first")],
    build,
};

const LAG: usize = 127;

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let history = match given_state(args, Modulus { max: 1 }, LAG)? {
        Some(state) => {
            refuse_zeros(&state)?;
            state.iter().fold(0, |history, bit| history << 1 | bit)
        }
        None => expand(seed, Modulus { max: (1 << LAG) - 2 }, 1)[0] + 1,
    };
    Ok(Box::new(Xorg { history }))
}

struct Xorg {
    /// The latest bits, the newest in the lowest place.
    history: u128,
}

impl Xorg {
    /// The next `width` bits (1 to 64): the newest bit xor the running xor of the oldest ones.
    #[inline(always)]
    fn next_bits(&mut self, width: usize) -> u64 {
        let oldest = (self.history >> (LAG - 64)) as u64;
        let running = [1, 2, 4, 8, 16, 32].iter().fold(oldest, |sum, span| sum ^ sum >> span);
        let bits = (running ^ (self.history as u64 & 1).wrapping_neg()) >> (64 - width);
        self.history = self.history << width | u128::from(bits);
        bits
    }
}

impl Generator for Xorg {
    fn range(&self) -> Range {
        Range::BIT
    }

    fn period(&self) -> Option<Period> {
        Some(Period::maximal(LAG))
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        for group in outputs.chunks_mut(64) {
            let mut bits = self.next_bits(group.len());
            for output in group.iter_mut().rev() {
                (*output, bits) = (bits & 1, bits >> 1);
            }
        }
    }

    fn fill_packed(&mut self, count: usize, bits: &mut Bits) {
        bits.push_words((0..count / 64).map(|_| self.next_bits(64)));
        if let rest @ 1.. = count % 64 {
            bits.push(self.next_bits(rest), rest as u32);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::generators::tests::outputs;

    #[test]
    fn equals_the_plain_recurrence() {
        let mut plain: Vec<u64> = (0..127).map(|n| n * n % 7 % 2).collect();
        let got = outputs(&format!("xorg(state={plain:?})"), 0, 5000);
        (127..5127).for_each(|n| plain.push(plain[n - 1] ^ plain[n - 127]));
        assert_eq!(got, plain[127..]);
    }
}
