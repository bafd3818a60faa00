//! Points on a sphere, in a ball, or of a multivariate normal distribution: rows of coordinates.

use super::continuous::{Curve, curve, gamma_sides, normal};
use super::family::{Member, parameter, require};
use super::rounding::Rounding;
use super::sides::Sides;
use crate::math::beta;
use crate::math::real::ln;
use crate::spec::{ArgError, Call};

/// How the points are spread.
pub enum Cloud {
    /// Evenly over the unit sphere, or through it if it is solid.
    Round {
        dimensions: usize,
        is_solid: bool,
    },
    Normal {
        mean: Vec<f64>,
        covariance: Vec<Vec<f64>>,
    },
}

/// Turns normal points into independent standard normal values, and back.
pub struct Whitening {
    mean: Vec<f64>,
    /// The rows of Cholesky's triangle.
    factor: Vec<Vec<f64>>,
}

impl Cloud {
    pub const NAMES: [&str; 3] = ["sphere", "ball", "multivariate-normal"];
    const MOST_ROUND: usize = 1024;
    const MOST_NORMAL: usize = 64;

    /// `None` if the `call` names another distribution.
    pub(super) fn named(call: &Call) -> Result<Option<Self>, ArgError> {
        if !Self::NAMES.contains(&&*call.name) {
            return Ok(None);
        }
        if let name @ ("sphere" | "ball") = &*call.name {
            let dimensions =
                call.bind(&[parameter("d", None)])?.within("d", 2..=Self::MOST_ROUND)?;
            return Ok(Some(Self::Round { dimensions, is_solid: name == "ball" }));
        }
        let args = call.bind(&[parameter("mean", None), parameter("cov", None)])?;
        let (mean, cov): (Vec<f64>, Vec<Vec<f64>>) = (args.get("mean")?, args.get("cov")?);
        let (d, is_usual) = (mean.len(), |x: &f64| x.abs() <= 1e100);
        let demand = format!("give from 2 to {} numbers, none beyond 1e100", Self::MOST_NORMAL);
        let is_mean = (2..=Self::MOST_NORMAL).contains(&d) && mean.iter().all(is_usual);
        require((), is_mean, "mean", &demand)?;
        let is_square = cov.len() == d && cov.iter().all(|row| row.len() == d);
        require(
            (),
            is_square,
            "cov",
            &format!("give {d} lists of {d} numbers, as in [[1,0.5],[0.5,1]]"),
        )?;
        let is_mirrored = |i: usize, j: usize| {
            (cov[i][j] - cov[j][i]).abs() <= 1e-9 * (cov[i][i] * cov[j][j]).sqrt()
        };
        let is_definite = cov.iter().flatten().all(is_usual)
            && (0..d).all(|i| cov[i][i] >= 1e-100 && (0..i).all(|j| is_mirrored(i, j)))
            && Whitening::new(&mean, &cov, |_| 0.0)
                .factor
                .iter()
                .enumerate()
                .all(|(i, row)| row[i] * row[i] > 1e-10 * cov[i][i]);
        let demand = "must be symmetric and positive definite; leave out a coordinate that the others decide";
        require(Some(Self::Normal { mean, covariance: cov }), is_definite, "cov", demand)
    }

    pub fn dimensions(&self) -> usize {
        match self {
            Self::Round { dimensions, .. } => *dimensions,
            Self::Normal { mean, .. } => mean.len(),
        }
    }

    /// The points of a ball are the first coordinates of those on a sphere with two more.
    pub fn sphere_dimensions(&self) -> usize {
        self.dimensions() + if let Self::Round { is_solid: true, .. } = self { 2 } else { 0 }
    }

    /// The mean and the variance of a sum of coordinates, each with its weight.
    pub fn moments(&self, terms: &[(usize, f64)]) -> (f64, f64) {
        match self {
            Self::Round { .. } => {
                let squares: f64 = terms.iter().map(|(_, weight)| weight * weight).sum();
                (0.0, squares / self.sphere_dimensions() as f64)
            }
            Self::Normal { mean, covariance } => {
                let with_all = |&(i, own): &(usize, f64)| {
                    terms.iter().map(move |&(j, other)| own * other * covariance[i][j])
                };
                (
                    terms.iter().map(|&(i, weight)| weight * mean[i]).sum(),
                    terms.iter().flat_map(with_all).sum(),
                )
            }
        }
    }

