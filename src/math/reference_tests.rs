//! Holds the distributions to values computed elsewhere, and to their limits.

use super::{PValue, anderson_darling, binomial, gamma, kolmogorov, normal, poisson};
use std::f64::consts::LN_10;

fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table
        .lines()
        .filter(|line| !line.starts_with('#'))
        .skip(1)
        .map(|line| line.split(',').collect())
}

fn numbers(field: &str) -> Vec<f64> {
    field.split_whitespace().map(|word| word.rsplit('=').next().unwrap().parse().unwrap()).collect()
}

fn is_close(found: f64, expected: f64, tolerance: f64) -> bool {
    found == expected || (found - expected).abs() <= tolerance * expected.abs()
}

#[test]
fn upper_tails_match_mpmath() {
    for row in rows(include_str!("../../tests/data/tails.csv")) {
        let x = numbers(row[2])[0];
        let ln_p = match (row[0], &numbers(row[1])[..]) {
            ("normal", []) => normal::upper(x).ln_p,
            ("chi2", &[df]) => gamma::chi_square(x, df).ln_p,
            ("poisson", &[mean]) => poisson::tails(x as u64, mean).ln_at_least(),
            ("binomial", &[n, p]) => binomial::tails(x as u64, n as u64, p).ln_at_least(),
            ("kolmogorov", []) => kolmogorov::limiting(x).ln_p,
            _ => panic!("unknown row {row:?}"),
        };
        assert!(is_close(ln_p / LN_10, numbers(row[3])[0], 1e-9), "{row:?}: {}", ln_p / LN_10);
    }
}

#[test]
fn both_tails_match_mpmath() {
    let both = |p: PValue| vec![p.ln_q, p.ln_p];
    let parts = |tails: super::Tails| vec![tails.ln_below, tails.ln_at, tails.ln_above];
    for row in rows(include_str!("../../tests/data/laws.csv")) {
        let found = match (row[0], &numbers(row[1])[..]) {
            ("two_sided", &[z]) => both(normal::two_sided(z)),
            ("gamma", &[shape, x]) => both(gamma::upper(shape, x)),
            ("binomial", &[k, n, p]) => parts(binomial::tails(k as u64, n as u64, p)),
            ("poisson", &[k, mean]) => parts(poisson::tails(k as u64, mean)),
            ("kolmogorov", &[d, n]) => both(kolmogorov::exact(d, n as u64)),
            ("anderson_darling", &[a2, n]) => both(anderson_darling::upper(a2, n as u64)),
            ("choose", &[n, k]) => vec![gamma::ln_choose(n as u64, k as u64)],
            ("factorial", &[n]) => vec![gamma::ln_factorial(n as u64)],
            _ => panic!("unknown row {row:?}"),
        };
        let mut pairs = found.iter().zip(numbers(row[2]));
        assert!(
            pairs.all(|(&found, expected)| is_close(found, expected, 1e-9)),
            "{row:?}: {found:?}"
        );
    }
}

#[test]
fn continuous_laws_keep_nan_and_reach_their_ends() {
    let distributions: &[fn(f64) -> PValue] = &[
        normal::upper,
        normal::two_sided,
        kolmogorov::limiting,
        |x| kolmogorov::exact(x, 1000),
        |x| anderson_darling::upper(x, 10),
        |x| gamma::upper(0.5, x),
        |x| gamma::upper(1e12, x),
    ];
    for null in distributions {
        assert!(null(f64::NAN).ln_p.is_nan() && null(f64::NAN).ln_q.is_nan());
        assert_eq!(null(f64::INFINITY).p(), 0.0);
        assert_eq!(null(1e300).p(), 0.0);
        assert!(null(1e-300).p() >= 0.5);
    }
}

#[test]
fn a_certain_count_holds_all_the_mass() {
    let sizes = |t: super::Tails| [t.ln_below, t.ln_at, t.ln_above].map(super::real::exp);
    for (p, certain) in [(0.0, 0), (1.0, 5)] {
        for k in 0..=6 {
            let expected = [certain < k, certain == k, certain > k].map(f64::from);
            assert_eq!(sizes(binomial::tails(k, 5, p)), expected, "k = {k}, p = {p}");
        }
    }
    assert_eq!(sizes(poisson::tails(0, 0.0)), [0.0, 1.0, 0.0]);
    assert_eq!(sizes(poisson::tails(3, 0.0)), [1.0, 0.0, 0.0]);
}
