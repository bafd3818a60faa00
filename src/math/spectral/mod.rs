//! The spectral test: how far apart the hyperplanes are that hold a congruential generator's
//! tuples. Knuth, The Art of Computer Programming, vol. 2, section 3.3.4.

mod basis;
mod shortest;
#[cfg(test)]
mod tests;

use super::gamma::ln_factorial;
use super::real::{exp, ln};
use crate::stream::Recurrence;
use basis::{Basis, absolute_sum, squared_length};
use dashu_base::{BitTest, PowerOfTwo};
use dashu_int::{IBig, UBig};
use std::f64::consts::{LN_2, PI};
use std::ops::RangeInclusive;

pub const MOST_DIMENSIONS: usize = 24;
/// Keeps the reduction to seconds, and every figure within an f64.
const MOST_MODULUS_BITS: usize = 1024;

/// The result in one dimension t.
#[derive(Clone, Debug, PartialEq)]
pub struct LatticeQuality {
    pub dimension: usize,
    /// The squared length of `vector`.
    pub nu_squared: UBig,
    /// The shortest h with Σ hᵢ·x(n+i) constant mod [`lattice_modulus`], oldest output first.
    pub vector: Vec<IBig>,
    /// How many of the hyperplanes h·u = integer meet the cube [0, 1)ᵗ.
    pub planes: UBig,
    /// Marsaglia's (t!·m)^(1/t): some family of at most so many hyperplanes holds all tuples.
    pub marsaglia_bound: f64,
    /// 1/ν, the distance between neighbouring hyperplanes.
    pub distance: f64,
    /// Knuth's μ: the volume of a ball of radius ν, over the number of lattice points.
    pub mu: f64,
    /// ν over the largest that any lattice of this density has. `None` where Hermite's constant
    /// is unknown, or the tuples fill the whole grid.
    pub merit: Option<f64>,
}

/// The figures in each of `dimensions`, or why they cannot be computed.
pub fn figures(
    recurrence: &Recurrence,
    dimensions: RangeInclusive<usize>,
) -> Result<Vec<LatticeQuality>, String> {
    check_dimensions(&dimensions)?;
    if recurrence.modulus > UBig::ONE << MOST_MODULUS_BITS {
        let whose = if recurrence.is_equivalent { "the equivalent LCG's" } else { "the" };
        return Err(format!(
            "{whose} modulus has {} bits, and the spectral test takes moduli up to \
             2^{MOST_MODULUS_BITS}",
            recurrence.modulus.bit_len()
        ));
    }
    let modulus = lattice_modulus(recurrence);
    let order = recurrence.multipliers.len();
    let mut basis = Basis::empty();
    let mut figures = Vec::new();
    for dimension in 1..=*dimensions.end() {
        // The dual lattice is spanned by m times each of the first k axes, and by the
        // recurrence itself, ending at each later place.
        let mut row = vec![IBig::ZERO; dimension];
        if dimension <= order {
            row[dimension - 1] = modulus.clone().into();
        } else {
            row[dimension - 1] = IBig::ONE;
            for (entry, a) in row.iter_mut().rev().skip(1).zip(&recurrence.multipliers) {
                *entry = -IBig::from(a % &modulus);
            }
        }
        basis.extend(row);
        if dimensions.contains(&dimension) {
            figures.push(LatticeQuality::new(shortest::shortest_vector(&basis), &modulus, order));
        }
    }
    Ok(figures)
}

pub fn check_dimensions(dimensions: &RangeInclusive<usize>) -> Result<(), String> {
    if dimensions.is_empty() || *dimensions.start() < 2 || *dimensions.end() > MOST_DIMENSIONS {
        return Err(format!("dimensions must be from 2 to {MOST_DIMENSIONS}, the lower one first"));
    }
    Ok(())
}

/// The modulus that the test uses: m, or Knuth's m/4 for a multiplicative generator with
/// m = 2ᵉ and a ≡ ±3 (mod 8), whose cycle holds a quarter of the residues.
pub fn lattice_modulus(recurrence: &Recurrence) -> UBig {
    let Recurrence { modulus, multipliers, increment, .. } = recurrence;
    let visits_a_quarter = increment.is_zero()
        && modulus.is_power_of_two()
        && *modulus >= UBig::from(8u8)
        && matches!(&multipliers[..], [a] if matches!(a % 8u8, 3 | 5));
    if visits_a_quarter { modulus >> 2 } else { modulus.clone() }
}

impl LatticeQuality {
    fn new(vector: Vec<IBig>, modulus: &UBig, order: usize) -> Self {
        let dimension = vector.len();
        let t = dimension as f64;
        let nu_squared = squared_length(&vector);
        let ln_nu = ln_big(&nu_squared) / 2.0;
        let ln_points = order.min(dimension) as f64 * ln_big(modulus);
        let ln_unit_ball = t / 2.0 * ln(PI) - libm::lgamma(t / 2.0 + 1.0);
        let merit = |power| exp(ln_nu - (ln(power) / 2.0 + ln_points) / t).min(1.0);
        // With one sign only, the plane h·u = 0 meets the cube as well.
        let has_both_signs = vector.iter().any(|entry| *entry < IBig::ZERO);
        Self {
            dimension,
            nu_squared,
            planes: absolute_sum(&vector) - u8::from(has_both_signs),
            vector,
            marsaglia_bound: exp((ln_factorial(dimension as u64) + ln_points) / t),
            distance: exp(-ln_nu),
            mu: exp(ln_unit_ball + t * ln_nu - ln_points),
            merit: hermite_power(dimension).filter(|_| dimension > order).map(merit),
        }
    }
}

/// Hermite's constant γₜ to the power t, where it is known.
fn hermite_power(dimension: usize) -> Option<f64> {
    match dimension {
        2..=8 => Some([4.0 / 3.0, 2.0, 4.0, 8.0, 64.0 / 3.0, 64.0, 256.0][dimension - 2]),
        24 => Some((1u64 << 48) as f64),
        _ => None,
    }
}

fn ln_big(value: &UBig) -> f64 {
    let dropped = value.bit_len().saturating_sub(64);
    ln((value >> dropped).to_f64().value()) + dropped as f64 * LN_2
}