    /// The distribution of a sum of coordinates that has these moments.
    pub(super) fn projection(&self, (mean, variance): (f64, f64)) -> Member<Curve> {
        let member = if let Self::Normal { .. } = self {
            normal(mean, variance.sqrt())
        } else {
            let all = self.sphere_dimensions() as f64;
            let (reach, shape) = ((variance * all).sqrt(), (all - 1.0) / 2.0);
            curve(-reach..=reach, move |x| {
                beta::upper(shape, shape, (reach + x) / (2.0 * reach), (reach - x) / (2.0 * reach))
                    .into()
            })
        };
        member.with_moments(mean, variance)
    }

    /// The distribution of the length, which for normal points is that of their whitened form.
    pub(super) fn length(&self) -> Option<Member<Curve>> {
        let d = self.dimensions() as f64;
        match self {
            Self::Round { is_solid: false, .. } => None,
            Self::Round { .. } => Some(
                curve(0.0..=1.0, move |r| Sides::of_ln_above(d * ln(r)).flipped())
                    .with_moments(d / (d + 1.0), d / ((d + 2.0) * (d + 1.0) * (d + 1.0))),
            ),
            Self::Normal { .. } => Some(curve(0.0..=f64::INFINITY, move |r| {
                gamma_sides(d / 2.0, r * r / 2.0, || ln(r) + ln(r / 2.0))
            })),
        }
    }

    /// The most by which this `rounding`, and the sampler's own errors, move a coordinate.
    pub fn error(&self, coordinate: usize, rounding: Rounding) -> f64 {
        let (mean, variance) = self.moments(&[(coordinate, 1.0)]);
        let size = match self {
            Self::Round { .. } => (8.0 * variance.sqrt()).min(1.0),
            Self::Normal { .. } => mean.abs() + 8.0 * variance.sqrt(),
        };
        rounding.step(size) / 2.0 + rounding.slack(size)
    }

    /// That of normal points, each of whose coordinates has some `noise` added to its variance.
    pub fn whitening(&self, noise: impl Fn(usize) -> f64) -> Option<Whitening> {
        let Self::Normal { mean, covariance } = self else { return None };
        Some(Whitening::new(mean, covariance, noise))
    }

    /// Turns so many standard normal values as [`sphere_dimensions`](Self::sphere_dimensions) into a point.
    pub fn placer(&self) -> impl Fn(&mut Vec<f64>) + use<> {
        let (whitening, dimensions) = (self.whitening(|_| 0.0), self.dimensions());
        move |values| match &whitening {
            Some(whitening) => whitening.undo(values),
            None => {
                let length = length(values);
                values.truncate(dimensions);
                values.iter_mut().for_each(|x| *x /= length);
            }
        }
    }
}

pub fn length(point: &[f64]) -> f64 {
    dot(point, point).sqrt()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Whitening {
    /// A covariance that is not positive definite leaves a NaN or a 0 on the diagonal.
    fn new(mean: &[f64], covariance: &[Vec<f64>], noise: impl Fn(usize) -> f64) -> Self {
        let mut factor: Vec<Vec<f64>> = Vec::new();
        for (i, with_others) in covariance.iter().enumerate() {
            let mut row = Vec::new();
            for (j, earlier) in factor.iter().enumerate() {
                row.push((with_others[j] - dot(&row, earlier)) / earlier[j]);
            }
            row.push((with_others[i] + noise(i) - dot(&row, &row)).sqrt());
            factor.push(row);
        }
        Self { mean: mean.into(), factor }
    }

    pub fn apply(&self, point: &mut [f64]) {
        for (i, row) in self.factor.iter().enumerate() {
            point[i] = (point[i] - self.mean[i] - dot(&point[..i], row)) / row[i];
        }
    }

    fn undo(&self, values: &mut [f64]) {
        for (i, row) in self.factor.iter().enumerate().rev() {
            values[i] = self.mean[i] + dot(values, row);
        }
    }

    /// The most by which a whitened point moves if each coordinate moves by its `error`.
    pub fn stretched(&self, error: impl Fn(usize) -> f64) -> f64 {
        let moved = |coordinate: usize| {
            let mut point = self.mean.clone();
            point[coordinate] += error(coordinate);
            self.apply(&mut point);
            length(&point)
        };
        (0..self.mean.len()).map(moved).sum()
    }
}
