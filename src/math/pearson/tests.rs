//! Holds the distribution to enumeration and to simulation.

use super::*;
use crate::math::real::{exp, ln};
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

/// The probabilities of NIST's linear complexity and 32×32 rank classes.
const COMPLEXITY: [f64; 7] = [1.0 / 96.0, 1.0 / 32.0, 0.125, 0.5, 0.25, 1.0 / 16.0, 1.0 / 48.0];
const RANK: [f64; 4] = [0.288_788, 0.577_576, 0.128_35, 0.005_286];

/// The k cells that a range of outputs is cut into.
fn bins_of(range: u64, k: u64) -> Vec<f64> {
    (0..k).map(|i| ((i + 1) * range / k - i * range / k) as f64 / range as f64).collect()
}

/// Calls `visit` with every way to draw `left` more times into the cells, and its probability.
fn enumerate(
    cells: &[f64],
    left: u64,
    counts: &mut Vec<u64>,
    mass: f64,
    visit: &mut dyn FnMut(&[u64], f64),
) {
    let Some(&cell) = cells.get(counts.len()) else { return visit(counts, mass) };
    let fewest = if counts.len() + 1 == cells.len() { left } else { 0 };
    for count in fewest..=left {
        counts.push(count);
        let factor = exp(gamma::ln_choose(left, count) + count as f64 * ln(cell));
        enumerate(cells, left - count, counts, mass * factor, visit);
        counts.pop();
    }
}

/// X², its tails and the probability of every sample.
fn outcomes(null: &Pearson, cells: &[f64]) -> Vec<(f64, Tails, f64)> {
    let mut all = Vec::new();
    enumerate(cells, null.model.n, &mut Vec::new(), 1.0, &mut |counts, mass| {
        let (value, tails) = null.tails(counts);
        assert!((value - statistic(counts, cells)).abs() <= 1e-12 * value.max(1.0));
        all.push((value, tails, mass));
    });
    all
}

/// P(the randomised p-value is at most `level`).
fn share_below(level: f64, tails: Tails) -> f64 {
    let room = level - exp(tails.ln_above);
    if room <= 0.0 { 0.0 } else { (room / exp(tails.ln_at)).min(1.0) }
}

fn rate(outcomes: &[(f64, Tails, f64)], level: f64) -> f64 {
    outcomes.iter().map(|&(_, tails, mass)| mass * share_below(level, tails)).sum()
}

fn levels() -> impl Iterator<Item = f64> {
    (1..50).map(|step| f64::from(step) / 50.0)
}

#[test]
fn equal_cells_and_pairs_get_the_law_of_x_squared_itself() {
    let cases = [
        (2, bins_of(10, 10)),
        (7, bins_of(10, 10)),
        (12, bins_of(6, 6)),
        (31, bins_of(3, 3)),
        (10, bins_of(2, 2)),
        (11, bins_of(2, 2)),
        (26, bins_of(13, 2)),
        (30, vec![0.99, 0.01]),
        (9, vec![0.3, 0.7]),
    ];
    for (n, cells) in cases {
        let all = outcomes(&Pearson::new(n, cells.clone()).unwrap(), &cells);
        for &(value, tails, _) in all.iter().step_by(all.len() / 100 + 1) {
            let mut truth = [0.0; 3];
            for (other, _, mass) in &all {
                truth[usize::from(*other > value - 1e-9) + usize::from(*other > value + 1e-9)] +=
                    mass;
            }
            for (found, truth) in
                [tails.ln_below, tails.ln_at, tails.ln_above].into_iter().zip(truth)
            {
                assert!(
                    (exp(found) - truth).abs() < 1e-12 + 1e-9 * truth,
                    "n = {n}, {cells:?}, X² = {value}"
                );
            }
        }
    }
}

