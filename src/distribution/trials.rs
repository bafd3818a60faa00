//! The parameters at which a sampler is tried: from tiny to huge, and on both sides of the places
//! where libraries switch between algorithms.

use crate::spec::human::{counted, spell_number};
use crate::spec::number;

const CHANCES: &str = "1e-5 0.001 0.01 0.1 0.25 0.33 0.34 0.5 0.66 0.67 0.9 0.999";
const SHAPES: &str = "0.001 0.003 0.01 0.1 0.3 0.5 0.9 0.999 1 1.001 1.5 2 3 10 100 1e4 1e6";
const FEW_SHAPES: &str = "0.003 0.1 0.5 1 2 50 1e5";
const WHOLE_SHAPES: &str = "1 2 3 5 10 100 1e4 1e6";
const SPREADS: &str = "0.1 0.5 1 1.5 3 10 100 1e4 1e9 1e15";
const PLACED: &str = "0,1 0,1e-20 0,1e20 -5,0.3 1000,1";
const DIMENSIONS: &str = "2 3 4 10 100";

/// Each family with the names of the parameters that vary, and their values. Spaces separate
/// trials and commas the values of one trial. Two lists give every pair of their trials.
const TRIALS: &[(&str, &str, &[&str])] = &[
    ("uniform", "low high", &["0,1 -1,1 0,1e-20 -1e20,1e20 0.1,0.3 1000,1001"]),
    ("normal", "mean sd", &[PLACED]),
    ("lognormal", "mu sigma", &["0,1 0,0.001 0,10 -20,2 20,0.3"]),
    ("exponential", "rate", &["1e-20 0.001 1 3 1e20"]),
    ("cauchy", "location scale", &[PLACED]),
    ("laplace", "location scale", &[PLACED]),
    ("gumbel", "location scale", &[PLACED]),
    ("levy", "location scale", &[PLACED]),
    ("weibull", "shape", &[SHAPES]),
    ("pareto", "shape", &[SHAPES]),
    ("triangular", "low high mode", &["0,1,0 0,1,1 0,1,0.5 -1,4,0 0,1,1e-9 0,1e20,1e19"]),
    ("gamma", "shape", &[SHAPES]),
    ("erlang", "shape", &[WHOLE_SHAPES]),
    ("inverse-gamma", "shape", &[SHAPES]),
    ("beta", "a b", &[FEW_SHAPES, FEW_SHAPES]),
    ("chi", "df", &[WHOLE_SHAPES]),
    ("chi2", "df", &[SHAPES]),
    ("student-t", "df", &[SHAPES]),
    ("f", "df1 df2", &[FEW_SHAPES, FEW_SHAPES]),
    ("bernoulli", "p", &[CHANCES]),
    ("binomial", "n p", &["1 10 25 100 1000 1e6 3e9 1e12 2^54 2^60", "0.01 0.5 0.9"]),
    // A small mean n·p is drawn by inversion, or as a Poisson count.
    ("binomial", "n p", &["25,0.0396 25,0.32 100,0.099 100,0.101 100,0.299 100,0.301 1000,0.0012"]),
    (
        "binomial",
        "n p",
        &["1e6,7.9e-6 1e6,3.1e-5 3e9,1e-9 1e12,1.1e-11 1e12,1e-16 2^54,2e-16 2^60,5e-17"],
    ),
    (
        "poisson",
        "mean",
        &["1e-4 0.01 0.5 1 3 9.9 10 10.1 11.9 12 15 29.9 30 30.1 40 100 500 700 800"],
    ),
    (
        "poisson",
        "mean",
        &["1e4 1e5 1e6 1e7 1e8 1e9 3e9 1e10 1e11 1e12 1e13 1e14 1e15 1e16 1e17 1e18"],
    ),
    ("geometric", "p", &["1e-17 1e-15 1e-12 1e-9 1e-7"]),
    ("geometric", "p", &[CHANCES]),
    ("negative-binomial", "n p", &["0.01 0.5 1 10 1000 1e9", "1e-6 0.01 0.5 0.99"]),
    ("hypergeometric", "good bad draws", &["1,1 5,20 50,50 999,1 1e4,3e4 5e8,5e8 1e12,1e13", "2"]),
    ("hypergeometric", "good bad draws", &["50,50 30,900 1e4,3e4 1e8,5e8", "9 10 11 49 95"]),
    ("hypergeometric", "good bad draws", &["1e4,3e4,2e4 1e4,3e4,39990 5e8,5e8,4e8 1e12,1e13,1e11"]),
    ("zipf", "a", &["1.001 1.01 1.1 1.5 2 3 5 10"]),
    ("discrete-laplace", "scale", &[SPREADS]),
    ("discrete-gaussian", "sigma", &[SPREADS]),
    ("dice", "count sides", &["1 2 3 100", "2 6 20 100"]),
    // A range that is not far below a word's, or a float's, shows how it was cut to size.
    ("uniform-int", "low high", &["0", "1 4 99 170 255 999 24575 43690 1e6 12582911 2^25-1 1e9"]),
    ("uniform-int", "low high", &["0", "2^31-2 3e9 2^32-1 2^32 1e15 6e15 6e18"]),
    ("uniform-int", "low high", &["1,6 -1000,1000"]),
    (
        "weights",
        "weights",
        &[
            "1,1 5,3,2 0,1,0,2,0 1,1e-4,1 1e-30,3e-30,2e-30 1e30,3e30,2e30 1,2,3,4,5,6,7,8,9,10,11,12",
        ],
    ),
    ("shuffle", "n", &["2 3 4 5 8 13 21 52 100 257 1000"]),
    ("draw", "n k", &["3,2 10,1 10,3 10,9 49,6 100,50 1000,12 1000,200 1e5,100 1e6,5 3e9,10"]),
    ("sphere", "d", &[DIMENSIONS]),
    ("ball", "d", &[DIMENSIONS]),
];

