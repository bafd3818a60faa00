//! The families of integers.

mod bell;
mod steps;
mod zipf;

pub use steps::{Steps, from_masses};

use super::family::{DistributionFamily, Member, families, parameter, real, require};
use super::sides::Sides;
use crate::math::beta;
use crate::math::real::{exp, ln_1p};
use crate::spec::{ArgError, Args};
use bell::Bell;
use std::ops::RangeInclusive;
use steps::{by_ratio, tabulated};

/// Values are signed 64-bit words, less the lowest.
const LAST: i128 = i64::MAX as i128;
const NATURAL: RangeInclusive<i128> = 0..=LAST;
const ANY: RangeInclusive<i128> = -LAST..=LAST;
const MOST_COUNTED: u64 = 1 << 62;
/// With a larger scale, an exponential tail would pass the last value too often.
const MOST_SCALE: f64 = 1e17;

const COUNTS_FROM_ONE: &str = "counts from 1, where rngauge counts from 0";
const TAKES_THE_OTHER_CHANCE: &str =
    "takes the chance of a failure, where rngauge takes that of a success";

pub const FAMILIES: &[DistributionFamily<Steps>] = families! {
    "bernoulli" (p: chance) => binomial(1, p).or_as(format!("bernoulli({})", 1.0 - p), TAKES_THE_OTHER_CHANCE);
    "binomial" (n: whole, p: chance) => binomial(n.into(), p);
    "poisson" (mean: rate) => poisson(mean);
    "geometric" (p: success) => Member::of(Steps::new(1..=LAST, geometric(p)))
        .with_moments(1.0 / p, (1.0 - p) / (p * p))
        .or_shifted(1.0, "counts the failures from 0, where rngauge counts the trials from 1")
        .or_as(format!("geometric({})", 1.0 - p), TAKES_THE_OTHER_CHANCE);
    "negative-binomial" (n: successes, p: success) => negative_binomial(n, p)?
        .or_shifted(-n, "counts all trials, where rngauge counts the failures")
        .or_as(format!("negative-binomial({n},{})", 1.0 - p), TAKES_THE_OTHER_CHANCE);
    "hypergeometric" (good: whole, bad: whole, draws: whole) => hypergeometric(good.into(), bad.into(), draws.into())?
        .or_as(format!("hypergeometric({bad},{},{draws})", good.saturating_sub(bad)), "takes the total first, and then the good ones");
    "zipf" (a: exponent) => Member::of(zipf::steps(a)).or_shifted(1.0, "counts from 0, where rngauge counts from 1");
    "discrete-laplace" (scale: spread) => discrete_laplace(scale);
    "discrete-gaussian" (sigma: spread) => Bell { centre: 0, offset: 0.0, variance: sigma * sigma, skewness: 0.0, excess_kurtosis: 0.0 }
        .member(ANY, |k| exp(-(k as f64 + 0.5) / (sigma * sigma)))
        .or_as(format!("discrete-gaussian({})", sigma.sqrt()), "takes a variance, where rngauge takes a standard deviation");
    "dice" (count: whole, sides: whole) => sum_of_dice(count, sides)?;
    "weights" (weights: list) => weighted(&weights)?;
};

fn chance(args: &Args, name: &str) -> Result<f64, ArgError> {
    real(args, name).and_then(|_| args.within(name, 0.0..=1.0))
}

fn success(args: &Args, name: &str) -> Result<f64, ArgError> {
    args.within(name, 1.0 / MOST_SCALE..=1.0)
}

fn whole(args: &Args, name: &str) -> Result<u64, ArgError> {
    args.within(name, 0..=MOST_COUNTED)
}

fn rate(args: &Args, name: &str) -> Result<f64, ArgError> {
    real(args, name).and_then(|_| args.within(name, 0.0..=MOST_COUNTED as f64))
}

fn successes(args: &Args, name: &str) -> Result<f64, ArgError> {
    args.within(name, 1e-3..=MOST_COUNTED as f64)
}

fn exponent(args: &Args, name: &str) -> Result<f64, ArgError> {
    args.within(name, 1.001..=100.0)
}

fn spread(args: &Args, name: &str) -> Result<f64, ArgError> {
    args.within(name, 0.05..=MOST_SCALE)
}

fn list(args: &Args, name: &str) -> Result<Vec<f64>, ArgError> {
    args.get(name)
}

/// The values from 0 on have these `weights`.
pub fn weighted(weights: &[f64]) -> Result<Member<Steps>, ArgError> {
    let is_usable =
        weights.iter().all(|&weight| weight >= 0.0) && weights.iter().sum::<f64>().is_normal();
    require((), is_usable, "weights", "give numbers of 0 or more, with a sum above 0")?;
    Ok(from_masses(0..=weights.len() as i128 - 1, 0, weights, 0.0)
        .or_shifted(-1.0, COUNTS_FROM_ONE))
}

fn binomial(n: i128, p: f64) -> Member<Steps> {
    let (trials, q) = (n as f64, 1.0 - p);
    let variance = trials * p * q;
    let (end, distance) = if p <= 0.5 { (0, trials * p) } else { (n, -trials * q) };
    let (centre, offset) = (end + distance as i128, distance.fract());
    let (skewness, excess_kurtosis) = ((q - p) / variance.sqrt(), (1.0 - 6.0 * p * q) / variance);
    let support = if p == 1.0 { n } else { 0 }..=if p == 0.0 { 0 } else { n };
    Bell { centre, offset, variance, skewness, excess_kurtosis }
        .member(support, |k| (n - k) as f64 / (k + 1) as f64 * p / q)
}

