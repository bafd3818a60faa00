//! The continuous families. Their functions give the same bits on every machine, as those of
//! statrs do not.

use crate::math::normal_quantile::quantile as normal_quantile;
use crate::math::real::{exp, exp_m1, ln, ln_1p};
use crate::math::{beta, gamma};
use crate::spec::{ArgError, Args, Param};
use libm::{atan2, pow, tan};
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::ops::RangeInclusive;

/// The shapes and degrees of freedom that are allowed.
const SHAPES: RangeInclusive<f64> = 0.01..=1e4;
const ALL: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;
const POSITIVE: RangeInclusive<f64> = 0.0..=f64::INFINITY;

type Function = Box<dyn Fn(f64) -> f64 + Send + Sync>;

/// One member of a family.
pub struct Curve {
    pub support: RangeInclusive<f64>,
    /// P(X ≤ x), for x within the support.
    pub cdf: Function,
    /// Its inverse, if that has a closed form.
    pub quantile: Option<Function>,
}

impl Curve {
    fn new(support: RangeInclusive<f64>, cdf: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { support, cdf: Box::new(cdf), quantile: None }
    }

    fn inverted_by(self, quantile: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { quantile: Some(Box::new(quantile)), ..self }
    }
}

pub struct ContinuousFamily {
    pub name: &'static str,
    pub params: &'static [Param],
    pub build: fn(&Args) -> Result<Curve, ArgError>,
}

pub const fn needs(name: &'static str) -> Param {
    Param::required(name, "a parameter of the distribution")
}

const fn or(name: &'static str, default: &'static str) -> Param {
    Param::with_default(name, default, "a parameter of the distribution")
}

/// Each parameter has a function that reads it, and perhaps a default.
macro_rules! families {
    ($($name:literal ($($param:ident: $read:ident $(= $default:literal)?),*) => $curve:expr;)*) => {
        &[$(ContinuousFamily {
            name: $name,
            params: &[$(families!(@param $param $($default)?)),*],
            build: |args| {
                $(let $param = $read(args, stringify!($param))?;)*
                Ok($curve)
            },
        }),*]
    };
    (@param $param:ident) => { needs(stringify!($param)) };
    (@param $param:ident $default:literal) => { or(stringify!($param), $default) };
}

pub const FAMILIES: &[ContinuousFamily] = families! {
    "uniform" (low: real = "0", high: real = "1") => Curve::new(between(low, high)?, move |x| (x - low) / (high - low))
        .inverted_by(move |u| (high - low) * u + low);
    "normal" (mean: real = "0", sd: positive = "1") => Curve::new(ALL, move |x| normal((x - mean) / sd))
        .inverted_by(move |u| mean + sd * normal_quantile(u));
    "lognormal" (mu: real = "0", sigma: positive = "1") => Curve::new(POSITIVE, move |x| normal((ln(x) - mu) / sigma))
        .inverted_by(move |u| exp(mu + sigma * normal_quantile(u)));
    "exponential" (rate: positive = "1") => Curve::new(POSITIVE, move |x| -exp_m1(-rate * x))
        .inverted_by(move |u| -ln_1p(-u) / rate);
    "cauchy" (location: real = "0", scale: positive = "1") => Curve::new(ALL, move |x| atan2(scale, location - x) / PI)
        .inverted_by(move |u| location + scale * tan(PI * (u - 0.5)));
    "laplace" (location: real = "0", scale: positive = "1") => laplace(location, scale);
    "gumbel" (location: real = "0", scale: positive = "1") => Curve::new(ALL, move |x| exp(-exp((location - x) / scale)));
    "levy" (location: real = "0", scale: positive = "1") =>
        Curve::new(location..=f64::INFINITY, move |x| erfc((0.5 * scale / (x - location)).sqrt()));
    "weibull" (shape: a_shape, scale: positive = "1") => Curve::new(POSITIVE, move |x| -exp_m1(-pow(x / scale, shape)))
        .inverted_by(move |u| scale * pow(-ln_1p(-u), 1.0 / shape));
    "pareto" (shape: a_shape, scale: positive = "1") => Curve::new(scale..=f64::INFINITY, move |x| 1.0 - pow(scale / x, shape))
        .inverted_by(move |u| scale * pow(1.0 - u, -1.0 / shape));
    "triangular" (low: real, high: real, mode: real) => triangular(low, high, mode)?;
    "gamma" (shape: a_shape, rate: positive = "1") => Curve::new(POSITIVE, move |x| gamma_below(shape, rate * x));
    "erlang" (shape: a_shape, rate: positive = "1") => Curve::new(POSITIVE, move |x| gamma_below(shape, rate * x));
    "inverse-gamma" (shape: a_shape, scale: positive = "1") => Curve::new(POSITIVE, move |x| gamma::upper(shape, scale / x).p());
    "beta" (a: a_shape, b: a_shape) => Curve::new(0.0..=1.0, move |x| beta_below(a, b, x, 1.0 - x));
    "chi" (df: whole_shape) => Curve::new(POSITIVE, move |x| gamma_below(df / 2.0, x * x / 2.0));
    "chi2" (df: a_shape) => Curve::new(POSITIVE, move |x| gamma_below(df / 2.0, x / 2.0));
    "student-t" (df: a_shape) => Curve::new(ALL, move |x| mirrored(x, beta_below(df / 2.0, 0.5, df, x * x) / 2.0));
    "f" (df1: a_shape, df2: a_shape) => Curve::new(POSITIVE, move |x| beta_below(df1 / 2.0, df2 / 2.0, df1 * x, df2));
};

