//! The lagged Fibonacci generator.

use crate::generators::modulus::Modulus;
use crate::generators::seeding::{expand, given_state, refuse_zeros};
use crate::generators::{Generator, GeneratorKind, Period, Walk, period};
use crate::spec::{ArgError, Args, Param};
use crate::stream::{BATCH, Range};
use dashu_base::Gcd;
use dashu_int::UBig;
use std::collections::VecDeque;

pub static KIND: GeneratorKind = GeneratorKind {
    name: "lfg",
    summary: "lagged Fibonacci generator: additive, subtractive or xor",
    about: "x(n) = (x(n-k) op x(n-l)) mod m, with lags=[k,l] in that order. Without `state`, the \
        values are drawn from ChaCha20 keyed with the seed. If they all share a factor with m (for \
        xor: if some bit is 0 in all of them), the oldest is set to m - 1. Every output is \
        determined by two earlier ones, which the birthday-spacings and random-walk tests reveal: \
        unfit for demanding simulation and for secrets. Knuth, The Art of Computer Programming, \
        vol. 2, section 3.2.2.",
    params: &[
        Param::required("m", "the modulus, from 2 to 2^64; a power of two for xor"),
        Param::required("lags", "two different lags [k,l]"),
        Param::with_default("op", "add", "add, sub or xor"),
        Param::optional("state", "the max(k,l) values before the first output, oldest first"),
    ],
    build,
};

/// Keeps the state within some tens of megabytes.
const MOST_LAG: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Op {
    Add,
    Sub,
    Xor,
}

fn build(args: &Args, seed: u128) -> Result<Box<dyn Generator>, ArgError> {
    let modulus = Modulus::from_args(args, 64)?;
    let op = args.choice("op", &[("add", Op::Add), ("sub", Op::Sub), ("xor", Op::Xor)])?;
    if op == Op::Xor && !modulus.is_power_of_two() {
        return Err(ArgError::new("m", "must be a power of two for xor; or use op=add or op=sub"));
    }
    let lags = match args.get::<Vec<usize>>("lags")?[..] {
        [k, l] if k != l && k.min(l) > 0 && k.max(l) <= MOST_LAG => [k, l],
        _ => {
            let problem = format!("give two different lags from 1 to {MOST_LAG}, such as [24,55]");
            return Err(ArgError::new("lags", problem));
        }
    };
    let order = lags[0].max(lags[1]);
    let state = given_state(args, modulus, order)?;
    let state = state.unwrap_or_else(|| seeded_state(seed, modulus, order, op));
    // The recurrence can be run backwards, so no other state leads to this fixed point.
    refuse_zeros(&state)?;
    let mut values: Vec<u64> = state.into_iter().map(|value| value as u64).collect();
    values.resize(order + order.max(BATCH), 0);
    let range = Range::new(modulus.max + 1).expect("m is from 2 to 2^64");
    Ok(Box::new(Lfg { unread: values.len(), end: order, values, lags, op, range }))
}

/// A state that confines the outputs to no subgroup, such as the even numbers.
fn seeded_state(seed: u128, modulus: Modulus, order: usize, op: Op) -> Vec<u128> {
    let mut state = expand(seed, modulus, order);
    let confined = match op {
        Op::Xor => state.iter().fold(0, |seen, value| seen | value) != modulus.max,
        _ => state.iter().fold(modulus.max + 1, |common, &value| common.gcd(value)) != 1,
    };
    if confined {
        state[0] = modulus.max;
    }
    state
}

struct Lfg {
    /// A stretch of the sequence, computed up to `end` and handed out up to `unread`.
    values: Vec<u64>,
    end: usize,
    unread: usize,
    lags: [usize; 2],
    op: Op,
    range: Range,
}

impl Lfg {
    fn refill(&mut self) {
        let max = self.range.max();
        let m = max.wrapping_add(1);
        let sub = |x: u64, y: u64| x.wrapping_sub(y).wrapping_add(if x < y { m } else { 0 });
        match (self.op, self.range.is_power_of_two()) {
            (Op::Xor, _) => self.refill_with(|x, y| x ^ y),
            (Op::Add, true) => self.refill_with(|x, y| x.wrapping_add(y) & max),
            (Op::Sub, true) => self.refill_with(|x, y| x.wrapping_sub(y) & max),
            (Op::Add, false) => self.refill_with(|x, y| sub(x, m - y)),
            (Op::Sub, false) => self.refill_with(sub),
        }
    }

    fn refill_with(&mut self, op: impl Fn(u64, u64) -> u64) {
        let [k, l] = self.lags;
        let (order, values) = (k.max(l), &mut self.values[..]);
        values.copy_within(self.end - order..self.end, 0);
        for n in order..values.len() {
            values[n] = op(values[n - k], values[n - l]);
        }
        (self.unread, self.end) = (order, values.len());
    }
}

impl Generator for Lfg {
    fn range(&self) -> Range {
        self.range
    }

    fn period(&self) -> Option<Period> {
        let (order, width) = (self.lags[0].max(self.lags[1]), self.range.width() as usize);
        let of_one_bit = Period::maximal(order).steps;
        Some(Period::at_most(match self.op {
            Op::Xor => of_one_bit,
            // Each further bit at most doubles the period.
            _ if self.range.is_power_of_two() => of_one_bit << (width - 1),
            _ if order <= 64 => UBig::from(self.range.size()).pow(order) - 1u8,
            _ => UBig::ONE << (order * width),
        }))
    }

    fn walk(&self, limit: u64) -> Walk {
        let (order, m) = (self.lags[0].max(self.lags[1]), self.range.size());
        let start = VecDeque::from(self.values[..order].to_vec());
        period::walk(&start, limit, |values| {
            let [x, y] = self.lags.map(|lag| u128::from(values[order - lag]));
            let next = match self.op {
                Op::Add => x + y,
                Op::Sub => x + m - y,
                Op::Xor => x ^ y,
            };
            values.pop_front();
            values.push_back(next.checked_sub(m).unwrap_or(next) as u64);
        })
    }

    fn heap_bytes(&self) -> usize {
        8 * self.values.capacity()
    }

    fn fill(&mut self, mut outputs: &mut [u64]) {
        while !outputs.is_empty() {
            if self.unread == self.values.len() {
                self.refill();
            }
            let count = outputs.len().min(self.end - self.unread);
            outputs[..count].copy_from_slice(&self.values[self.unread..][..count]);
            self.unread += count;
            outputs = &mut outputs[count..];
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::generators::tests::{any_modulus, outputs};
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn obeys_the_plain_recurrence(modulus in any_modulus(64), k in 1..120usize, l in 1..120usize) {
            prop_assume!(k != l);
            let m = modulus.max + 1;
            for op in ["add", "sub", "xor"].into_iter().filter(|&op| op != "xor" || m.is_power_of_two()) {
                let got = outputs(&format!("lfg(m={m},lags=[{k},{l}],op={op})"), 1, 5000);
                for n in k.max(l)..got.len() {
                    let (x, y) = (u128::from(got[n - k]), u128::from(got[n - l]));
                    let plain = match op { "add" => x + y, "sub" => x + m - y, _ => x ^ y };
                    prop_assert_eq!(u128::from(got[n]), plain % m);
                }
            }
        }
    }
}
