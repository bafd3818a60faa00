//! Primality, and factoring with bounded effort.

use dashu_base::Gcd;
use dashu_int::monty::MontgomeryRepr;
use dashu_int::{IBig, UBig};
use num_modular::ModularSymbols;
use std::collections::BTreeSet;

/// Trial division goes this far.
const SMALL_DIVISORS: u32 = 1 << 16;
/// Steps of Pollard's rho on one number, which find factors up to about their square.
const RHO_STEPS: u32 = 1 << 22;
/// Walks to try when one closes without a factor.
const RHO_WALKS: u8 = 8;
/// The steps that share one greatest common divisor.
const RHO_BATCH: u32 = 64;

/// The distinct primes found in some numbers.
#[derive(Default)]
pub struct Factors {
    pub primes: BTreeSet<UBig>,
    /// A composite part that could not be split.
    pub unsplit: Option<UBig>,
}

impl Factors {
    /// Adds the primes of `number`, which is not 0.
    pub fn add(&mut self, mut number: UBig) {
        for divisor in 2..SMALL_DIVISORS {
            if number < UBig::from(divisor * divisor) {
                break;
            }
            while &number % divisor == 0 {
                number /= divisor;
                self.primes.insert(divisor.into());
            }
        }
        if !number.is_one() {
            self.split(number);
        }
    }

    /// Adds the primes of a number that is prime or has no small divisor.
    fn split(&mut self, number: UBig) {
        if is_prime(&number) {
            self.primes.insert(number);
        } else if let Some(divisor) = square_root(&number).or_else(|| pollard_rho(&number)) {
            self.split(number / &divisor);
            self.split(divisor);
        } else {
            self.unsplit = Some(number);
        }
    }
}

/// The test of Baillie, Pomerance, Selfridge and Wagstaff (1980). It is certain below 2^64, and
/// no composite above is known to pass.
pub fn is_prime(number: &UBig) -> bool {
    if *number < UBig::from(4u8) || number % 2u8 == 0 {
        return matches!(u8::try_from(number), Ok(2 | 3));
    }
    let ring = MontgomeryRepr::new(number.clone());
    passes_base_two(number, &ring) && square_root(number).is_none() && passes_lucas(number, &ring)
}

/// With n − 1 = d·2^s, a prime has 2^d = 1 or 2^(d·2^r) = −1 for some r < s.
fn passes_base_two(number: &UBig, ring: &MontgomeryRepr) -> bool {
    let minus_one = number - 1u8;
    let (odd, twos) = without_twos(&minus_one);
    let first = ring.reduce(2u8).pow(&odd);
    first.residue().is_one()
        || std::iter::successors(Some(first), |power| Some(power.sqr()))
            .take(twos)
            .any(|power| power.residue() == minus_one)
}

/// With n + 1 = d·2^s, a prime has U(d) = 0 or V(d·2^r) = 0 for some r < s. The discriminant is
/// the first of 5, −7, 9, … that is no square modulo n, which exists unless n is a square.
fn passes_lucas(number: &UBig, ring: &MontgomeryRepr) -> bool {
    let signed = IBig::from(number.clone());
    let mut discriminant = 5i32;
    while IBig::from(discriminant).jacobi(&signed) != -1 {
        discriminant = -discriminant - 2 * discriminant.signum();
    }
    let (odd, twos) = without_twos(&(number + 1u8));
    let (u, mut v, mut q_power) = ring.lucas_uv(1, (1 - discriminant) / 4, &odd);
    let vanishes = |_| {
        let is_zero = v.is_zero();
        (v, q_power) = (v.sqr() - q_power.clone().dbl(), q_power.sqr());
        is_zero
    };
    u.is_zero() || (0..twos).any(vanishes)
}

fn without_twos(number: &UBig) -> (UBig, usize) {
    let twos = number.trailing_zeros().unwrap_or(0);
    (number >> twos, twos)
}

fn square_root(number: &UBig) -> Option<UBig> {
    Some(number.nth_root(2)).filter(|root| root.pow(2) == *number)
}

/// A proper divisor of an odd composite below 2^128, by Pollard's rho with Floyd's cycle search.
fn pollard_rho(composite: &UBig) -> Option<UBig> {
    u128::try_from(composite).ok()?;
    let ring = MontgomeryRepr::new(composite.clone());
    let mut batches = 0..RHO_STEPS / RHO_BATCH;
    (1..=RHO_WALKS).find_map(|offset| {
        let offset = ring.reduce(offset);
        let (mut slow, mut fast) = (ring.reduce(2u8), ring.reduce(2u8));
        let common = batches.find_map(|_| {
            let mut product = ring.reduce(1u8);
            for _ in 0..RHO_BATCH {
                slow = slow.sqr() + &offset;
                fast = (fast.sqr() + &offset).sqr() + &offset;
                product *= &slow - &fast;
            }
            Some(product.residue().gcd(composite)).filter(|common| !common.is_one())
        });
        common.filter(|common| common != composite)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primality_equals_trial_division() {
        // The range holds pseudoprimes to base 2, such as 2047, and to Lucas's test, such as 5459.
        for n in 0..60_000u32 {
            let expected = n >= 2 && (2..=n.isqrt()).all(|divisor| n % divisor != 0);
            assert_eq!(is_prime(&n.into()), expected, "{n}");
        }
    }

    #[test]
    fn mersenne_numbers_are_told_apart() {
        // With a prime exponent each passes base 2, so only Lucas's test can refuse it.
        let is_mersenne_prime = |exponent: usize| is_prime(&((UBig::ONE << exponent) - 1u8));
        assert!([61, 89, 107, 127, 521, 607].into_iter().all(is_mersenne_prime));
        assert!(![59, 67, 101, 131, 257, 523].into_iter().any(is_mersenne_prime));
    }

    #[test]
    fn published_factors_are_found() {
        for primes in [
            // Cole's 2^67 − 1, the Fermat number F6, and the two largest primes below 2^32.
            &[193_707_721u64, 761_838_257_287][..],
            &[274_177, 67_280_421_310_721],
            &[4_294_967_279, 4_294_967_291],
            &[2, 3, 65_537, 65_539, 65_543],
        ] {
            let mut factors = Factors::default();
            factors.add(primes.iter().map(|&prime| UBig::from(prime)).product());
            assert!(factors.primes.into_iter().eq(primes.iter().map(|&prime| UBig::from(prime))));
        }
    }
}
