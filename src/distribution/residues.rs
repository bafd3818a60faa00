//! The probabilities of the low digits of integers.

use super::cuts::ValueClass;
use super::key::least_key;
use super::model::{Cut, Model};
use super::rounding::Rounding;

impl Model {
    /// Whether the values are integers, and nearly all are stored without rounding.
    pub fn has_exact_integers(&self) -> bool {
        let is_exact = |cut: &Cut| {
            cut.sides.tail() < 1e-12 || self.keys_like(cut.value) == (cut.value..=cut.value)
        };
        let were_floats = self.is_plain() && self.rounding != Rounding::None;
        !self.distribution.is_continuous() && !were_floats && self.cuts().iter().all(is_exact)
    }

    /// The probability of each residue mod `modulus` among the integers of a class.
    pub fn residues(&self, class: ValueClass, modulus: usize) -> Vec<f64> {
        /// So many values are added one by one. Over more, the probabilities change smoothly.
        const MOST_SUMMED: u64 = 1 << 18;
        let (cuts, mut chances) = (self.cuts(), vec![0.0; modulus]);
        // Values that cannot occur may follow the last cut.
        let next = |cut: &Cut| {
            least_key(cut.last + 1..=u64::MAX, |key| self.interval(key).1.above < cut.sides.above)
        };
        let ends = cuts.first().zip(cuts.last()).map_or((0, 0), |(first, last)| {
            (first.last, if self.is_irregular() { next(last) } else { last.last + 1 })
        });
        let (first, last) = (
            class.after.map_or(ends.0, |cut| cut.last + 1),
            class.through.map_or(ends.1, |cut| cut.last),
        );
        let residue =
            |key: u64| self.integer(key).unwrap_or(0).rem_euclid(modulus as i128) as usize;
        let period = modulus as u64;
        // Both ends are summed, since a heavy tail is steep at its start.
        let edge = if self.is_plain() { period } else { 1 << 14 };
        let is_summed = last - first < if self.is_plain() { 4 * edge } else { MOST_SUMMED }
            || self.is_irregular();
        let smooth = match is_summed {
            true => last..last,
            false => first + edge..first + edge + (last - first - 2 * edge) / period * period,
        };
        let mass = |key: u64| self.mass(key);
        // What lies beyond the outermost cuts goes to the values there.
        let (before, through) = class.ends();
        chances[residue(first)] += before.mass_until(self.interval(first).0);
        chances[residue(last)] += self.interval(last).1.mass_until(through);
        (first..smooth.start)
            .chain(smooth.end..=last)
            .for_each(|key| chances[residue(key)] += mass(key));
        if !smooth.is_empty() {
            // Euler and Maclaurin's formula: where the probabilities fall, each period's first values get more.
            let whole = self.interval(smooth.start).0.mass_until(self.interval(smooth.end).0);
            let fall = (mass(smooth.start - 1) + mass(smooth.start)
                - mass(smooth.end - 1)
                - mass(smooth.end))
                / 2.0;
            for place in 0..period {
                let lead = (period - 1) as f64 / 2.0 - place as f64;
                chances[residue(smooth.start + place)] += (whole + fall * lead) / period as f64;
            }
        }
        chances
    }
}