fn real(args: &Args, name: &str) -> Result<f64, ArgError> {
    let value: f64 = args.get(name)?;
    match value == 0.0 || (1e-100..=1e100).contains(&value.abs()) {
        true => Ok(value),
        false => Err(ArgError::new(name, "its size must be 0, or from 1e-100 to 1e100")),
    }
}

fn positive(args: &Args, name: &str) -> Result<f64, ArgError> {
    Some(real(args, name)?)
        .filter(|&value| value > 0.0)
        .ok_or_else(|| ArgError::new(name, "must be above 0"))
}

fn a_shape(args: &Args, name: &str) -> Result<f64, ArgError> {
    args.within(name, SHAPES)
}

fn whole_shape(args: &Args, name: &str) -> Result<f64, ArgError> {
    Some(a_shape(args, name)?)
        .filter(|value| value.fract() == 0.0)
        .ok_or_else(|| ArgError::new(name, "must be a whole number"))
}

fn between(low: f64, high: f64) -> Result<RangeInclusive<f64>, ArgError> {
    (low < high).then_some(low..=high).ok_or_else(|| ArgError::new("high", "must be above `low`"))
}

/// erfc as statrs has it, so that a file gives the stream whose fingerprint saved reports hold. On
/// each of these ranges statrs reads a single-precision constant as a decimal, and errs by under 10⁻¹⁰.
fn erfc(z: f64) -> f64 {
    const RANGES: [(f64, f64); 5] = [
        (0.75, 0.3440242112),
        (1.25, 0.419990927),
        (2.25, 0.4898625016),
        (3.5, 0.5317370892),
        (5.25, 0.5489973426),
    ];
    let error = match RANGES.iter().find(|(end, _)| (0.5..*end).contains(&z.abs())) {
        Some(&(_, constant)) => (constant - f64::from(constant as f32)) * exp(-z * z) / z,
        None => 0.0,
    };
    libm::erfc(z) + error
}

fn normal(z: f64) -> f64 {
    0.5 * erfc(-z * FRAC_1_SQRT_2)
}

fn gamma_below(shape: f64, x: f64) -> f64 {
    gamma::upper(shape, x).flipped().p()
}

/// At the point that divides the unit interval as `left` to `right`.
fn beta_below(a: f64, b: f64, left: f64, right: f64) -> f64 {
    beta::upper(a, b, left / (left + right), right / (left + right)).flipped().p()
}

