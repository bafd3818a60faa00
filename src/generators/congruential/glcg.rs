//! The generalised linear congruential generator, of any order.

use crate::generators::arithmetic::{Arithmetic, with_arithmetic};
use crate::generators::modulus::{self, Modulus};
use crate::generators::seeding::{dead_state, expand, given_state};
use crate::generators::{Generator, GeneratorKind, Period, Walk, period};
use crate::spec::{ArgError, Args, Param};
use crate::stream::{BATCH, Range, Recurrence};
use dashu_int::IBig;
use std::collections::VecDeque;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "glcg",
    summary: "generalised LCG: a linear recurrence on the last k outputs",
    about: "x(n) = (a1·x(n-1) + … + ak·x(n-k) + c) mod m. Without `state`, the k values are drawn \
        from ChaCha20 keyed with the seed; if the outputs would become constant, 1 is added to the \
        newest value. `shift` works as in lcg. With a prime m and a primitive polynomial the \
        period is m^k - 1, but tuples of more than k outputs lie on a lattice: unfit for secrets, \
        and also for simulation if the multipliers are small. Knuth, The Art of Computer \
        Programming, vol. 2, section 3.2.2.",
    params: &[
        modulus::M,
        Param::required("a", "the multipliers [a1,…,ak], taken mod m; a1 is for the newest value"),
        modulus::C,
        modulus::SHIFT,
        Param::optional("state", "the k values before the first output, oldest first"),
    ],
    build,
};

/// Keeps the search for a fixed point, of k²·log₂ m multiplications, short.
const MOST_ORDER: usize = 256;

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let modulus = Modulus::from_args(args, 128)?;
    with_arithmetic!(modulus, |arithmetic| Ok(Box::new(Glcg::new(
        arithmetic, modulus, args, seed
    )?)))
}

#[derive(Clone)]
struct Glcg<A: Arithmetic> {
    arithmetic: A,
    /// ak to a1: oldest first, like `history`.
    multipliers: Vec<A::Word>,
    c: A::Word,
    /// The last k values.
    history: Vec<A::Word>,
    shift: u32,
    range: Range,
    recurrence: Recurrence,
}

impl<A: Arithmetic> Glcg<A> {
    fn new(arithmetic: A, modulus: Modulus, args: &Args, seed: u128) -> Result<Self, ArgError> {
        let word = |value: IBig| arithmetic.word(modulus.reduce(value));
        let multipliers: Vec<_> = args.get::<Vec<IBig>>("a")?.into_iter().rev().map(word).collect();
        let order = multipliers.len();
        if !(1..=MOST_ORDER).contains(&order) {
            return Err(ArgError::new("a", format!("give 1 to {MOST_ORDER} values, not {order}")));
        }
        let (shift, range) = modulus.output_shift(args)?;
        let c = word(args.get("c")?);
        let residue = |value: IBig| modulus.reduce(value).into();
        let recurrence = Recurrence {
            modulus: modulus.size(),
            multipliers: args.get::<Vec<IBig>>("a")?.into_iter().map(residue).collect(),
            increment: residue(args.get("c")?),
            is_equivalent: false,
        };
        let start = |state: &[u128]| {
            let history = state.iter().map(|&value| arithmetic.word(value)).collect();
            let glcg = Self {
                arithmetic,
                multipliers: multipliers.clone(),
                c,
                history,
                shift,
                range,
                recurrence: recurrence.clone(),
            };
            (!glcg.clone().becomes_constant(modulus)).then_some(glcg)
        };
        if let Some(state) = given_state(args, modulus, order)? {
            return start(&state).ok_or_else(|| {
                dead_state("is or falls to a fixed point, where the outputs are constant")
            });
        }
        // Every solution is a sum of delayed responses to a 1 in the newest place. So if two
        // states that differ by that 1 both become constant, all states do.
        let mut state = expand(seed, modulus, order);
        let live = start(&state).or_else(|| {
            state[order - 1] = modulus.reduce(IBig::from(state[order - 1]) + 1u8);
            start(&state)
        });
        live.ok_or_else(|| {
            ArgError::new(
                "a",
                "makes the outputs constant from every state; choose other multipliers",
            )
        })
    }

    /// The sequence is on its cycle after k·log₂ m steps at most.
    fn becomes_constant(mut self, modulus: Modulus) -> bool {
        let tail = self.multipliers.len() * modulus.width() as usize;
        self.extend(tail + 1);
        self.history[tail..].iter().all(|&value| value == self.history[tail])
    }

    /// Appends `count` values to the k in `history`.
    fn extend(&mut self, count: usize) {
        let (arithmetic, c, order) = (self.arithmetic, self.c, self.multipliers.len());
        self.history.resize(order + count, c);
        let (history, multipliers) = (&mut self.history[..], &self.multipliers[..]);
        for start in 0..count {
            let terms = multipliers.iter().zip(&history[start..start + order]);
            history[start + order] = terms.fold(c, |sum, (&a, &x)| arithmetic.mul_add(a, x, sum));
        }
    }
}

impl<A: Arithmetic> Generator for Glcg<A> {
    fn range(&self) -> Range {
        self.range
    }

    fn recurrence(&self) -> Option<Recurrence> {
        Some(self.recurrence.clone())
    }

    fn period(&self) -> Option<Period> {
        let states = self.recurrence.modulus.pow(self.multipliers.len());
        Some(Period::at_most(states - u8::from(self.recurrence.increment.is_zero())))
    }

    fn walk(&self, limit: u64) -> Walk {
        period::walk(&VecDeque::from(self.history.clone()), limit, |history| {
            let terms = self.multipliers.iter().zip(&*history);
            let next = terms.fold(self.c, |sum, (&a, &x)| self.arithmetic.mul_add(a, x, sum));
            history.pop_front();
            history.push_back(next);
        })
    }

    fn heap_bytes(&self) -> usize {
        (BATCH + 4 * self.multipliers.len()) * size_of::<A::Word>()
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        for batch in outputs.chunks_mut(BATCH) {
            self.extend(batch.len());
            for (output, &x) in batch.iter_mut().zip(&self.history[self.multipliers.len()..]) {
                *output = self.arithmetic.output(x, self.shift);
            }
            self.history.drain(..batch.len());
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::generators::tests::outputs;

    #[test]
    fn multipliers_may_be_negative() {
        // By hand: x(n) = 2·x(n-1) − x(n-2) + 1 gives the triangular numbers.
        assert_eq!(outputs("glcg(m=20,a=[2,-1],c=1,state=[0,1])", 0, 5), [3, 6, 10, 15, 1]);
    }

    #[test]
    fn order_one_is_the_lcg() {
        for m in ["2^128", "2^128-159", "2^61-1", "2^31-1"] {
            let of = |name| outputs(&format!("{name}(m={m},a=7^45,c=3,state=[9])"), 0, 5000);
            assert_eq!(of("glcg"), of("lcg"));
        }
    }
}
