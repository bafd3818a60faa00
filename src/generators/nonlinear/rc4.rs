//! RC4 over a permutation of any size.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{expand, given_state};
use crate::generators::{Generator, GeneratorKind, Period, Walk, period};
use crate::spec::{ArgError, Args, Param};
use crate::stream::Range;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "rc4",
    summary: "the RC4 stream cipher, over a permutation of any size",
    about: "The key shuffles a permutation S of 0 to m - 1. Then each step sets i = i + 1 and \
        j = j + S[i], swaps S[i] and S[j], and outputs S[S[i] + S[j]], all mod m. Without `key` \
        or `state`, a key of m values is drawn from ChaCha20 keyed with the seed. The first \
        outputs and pairs of outputs are biased, more so for a small m: unfit for secrets. \
        Rivest (1987); RFC 6229 has test vectors for m = 256.",
    params: &[
        Param::with_default("m", "256", "the size of the permutation, from 2 to 2^20"),
        Param::optional("key", "1 to m values, each taken mod m"),
        Param::optional("state", "the permutation itself, in place of a key; i and j start at 0"),
    ],
    build,
};

/// Keeps the permutation within 4 MiB.
const MOST_BITS: u32 = 20;

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let modulus = Modulus::from_args(args, MOST_BITS)?;
    let m = modulus.max as usize + 1;
    let permutation = match (args.optional::<Vec<u128>>("key")?, given_state(args, modulus, m)?) {
        (Some(_), Some(_)) => return Err(ArgError::general("give `key` or `state`, not both")),
        (Some(key), None) if (1..=m).contains(&key.len()) => shuffled(m, &key),
        (Some(_), None) => {
            let problem = format!("give 1 to {m} values, or leave it out to use the seed");
            return Err(ArgError::new("key", problem));
        }
        (None, Some(state)) => {
            let mut sorted = state.clone();
            sorted.sort_unstable();
            if !sorted.into_iter().eq(0..=modulus.max) {
                return Err(ArgError::new(
                    "state",
                    "repeats a value; give each of 0 to m - 1 once",
                ));
            }
            state.into_iter().map(|value| value as u32).collect()
        }
        (None, None) => shuffled(m, &expand(seed, modulus, m)),
    };
    Ok(Box::new(Rc4 { permutation, i: 0, j: 0 }))
}

/// The key schedule.
fn shuffled(m: usize, key: &[u128]) -> Vec<u32> {
    let mut permutation: Vec<u32> = (0..m as u32).collect();
    let mut j = 0;
    for (i, entry) in (0..m).zip(key.iter().cycle()) {
        j = (j + permutation[i] as usize + (entry % m as u128) as usize) % m;
        permutation.swap(i, j);
    }
    permutation
}

#[derive(Clone, PartialEq)]
struct Rc4 {
    i: usize,
    j: usize,
    permutation: Vec<u32>,
}

impl Generator for Rc4 {
    fn range(&self) -> Range {
        Range::new(self.permutation.len() as u128).expect("m is at least 2")
    }

    /// The number of states, m²·m!, while that is within reach of a run.
    fn period(&self) -> Option<Period> {
        let m = self.permutation.len() as u128;
        (1..=m).try_fold(m * m, u128::checked_mul).map(Period::at_most)
    }

    fn walk(&self, limit: u64) -> Walk {
        period::walk(self, limit, |rc4| rc4.fill(&mut [0]))
    }

    fn heap_bytes(&self) -> usize {
        4 * self.permutation.len()
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        let (s, mut i, mut j) = (&mut self.permutation[..], self.i, self.j);
        let m = s.len();
        let wrap = |sum: usize| sum.min(sum.wrapping_sub(m));
        for output in outputs {
            i = wrap(i + 1);
            let at_i = s[i];
            j = wrap(j + at_i as usize);
            let at_j = s[j];
            (s[i], s[j]) = (at_j, at_i);
            *output = s[wrap((at_i + at_j) as usize)].into();
        }
        (self.i, self.j) = (i, j);
    }
}

#[cfg(test)]
mod tests {
    use crate::generators::tests::outputs;

    #[test]
    fn gives_the_40_bit_vector_of_rfc_6229() {
        assert_eq!(outputs("rc4(key=[1,2,3,4,259+2])", 0, 4), [0xb2, 0x39, 0x63, 0x05]);
    }

    #[test]
    fn starts_from_a_given_permutation() {
        // By hand: S stays 0 1 2, then becomes 2 1 0.
        assert_eq!(outputs("rc4(m=3,state=[0,1,2])", 0, 2), [2, 0]);
    }
}
