//! Numbers made from a point, each with a known distribution: coordinates, diagonals and the length.

use super::key::{float_of, key_of};
use super::named::Distribution;
use super::points::{Cloud, Whitening, length};
use super::rounding::Rounding;
use crate::spec::human::spell_number;

/// All pairs of coordinates give diagonals, or else so many pairs of neighbours.
const MOST_PAIRS: usize = 45;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeasureKind {
    Coordinate,
    Diagonal,
    Length,
}

pub struct PointMeasure {
    pub kind: MeasureKind,
    /// `x1 − x2`.
    pub label: String,
    formula: Formula,
}

enum Formula {
    /// Of coordinates, each with its weight.
    Sum(Vec<(usize, f64)>),
    Length(Option<Whitening>),
}

/// Measures that have one distribution.
pub struct MeasureGroup {
    pub distribution: Distribution,
    pub rounding: Rounding,
    /// How far the rounding of the coordinates may move a measure.
    pub error: f64,
    pub measures: Vec<PointMeasure>,
}

impl PointMeasure {
    /// Replaces `measured` by the key of this measure for each of the `points`, which are keys too.
    pub fn apply<'p>(&self, points: impl Iterator<Item = &'p [u64]>, measured: &mut Vec<u64>) {
        let mut point = Vec::new();
        let measure = |keys: &[u64]| match &self.formula {
            Formula::Sum(terms) => {
                terms.iter().map(|&(i, weight)| weight * float_of(keys[i])).sum()
            }
            Formula::Length(whitening) => {
                point.clear();
                point.extend(keys.iter().copied().map(float_of));
                whitening.iter().for_each(|whitening| whitening.apply(&mut point));
                length(&point)
            }
        };
        measured.clear();
        measured.extend(points.map(measure).map(|x: f64| key_of(x + 0.0)));
    }
}

impl MeasureGroup {
    /// All of a `cloud` whose coordinates have this `rounding`.
    pub fn all(cloud: &Cloud, rounding: Rounding) -> Vec<Self> {
        let error = |coordinate| cloud.error(coordinate, rounding);
        let group = |member, rounding, error, measures| Self {
            distribution: Distribution::of_curve("", member),
            rounding,
            error,
            measures,
        };
        let (mut groups, mut traits) = (Vec::<Self>::new(), Vec::new());
        for (label, terms) in sums(cloud) {
            let (kind, rounding, error) = match terms[..] {
                [_] => (MeasureKind::Coordinate, rounding, 0.0),
                _ => {
                    let error = terms.iter().map(|&(i, weight)| weight.abs() * error(i)).sum();
                    (MeasureKind::Diagonal, Rounding::DOUBLE, error)
                }
            };
            let own = (cloud.moments(&terms), error);
            let place = traits.iter().position(|other| *other == own).unwrap_or_else(|| {
                groups.push(group(cloud.projection(own.0), rounding, error, Vec::new()));
                traits.push(own);
                traits.len() - 1
            });
            groups[place].measures.push(PointMeasure { kind, label, formula: Formula::Sum(terms) });
        }
        groups.extend(cloud.length().map(|member| {
            let whitening = cloud.whitening(|_| 0.0);
            let (label, error) = match &whitening {
                Some(whitening) => ("the Mahalanobis distance", whitening.stretched(error)),
                None => ("the length", error(0) * (cloud.dimensions() as f64).sqrt()),
            };
            let (kind, formula) = (MeasureKind::Length, Formula::Length(whitening));
            let measures = vec![PointMeasure { kind, label: label.into(), formula }];
            group(member, Rounding::DOUBLE, error, measures)
        }));
        groups
    }
}

/// The coordinates, the sums and differences of pairs on a common scale, and the sum of all.
fn sums(cloud: &Cloud) -> Vec<(String, Vec<(usize, f64)>)> {
    let d = cloud.dimensions();
    let mut sums = Vec::from_iter((0..d).map(|i| (format!("x{}", i + 1), vec![(i, 1.0)])));
    let reach = if d * (d - 1) / 2 <= MOST_PAIRS { d } else { 2 };
    let pairs = (0..d).flat_map(|i| (i + 1..d.min(i + reach)).map(move |j| (i, j)));
    for (i, j) in pairs.take(MOST_PAIRS) {
        let [first, second] = [i, j].map(|it| cloud.moments(&[(it, 1.0)]).1);
        let weight: f64 = format!("{:.0e}", (first / second).sqrt()).parse().unwrap_or(1.0);
        let factor =
            if weight == 1.0 { String::new() } else { format!("{}·", spell_number(weight)) };
        for (sign, weight) in [('+', weight), ('−', -weight)] {
            sums.push((
                format!("x{} {sign} {factor}x{}", i + 1, j + 1),
                vec![(i, 1.0), (j, weight)],
            ));
        }
    }
    if d > 2 {
        sums.push(("the sum of the coordinates".into(), (0..d).map(|i| (i, 1.0)).collect()));
    }
    sums
}
