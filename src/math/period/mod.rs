//! What number theory says of a congruential generator's period.
//! Knuth, The Art of Computer Programming, vol. 2, sections 3.2.1.2 and 3.2.2.

#[cfg(test)]
mod tests;

use super::primes::{Factors, is_prime};
use crate::stream::Recurrence;
use dashu_base::{BitTest, Gcd};
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;

/// These two keep the powers of a polynomial to seconds.
const MOST_STATE_BITS: usize = 1024;
const MOST_MULTIPLIERS: usize = 32;

#[derive(Debug, PartialEq)]
pub enum PeriodFinding {
    /// c ≠ 0: the period is m exactly when all three Hull–Dobell conditions hold.
    HullDobell {
        /// c and m have no common factor.
        coprime_increment: bool,
        /// Every prime factor of m divides a − 1.
        primes_divide: bool,
        /// 4 divides a − 1 if it divides m.
        four_divides: bool,
    },
    /// c = 0: the multiplier's order, and the largest that any multiplier has for this modulus.
    Order { order: UBig, largest: UBig },
    /// c = 0, and a has a factor in common with m, so it has no order.
    NoOrder,
    /// Order k > 1, a prime modulus: whether the characteristic polynomial is primitive, which
    /// is to say that the period is mᵏ − 1.
    Primitive(bool),
    /// Why nothing can be said.
    Undecided(String),
}

pub fn period(recurrence: &Recurrence) -> PeriodFinding {
    let Recurrence { modulus: m, multipliers, increment: c, .. } = recurrence;
    let state_bits = (m - 1u8).bit_len() * multipliers.len();
    let decided = match &multipliers[..] {
        _ if state_bits > MOST_STATE_BITS || multipliers.len() > MOST_MULTIPLIERS => Err(format!(
            "it is worked out only up to order {MOST_MULTIPLIERS} and {MOST_STATE_BITS} bits of \
             state"
        )),
        [a] if c.is_zero() => order(a, m),
        [a] => Ok(hull_dobell(a, c, m)),
        _ if is_prime(m) => is_primitive(multipliers, m).map(PeriodFinding::Primitive),
        _ => Err("above order 1 it is worked out only for a prime modulus".into()),
    };
    decided.unwrap_or_else(PeriodFinding::Undecided)
}

fn hull_dobell(a: &UBig, c: &UBig, m: &UBig) -> PeriodFinding {
    PeriodFinding::HullDobell {
        coprime_increment: c.gcd(m).is_one(),
        // No prime divides m more often than m has bits.
        primes_divide: power(&(a + m - 1u8), &m.bit_len().into(), m).is_zero(),
        four_divides: m % 4u8 != 0 || a % 4u8 == 1,
    }
}

fn order(a: &UBig, m: &UBig) -> Result<PeriodFinding, String> {
    if !a.gcd(m).is_one() {
        return Ok(PeriodFinding::NoOrder);
    }
    let mut of_modulus = Factors::default();
    of_modulus.add(m.clone());
    require_complete(&of_modulus, "m")?;
    // Carmichael's λ(m), the least common multiple of λ over m's prime powers.
    let mut largest = UBig::ONE;
    let mut of_largest = Factors { primes: of_modulus.primes.clone(), unsplit: None };
    for p in &of_modulus.primes {
        let prime_power = p.pow(m.bit_len()).gcd(m);
        let is_cyclic = &prime_power % 8u8 != 0;
        let lambda = (prime_power / p * (p - 1u8)) >> usize::from(!is_cyclic);
        largest = &largest / (&largest).gcd(&lambda) * lambda;
        of_largest.add(p - 1u8);
    }
    require_complete(&of_largest, "p − 1 for a prime p of m")?;
    let mut order = largest.clone();
    for p in &of_largest.primes {
        while (&order % p).is_zero() && power(a, &(&order / p), m).is_one() {
            order /= p;
        }
    }
    Ok(PeriodFinding::Order { order, largest })
}

/// Whether x has order mᵏ − 1 modulo the characteristic polynomial and the prime m.
fn is_primitive(multipliers: &[UBig], m: &UBig) -> Result<bool, String> {
    let k = multipliers.len();
    let maximal = m.pow(k) - 1u8;
    if !x_power_is_one(&maximal, multipliers, m) {
        return Ok(false);
    }
    // mᵏ − 1 is the product of the cyclotomic values Φ_d(m) over d | k, which are easier to factor.
    let mut factors = Factors::default();
    let mut pieces: Vec<(usize, UBig)> = Vec::new();
    for d in (1..=k).filter(|&d| k.is_multiple_of(d)) {
        let earlier = pieces.iter().filter(|(e, _)| d.is_multiple_of(*e));
        let piece = earlier.fold(m.pow(d) - 1u8, |rest, (_, piece)| rest / piece);
        factors.add(piece.clone());
        pieces.push((d, piece));
    }
    if factors.primes.iter().any(|p| x_power_is_one(&(&maximal / p), multipliers, m)) {
        return Ok(false);
    }
    require_complete(&factors, "m^k − 1").map(|()| true)
}

fn x_power_is_one(exponent: &UBig, multipliers: &[UBig], m: &UBig) -> bool {
    let k = multipliers.len();
    let mut one = vec![UBig::ZERO; k];
    one[0] = UBig::ONE;
    let mut result = one.clone();
    for bit in (0..exponent.bit_len()).rev() {
        // Square, and multiply by x where the exponent has a 1.
        let shift = usize::from(exponent.bit(bit));
        let mut product = vec![UBig::ZERO; 2 * k];
        for (i, left) in result.iter().enumerate() {
            for (j, right) in result.iter().enumerate() {
                product[i + j + shift] += left * right;
            }
        }
        // xᵏ = a₁·xᵏ⁻¹ + … + aₖ.
        for degree in (k..2 * k).rev() {
            let leading = &product[degree] % m;
            for (lower, a) in product[..degree].iter_mut().rev().zip(multipliers) {
                *lower += &leading * a;
            }
        }
        result = product[..k].iter().map(|coefficient| coefficient % m).collect();
    }
    result == one
}

fn power(base: &UBig, exponent: &UBig, m: &UBig) -> UBig {
    ConstDivisor::new(m.clone()).reduce(base.clone()).pow(exponent).residue()
}

fn require_complete(factors: &Factors, of: &str) -> Result<(), String> {
    factors.unsplit.as_ref().map_or(Ok(()), |part| {
        Err(format!(
            "it needs the prime factors of {of}, and the bounded search left a composite part of \
             {} bits",
            part.bit_len()
        ))
    })
}