#[test]
fn unequal_cells_give_uniform_p_values_and_a_safe_far_tail() {
    let cases = [
        (10, bins_of(13, 10)),
        (16, COMPLEXITY.to_vec()),
        (16, RANK.to_vec()),
        (100, RANK.to_vec()),
        (400, vec![0.9, 0.0999, 0.0001]),
        (20, vec![0.996, 0.001, 0.001, 0.001, 0.001]),
    ];
    for (n, cells) in cases {
        let all = outcomes(&Pearson::new(n, cells.clone()).unwrap(), &cells);
        for level in levels() {
            assert!((rate(&all, level) - level).abs() < 1e-9, "n = {n}, {cells:?} at {level}");
        }
        for level in [1e-4, 1e-6, 1e-9, 1e-12] {
            let ratio = rate(&all, level) / level;
            assert!(
                ratio < 1.01 && (level < 1e-4 || ratio > 0.99),
                "n = {n}, {cells:?} at {level}: {ratio}"
            );
        }
    }
}

#[test]
fn the_expansion_and_its_guard_hold_against_enumeration() {
    let cells = [0.13, 0.21, 0.29, 0.37];
    let mut null = Pearson::new(120, cells.to_vec()).unwrap();
    null.method = Method::Expansion(Expansion::new(&null.model).unwrap());
    let all = outcomes(&null, &cells);
    for level in levels() {
        assert!((rate(&all, level) - level).abs() < 0.005, "at {level}: {}", rate(&all, level));
    }
    for level in [1e-4, 1e-6, 1e-9, 1e-12] {
        let ratio = rate(&all, level) / level;
        assert!((0.1..1.0).contains(&ratio), "at {level}: {ratio}");
    }
}

#[test]
fn many_cells_give_uniform_p_values() {
    const SAMPLES: u32 = 20_000;
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (n, range, k) in [(100, 32, 10), (1000, 1024, 10), (256, 256, 256)] {
        let null = Pearson::new(n, bins_of(range, k)).unwrap();
        let mut draw = |_| {
            let mut counts = vec![0; k as usize];
            for _ in 0..n {
                let output = u64::from(rng.next_u32()) % range;
                counts[(((output + 1) * k - 1) / range) as usize] += 1;
            }
            let (value, tails) = null.tails(&counts);
            (value, tails, 1.0 / f64::from(SAMPLES))
        };
        let all: Vec<_> = (0..SAMPLES).map(&mut draw).collect();
        // Kolmogorov's 0.1% point.
        let bound = 1.95 / f64::from(SAMPLES).sqrt();
        assert!(
            levels().all(|level| (rate(&all, level) - level).abs() < bound),
            "n = {n}, {k} cells"
        );
    }
}

#[test]
fn stuck_and_perfectly_even_counts_stand_out() {
    for (k, each) in [(2, 500), (10, 10), (10, 100), (256, 1), (256, 100), (65536, 1)] {
        let n = k * each;
        let null = Pearson::new(n, bins_of(k, k)).unwrap();
        let mut stuck = vec![0; k as usize];
        stuck[0] = n;
        let ln_stuck = null.tails(&stuck).1.ln_at_least();
        assert!(ln_stuck.is_finite() && ln_stuck < -150.0, "{k} × {each}: {ln_stuck}");
        let truth =
            gamma::ln_factorial(n) - k as f64 * gamma::ln_factorial(each) - n as f64 * ln(k as f64);
        let ln_even = null.tails(&vec![each; k as usize]).1.ln_at_most();
        assert!((ln_even - truth).abs() < 0.1, "{k} × {each}: {ln_even}, not {truth}");
    }
}

#[test]
fn impossible_and_hopeless_cells_are_refused() {
    for cells in
        [vec![1.0], vec![1.0, 0.0], vec![0.5, f64::NAN], vec![0.5, 0.6], bins_of(65536, 65536)]
    {
        assert!(Pearson::new(100, cells).is_none());
    }
    // Cells of one or two values, mostly empty, give X² nearly twice the variance of χ².
    assert!(Pearson::new(5000, bins_of(100_000, 65_536)).is_none());
    assert!(Pearson::new(0, bins_of(2, 2)).is_none());
}
