//! Durbin's matrix formula (1973): P(Dₙ < d) is n!/nⁿ times the central entry of Hⁿ.

use crate::math::poisson;
use crate::math::real::{exp, ln};

/// Steps of more points than this weigh under 1e-18.
const LONGEST_STEP: usize = 20;
/// After this many steps per squared order, only the largest eigenvalue is left.
const MIXING_STEPS: u64 = 4;

/// H/e: the chances that a Poisson process moves between levels without leaving the band.
struct Transitions {
    /// Those between inner levels, by the number of points in the step.
    inner: Vec<f64>,
    /// Those from or to the level that the band's edge cuts.
    edge: Vec<f64>,
    /// That from one cut level to the other.
    corner: f64,
}

impl Transitions {
    fn new(order: usize, overhang: f64) -> Self {
        let (mut inner, mut edge) = (vec![exp(-1.0)], vec![0.0]);
        let (mut cut, mut doubly_cut) = (1.0, 1.0);
        for points in 1..=order {
            cut *= overhang;
            doubly_cut *= (2.0 * overhang - 1.0).max(0.0);
            inner.push(inner[points - 1] / points as f64);
            edge.push(inner[points] * (1.0 - cut));
        }
        let corner = inner[order] * (1.0 - 2.0 * cut + doubly_cut);
        Self { inner, edge, corner }
    }

    fn apply(&self, from: &[f64], to: &mut [f64]) {
        let last = from.len() - 1;
        for (to, edge) in to.iter_mut().zip(&self.edge[1..]) {
            *to = edge * from[0];
        }
        for (points, probability) in self.inner[..last.min(LONGEST_STEP)].iter().enumerate() {
            for (to, from) in to[points..last].iter_mut().zip(&from[1..]) {
                *to += probability * from;
            }
        }
        to[last] = self.corner * from[0] + reversed_dot(&from[1..], &self.edge[1..=last]);
    }
}

fn reversed_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b.iter().rev()).map(|(a, b)| a * b).sum()
}

/// ln P(n·Dₙ < band), for band > 1 and n ≥ 2.
pub fn ln_lower(band: f64, n: u64) -> f64 {
    let centre = band as usize;
    let order = 2 * centre + 1;
    let transitions = Transitions::new(order, (centre + 1) as f64 - band);
    let (mut state, mut next) = (vec![0.0; order], vec![0.0; order]);
    state[centre] = 1.0;
    // H is symmetric about its antidiagonal, so the second half of the path mirrors the first.
    let steps = (n / 2).min(MIXING_STEPS * (order * order) as u64);
    for _ in 0..steps {
        transitions.apply(&state, &mut next);
        std::mem::swap(&mut state, &mut next);
    }
    transitions.apply(&state, &mut next);
    let even = reversed_dot(&state, &state);
    let growth = reversed_dot(&state, &next) / even;
    ln(even) + (n - 2 * steps) as f64 * ln(growth) - poisson::ln_pmf(n, n as f64)
}
