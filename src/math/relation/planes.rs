//! Checks a relation on a stream, and counts the planes that its tuples lie on.

use super::Search;
use crate::math::circle::Resultant;
use crate::stream::Range;
use std::collections::HashSet;

/// Planes that are closer than this part of the cube's edge melt into each other in a plot.
const LEAST_DISTANCE: f64 = 1.0 / 70.0;
/// Every tuple must be this near to a plane, as a part of the distance between planes.
const MOST_STRAY: f64 = 0.25;

/// The planes Σ h·u = constant mod 1 that hold all tuples.
#[derive(Debug, PartialEq)]
pub struct Planes {
    pub count: usize,
    /// Σ h·x mod M, if that is the same for all.
    pub residue: Option<u128>,
}

impl Planes {
    /// Each of the `terms` is a distance from the tuple's start and its h, the farthest last.
    pub fn of(terms: &[(usize, i64)], values: &[u64], range: Range) -> Option<Self> {
        let size = range.size() as i128;
        let sum = |tuple: &[u64]| {
            let products = terms.iter().map(|&(at, h)| i128::from(h).checked_mul(tuple[at].into()));
            products.into_iter().try_fold(0i128, |sum, product| sum.checked_add(product?))
        };
        let sums: Vec<i128> =
            values.windows(terms.last()?.0 + 1).map(sum).collect::<Option<_>>()?;
        let turn = |sum: &i128| sum.rem_euclid(size) as f64 / size as f64;
        let centre = Resultant::of(sums.iter().map(turn)).direction();
        let plane = |sum: &i128| {
            let place = turn(sum) - centre;
            ((place - place.round()).abs() < MOST_STRAY)
                .then(|| sum.div_euclid(size) + place.round() as i128)
        };
        let planes: HashSet<i128> = sums.iter().map(plane).collect::<Option<_>>()?;
        let first = sums.first()?.rem_euclid(size);
        let is_exact = sums.iter().all(|sum| sum.rem_euclid(size) == first);
        Some(Self { count: planes.len(), residue: is_exact.then_some(first as u128) })
    }

    /// The h of planes that hold every triple of `outputs` and are far enough apart to be seen.
    pub fn of_triples(outputs: &[u64], range: Range) -> Option<([i64; 3], Self)> {
        let fractions = Vec::from_iter(outputs.iter().map(|&output| range.fraction(output)));
        let search = Search { dimension: 3, windows: 16, precision: (range.width() + 1).min(24) };
        let (training, trial) = fractions.split_at_checked(search.training_len())?;
        let relation = search.run(training, trial)?;
        // Multiples of M only say that outputs are whole numbers.
        let is_trivial =
            relation.coefficients.iter().all(|h| u128::from(h.unsigned_abs()) % range.size() == 0);
        if is_trivial || !relation.is_convincing() || relation.distance() < LEAST_DISTANCE {
            return None;
        }
        let h = [0, 1, 2].map(|index| relation.coefficients.get(index).copied().unwrap_or(0));
        Some((h, Self::of(&Vec::from_iter(h.into_iter().enumerate()), outputs, range)?))
    }
}

/// `9u[n] − 6u[n+1] + u[n+2]`, from each term's distance from the oldest and its weight.
pub fn spell_sum(terms: impl IntoIterator<Item = (usize, i64)>) -> String {
    let spell = |(index, (at, h)): (usize, (usize, i64))| {
        let sign = match (index, h < 0) {
            (0, false) => "",
            (0, true) => "−",
            (_, false) => " + ",
            (_, true) => " − ",
        };
        let factor = if h.abs() == 1 { String::new() } else { h.abs().to_string() };
        let place = if at == 0 { String::new() } else { format!("+{at}") };
        format!("{sign}{factor}u[n{place}]")
    };
    terms.into_iter().filter(|term| term.1 != 0).enumerate().map(spell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand_core::{Rng, SeedableRng};

    #[test]
    fn randu_has_marsaglias_15_planes() {
        let randu = std::iter::successors(Some(1u64), |x| Some(x * 65539 % (1 << 31)));
        let outputs: Vec<_> = randu.take(3000).collect();
        let found = Planes::of_triples(&outputs, Range::of_bits(31).unwrap());
        assert_eq!(found, Some(([9, -6, 1], Planes { count: 15, residue: Some(0) })));
    }

    #[test]
    fn a_good_source_of_any_range_has_no_planes() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for size in [2, 3, 6, 13, 32, 1000, 1 << 64] {
            let outputs: Vec<_> =
                (0..3000).map(|_| (u128::from(rng.next_u64()) % size) as u64).collect();
            assert!(Planes::of_triples(&outputs, Range::new(size).unwrap()).is_none(), "{size}");
        }
    }
}
