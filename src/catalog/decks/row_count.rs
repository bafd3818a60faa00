//! What is counted within each row.

use crate::distribution::RowShape;
use crate::math::gamma::ln_choose;
use crate::math::permutations;
use crate::math::real::exp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowCount {
    Runs,
    RisingSequences,
    Neighbours,
    Cycles,
    FixedPoints,
    /// Of a draw, whatever its order.
    Adjacent,
}

impl RowCount {
    pub fn all_for(shape: RowShape) -> &'static [Self] {
        match shape.is_shuffle() {
            true => &[
                Self::Runs,
                Self::RisingSequences,
                Self::Neighbours,
                Self::Cycles,
                Self::FixedPoints,
            ],
            false => &[Self::Runs, Self::Adjacent],
        }
    }

    /// The statistic's name, the words for what it counts, and how many more there are than it says.
    pub fn words(self) -> (&'static str, &'static str, usize) {
        match self {
            Self::Runs => ("runs", "rising runs", 1),
            Self::RisingSequences => ("inverse runs", "rising sequences", 1),
            Self::Neighbours => ("neighbours", "cards that the next higher one follows", 0),
            Self::Cycles => ("cycles", "cycles", 1),
            Self::FixedPoints => ("fixed points", "cards that stay in place", 0),
            Self::Adjacent => ("adjacent", "pairs of consecutive items", 0),
        }
    }

    /// The probability of each count.
    pub fn masses(self, RowShape { items, len }: RowShape) -> Vec<f64> {
        match self {
            Self::Runs | Self::RisingSequences => permutations::descents(len),
            Self::Neighbours => permutations::successions(len),
            Self::Cycles => permutations::further_cycles(len),
            Self::FixedPoints => permutations::fixed_points(len),
            Self::Adjacent => {
                let (k, gaps) = (len as u64, items - len as u64 + 1);
                // C(gaps, k − j)/C(items, k), as a product that loses no digits to a huge `items`.
                let ratio =
                    |j: u64| crate::math::real::ln((k - j) as f64 / (gaps + j + 1 - k) as f64);
                let least = k.saturating_sub(gaps);
                let ln_weights = (least..k).scan(0.0, |ln_ways: &mut f64, j| {
                    let ln_weight = *ln_ways + ln_choose(k - 1, j);
                    *ln_ways += ratio(j);
                    Some(ln_weight)
                });
                let ln_weights = Vec::from_iter(ln_weights);
                let top = ln_weights.iter().copied().fold(f64::MIN, f64::max);
                let total: f64 = ln_weights.iter().map(|ln_weight| exp(ln_weight - top)).sum();
                let possible = ln_weights.iter().map(|ln_weight| exp(ln_weight - top) / total);
                std::iter::repeat_n(0.0, least as usize).chain(possible).collect()
            }
        }
    }

    pub fn of(self, row: &[u32], scratch: &mut Vec<u32>) -> usize {
        let pairs = |row: &[u32], holds: fn(u32, u32) -> bool| {
            row.windows(2).filter(|pair| holds(pair[0], pair[1])).count()
        };
        let (falls, follows) = (|a, b| a > b, |a: u32, b| a.checked_add(1) == Some(b));
        row.clone_into(scratch);
        match self {
            Self::Runs => pairs(row, falls),
            Self::Neighbours => pairs(row, follows),
            Self::FixedPoints => (0..).zip(row).filter(|(place, item)| place == *item).count(),
            Self::RisingSequences => {
                (0..).zip(row).for_each(|(place, &item)| scratch[item as usize] = place);
                pairs(scratch, falls)
            }
            Self::Cycles => {
                // Each exchange puts one item home, and a cycle of m items takes m − 1 of them.
                let mut exchanges = 0;
                for place in 0..scratch.len() {
                    while scratch[place] as usize != place {
                        let home = scratch[place] as usize;
                        scratch.swap(place, home);
                        exchanges += 1;
                    }
                }
                row.len() - exchanges - 1
            }
            Self::Adjacent => {
                scratch.sort_unstable();
                pairs(scratch, follows)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distribution::Dealer;

    #[test]
    fn every_row_together_gives_the_masses() {
        for (items, len) in [(6, 6), (7, 3), (6, 5)] {
            let shape = RowShape { items, len };
            let rows: u64 = (0..len as u64).map(|place| items - place).product();
            for count in RowCount::all_for(shape) {
                let (masses, mut dealer) = (count.masses(shape), Dealer::new(shape));
                let mut found = vec![0.0; masses.len()];
                for mut number in 0..rows {
                    let row = Vec::from_iter((0..len).map(|_| {
                        let (left, rest) = (dealer.left(), number);
                        number /= left;
                        dealer.deal(rest % left, left.into())
                    }));
                    found[count.of(&row, &mut Vec::new())] += 1.0 / rows as f64;
                }
                let agree = found.iter().zip(&masses).all(|(a, b)| (a - b).abs() < 1e-12);
                assert!(agree, "{count:?} of {shape:?}: {found:?}, not {masses:?}");
            }
        }
    }
}