fn poisson(mean: f64) -> Member<Steps> {
    let (skewness, excess_kurtosis) = (1.0 / mean.sqrt(), 1.0 / mean);
    Bell { centre: mean as i128, offset: mean.fract(), variance: mean, skewness, excess_kurtosis }
        .member(if mean == 0.0 { 0..=0 } else { NATURAL }, |k| mean / (k + 1) as f64)
}

fn geometric(p: f64) -> impl Fn(i128) -> Sides {
    let ln_failure = ln_1p(-p);
    move |trials| Sides::of_ln_above(trials as i64 as f64 * ln_failure)
}

/// The failures before `n` successes.
fn negative_binomial(n: f64, p: f64) -> Result<Member<Steps>, ArgError> {
    /// With so many expected failures for each unit of 1/p, the expansion is right to about 1e-10.
    const NEARLY_NORMAL: f64 = 1e6;
    let q = 1.0 - p;
    let (mean, variance) = (n * q / p, n * q / (p * p));
    require((), mean <= MOST_COUNTED as f64, "p", "is so small that the values would pass 2^63")?;
    let ratio = |k: i128| (n + k as f64) / (k + 1) as f64 * q;
    let bell = Bell {
        centre: mean as i128,
        offset: mean.fract(),
        variance,
        skewness: (1.0 + q) / (n * q).sqrt(),
        excess_kurtosis: 6.0 / n + 1.0 / variance,
    };
    let table_len = 30.0 * variance.sqrt() + 115.0 / p;
    Ok(if q == 0.0 {
        by_ratio(0..=0, 0, ratio)
    } else if table_len < 1e6 {
        by_ratio(NATURAL, bell.centre, ratio)
    } else if n * q >= NEARLY_NORMAL {
        bell.expanded(NATURAL)
    } else {
        let sides = move |k| beta::upper(n, k as i64 as f64 + 1.0, p, q).into();
        Member::of(Steps::new(NATURAL, sides)).with_moments(mean, variance)
    })
}

fn hypergeometric(good: i128, bad: i128, draws: i128) -> Result<Member<Steps>, ArgError> {
    let total = good + bad;
    require((), (1..=total).contains(&draws), "draws", "must be from 1 to `good` + `bad`")?;
    let [all, p, f] = [total as f64, good as f64 / total as f64, draws as f64 / total as f64];
    let (pq, fg) = (p * (bad as f64 / all), f * ((total - draws) as f64 / all));
    // The expansion is used only for a total in the millions, where these forms hold.
    let variance = all * pq * fg * all / (all - 1.0).max(1.0);
    let bell = Bell {
        centre: good * draws / total,
        offset: (good * draws % total) as f64 / all,
        variance,
        skewness: (1.0 - 2.0 * p) * (1.0 - 2.0 * f) / variance.sqrt(),
        excess_kurtosis: (1.0 - 6.0 * pq - 6.0 * fg + 30.0 * pq * fg) / variance,
    };
    let ratio =
        |k| (good - k) as f64 / (k + 1) as f64 * (draws - k) as f64 / (bad - draws + k + 1) as f64;
    Ok(bell.member((draws - bad).max(0)..=draws.min(good), ratio))
}

/// P(k) is proportional to exp(−|k|/scale).
fn discrete_laplace(scale: f64) -> Member<Steps> {
    let step = exp(-1.0 / scale);
    let sides = move |k: i128| {
        let nearest_beyond = if k < 0 { -k } else { k + 1 } as i64;
        Sides::mirrored(k.signum() as f64, exp(-nearest_beyond as f64 / scale) / (1.0 + step))
    };
    let half_width = libm::sinh(0.5 / scale);
    Member::of(Steps::new(ANY, sides)).with_moments(0.0, 0.5 / (half_width * half_width))
}

fn sum_of_dice(dice: u64, sides: u64) -> Result<Member<Steps>, ArgError> {
    require((), dice >= 1, "count", "must be at least 1")?;
    let is_affordable = sides >= 2 && dice.saturating_mul(dice).saturating_mul(sides) <= 1 << 22;
    require((), is_affordable, "sides", "must be at least 2, and count² × sides at most 2^22")?;
    let (mut weights, faces) = (vec![1.0], sides as usize);
    for _ in 0..dice {
        // A window slides over the rising half only, where its sum cancels nothing.
        let (mut next, mut window) = (vec![0.0; weights.len() + faces - 1], 0.0);
        for (place, mirror) in (0..next.len().div_ceil(2)).zip((0..next.len()).rev()) {
            window += weights.get(place).unwrap_or(&0.0)
                - place.checked_sub(faces).map_or(0.0, |old| weights[old]);
            (next[place], next[mirror]) = (window / sides as f64, window / sides as f64);
        }
        weights = next;
    }
    let member = tabulated(dice.into()..=(dice * sides).into(), dice.into(), &weights);
    Ok(member
        .or_shifted(dice as f64, "numbers the faces from 0, where rngauge numbers them from 1"))
}