/// The families that have trials, some more than once.
pub fn families() -> impl Iterator<Item = &'static str> {
    TRIALS.iter().map(|trials| trials.0)
}

/// The names of the parameters of a `family` that vary, and their values in each trial.
pub fn of(family: &str) -> Option<(Vec<&'static str>, Vec<Vec<f64>>)> {
    let rows = || TRIALS.iter().filter(|row| row.0 == family);
    let values = |trial: &str| Vec::from_iter(trial.split(',').flat_map(number::real));
    let joined = |trials: Vec<Vec<f64>>, list: &&str| {
        let longer = |trial: &Vec<f64>| {
            Vec::from_iter(list.split(' ').map(|more| [trial.clone(), values(more)].concat()))
        };
        trials.iter().flat_map(longer).collect()
    };
    let trials = rows().flat_map(|row| row.2.iter().fold(vec![Vec::new()], joined));
    Some((rows().next()?.1.split(' ').collect(), trials.collect()))
}

/// `name=value` for each parameter, as a SPEC takes it.
pub fn spell(parameters: &[&str], numbers: &[f64]) -> Result<Vec<String>, String> {
    // The shortest form of a large float is another integer, unless it is a power of two or ten.
    let spell = |&x: &f64| match spell_number(x) {
        text if x.abs() < 1e15 && x.fract() == 0.0 && x.to_string().len() < text.len() => {
            x.to_string()
        }
        text if x.abs() < 1e15 || x.abs() > 2e19 => text,
        _ if (x as u64).is_power_of_two() => format!("2^{}", (x as u64).ilog2()),
        text if number::integer(&text).is_ok_and(|it| it == (x as i128).into()) => text,
        _ => (x as i128).to_string(),
    };
    let values = Vec::from_iter(numbers.iter().map(spell));
    match parameters {
        [list @ "weights"] => Ok(vec![format!("{list}=[{}]", values.join(","))]),
        _ if values.len() == parameters.len() => Ok(parameters
            .iter()
            .zip(values)
            .map(|(name, value)| format!("{name}={value}"))
            .collect()),
        _ => Err(format!(
            "each trial needs {}: {}",
            counted(parameters.len(), "number"),
            parameters.join(", ")
        )),
    }
}