/// The distribution function at an `offset` from the centre of symmetry, from the `tail` beyond it.
fn mirrored(offset: f64, tail: f64) -> f64 {
    if offset < 0.0 { tail } else { 1.0 - tail }
}

fn laplace(location: f64, scale: f64) -> Curve {
    let cdf = move |x: f64| mirrored(x - location, exp(-(x - location).abs() / scale) / 2.0);
    Curve::new(ALL, cdf)
        .inverted_by(move |u| location + scale * ln(2.0 * u.min(1.0 - u)).copysign(u - 0.5))
}

fn triangular(low: f64, high: f64, mode: f64) -> Result<Curve, ArgError> {
    let support = between(low, high)?;
    if !support.contains(&mode) {
        return Err(ArgError::new("mode", "must lie from `low` to `high`"));
    }
    let (left, right) = ((high - low) * (mode - low), (high - low) * (high - mode));
    let cdf = move |x: f64| match x <= mode {
        true => (x - low) * (x - low) / left,
        false => 1.0 - (high - x) * (high - x) / right,
    };
    Ok(Curve::new(support, cdf).inverted_by(move |u| match u < (mode - low) / (high - low) {
        true => low + (left * u).sqrt(),
        false => high - (right * (1.0 - u)).sqrt(),
    }))
}

#[cfg(test)]
mod tests {
    use crate::distribution::Distribution;
    use statrs::distribution::*;

    #[test]
    fn erfc_keeps_the_error_of_statrs() {
        for z in (-600..600).map(|step| f64::from(step) / 100.0) {
            assert!((super::erfc(z) - statrs::function::erf::erfc(z)).abs() < 1e-15, "{z}");
        }
    }

    #[test]
    fn every_family_agrees_with_statrs() {
        macro_rules! peers {
            ($($spec:literal $peer:expr,)*) => { [$(($spec, Box::new($peer.unwrap()) as Box<dyn ContinuousCDF<f64, f64>>)),*] };
        }
        let peers = peers![
            "uniform(-1,3)" Uniform::new(-1.0, 3.0),
            "normal(2,3)" Normal::new(2.0, 3.0),
            "lognormal(1,0.5)" LogNormal::new(1.0, 0.5),
            "exponential(3)" Exp::new(3.0),
            "cauchy(1,2)" Cauchy::new(1.0, 2.0),
            "laplace(1,2)" Laplace::new(1.0, 2.0),
            "gumbel(1,2)" Gumbel::new(1.0, 2.0),
            "levy(1,2)" Levy::new(1.0, 2.0),
            "weibull(0.7,2)" Weibull::new(0.7, 2.0),
            "pareto(3,2)" Pareto::new(2.0, 3.0),
            "triangular(-1,4,0)" Triangular::new(-1.0, 4.0, 0.0),
            "gamma(0.3,2)" Gamma::new(0.3, 2.0),
            "erlang(5000,2)" Gamma::new(5000.0, 2.0),
            "inverse-gamma(3,2)" InverseGamma::new(3.0, 2.0),
            "beta(0.4,7)" Beta::new(0.4, 7.0),
            "beta(300,200)" Beta::new(300.0, 200.0),
            "chi(3)" Chi::new(3),
            "chi2(2.5)" ChiSquared::new(2.5),
            "student-t(2.5)" StudentsT::new(0.0, 1.0, 2.5),
            "f(3,7)" FisherSnedecor::new(3.0, 7.0),
        ];
        for (spec, peer) in peers {
            let own: Distribution = spec.parse().unwrap();
            for u in [1e-6, 0.01, 0.3, 0.6, 0.95, 1.0 - 1e-6] {
                let x = own.quantile(u);
                assert!(
                    (own.cdf(x) - u).abs() < 1e-10 && (own.cdf(x) - peer.cdf(x)).abs() < 1e-11,
                    "{spec} at {u}"
                );
            }
        }
    }
}
