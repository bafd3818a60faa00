//! Usage: FAMILY PARAMETER... COUNT. Writes f64 or i64 values, and exits with 3 if the crate refuses.

use rand::distr::weighted::WeightedIndex;
use rand::distr::{Bernoulli, Uniform};
use rand::prelude::*;
use rand_distr::*;
use std::io::Write;

fn main() {
    let words = Vec::from_iter(std::env::args().skip(1));
    let mut p = Vec::from_iter(words[1..].iter().map(|word| word.parse::<f64>().unwrap()));
    let count = p.pop().unwrap() as usize;
    let (rng, mut out) = (&mut StdRng::seed_from_u64(1), Vec::new());
    macro_rules! write {
        ($values:expr) => {
            $values.into_iter().for_each(|value| out.extend(value.to_le_bytes()))
        };
    }
    macro_rules! draw {
        ($made:expr) => {
            draw!($made, std::convert::identity)
        };
        ($made:expr, $then:expr) => {
            write!($made.unwrap_or_else(|_| std::process::exit(3)).sample_iter(rng).map($then).take(count))
        };
    }
    match &*words[0] {
        "uniform" => draw!(Uniform::new(p[0], p[1])),
        "normal" => draw!(Normal::new(p[0], p[1])),
        "lognormal" => draw!(LogNormal::new(p[0], p[1])),
        "exponential" => draw!(Exp::new(p[0])),
        "cauchy" => draw!(Cauchy::new(p[0], p[1])),
        "gumbel" => draw!(Gumbel::new(p[0], p[1])),
        "weibull" => draw!(Weibull::new(1.0, p[0])),
        "pareto" => draw!(Pareto::new(1.0, p[0])),
        "triangular" => draw!(Triangular::new(p[0], p[1], p[2])),
        "gamma" => draw!(Gamma::new(p[0], 1.0)),
        "beta" => draw!(Beta::new(p[0], p[1])),
        "chi2" => draw!(ChiSquared::new(p[0])),
        "student-t" => draw!(StudentT::new(p[0])),
        "f" => draw!(FisherF::new(p[0], p[1])),
        "poisson" => draw!(Poisson::new(p[0])),
        // rngauge's distribution ends where 64-bit integers do.
        "zipf" => write!(Zeta::new(p[0]).unwrap().sample_iter(rng).filter(|&k| k < 2f64.powi(63)).take(count)),
        "bernoulli" => draw!(Bernoulli::new(p[0]), i64::from),
        "binomial" => draw!(Binomial::new(p[0] as u64, p[1])),
        "geometric" => draw!(Geometric::new(p[0]), |failures: u64| failures + 1),
        "hypergeometric" => draw!(Hypergeometric::new((p[0] + p[1]) as u64, p[0] as u64, p[2] as u64)),
        "uniform-int" => draw!(Uniform::new_inclusive(p[0] as i64, p[1] as i64)),
        "weights" => draw!(WeightedIndex::new(&p), |item| item as i64),
        "shuffle" => (0..count).for_each(|_| {
            let mut deck = Vec::from_iter(0..p[0] as i64);
            deck.shuffle(rng);
            write!(deck)
        }),
        "draw" => (0..count).for_each(|_| {
            write!(rand::seq::index::sample(rng, p[0] as usize, p[1] as usize).iter().map(|item| item as i64))
        }),
        "sphere" if p[0] == 2.0 => (0..count).for_each(|_| write!(rng.sample::<[f64; 2], _>(UnitCircle))),
        "sphere" if p[0] == 3.0 => (0..count).for_each(|_| write!(rng.sample::<[f64; 3], _>(UnitSphere))),
        "ball" if p[0] == 2.0 => (0..count).for_each(|_| write!(rng.sample::<[f64; 2], _>(UnitDisc))),
        "ball" if p[0] == 3.0 => (0..count).for_each(|_| write!(rng.sample::<[f64; 3], _>(UnitBall))),
        _ => std::process::exit(3),
    }
    std::io::stdout().write_all(&out).unwrap();
}
