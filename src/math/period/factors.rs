//! Factoring with bounded effort.

use dashu_int::UBig;
use num_bigint::BigUint;
use num_prime::PrimalityTestConfig;
use num_prime::factor::pollard_rho;
use num_prime::nt_funcs::{self, factorize64};
use std::collections::BTreeSet;

/// Trial division goes this far.
const SMALL_DIVISORS: u32 = 1 << 16;
/// Steps of Pollard's rho on one number, which find factors up to about their square.
const RHO_STEPS: usize = 1 << 22;
/// Walks to try when one closes early without a factor.
const RHO_WALKS: u128 = 8;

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
        if u64::try_from(&number).is_err() {
            for divisor in 2..SMALL_DIVISORS {
                while &number % divisor == 0 {
                    number /= divisor;
                    self.primes.insert(divisor.into());
                }
            }
        }
        if let Ok(small) = u64::try_from(&number) {
            if small > 1 {
                self.primes.extend(factorize64(small).into_keys().map(UBig::from));
            }
        } else if is_prime(&number) {
            self.primes.insert(number);
        } else if let Some(divisor) = proper_divisor(&number) {
            self.add(number / &divisor);
            self.add(divisor);
        } else {
            self.unsplit = Some(number);
        }
    }
}

/// Certain below 2^64; above, the Baillie–PSW test, which no known composite passes.
pub fn is_prime(number: &UBig) -> bool {
    let number = BigUint::from_bytes_le(&number.to_le_bytes());
    nt_funcs::is_prime(&number, Some(PrimalityTestConfig::bpsw())).probably()
}

fn proper_divisor(composite: &UBig) -> Option<UBig> {
    let root = composite.nth_root(2);
    if root.pow(2) == *composite {
        return Some(root);
    }
    let target = u128::try_from(composite).ok()?;
    let mut steps_left = RHO_STEPS;
    (1..=RHO_WALKS).find_map(|offset| {
        let (divisor, steps) = pollard_rho::<u128>(&target, 2, offset, steps_left);
        steps_left = steps_left.saturating_sub(steps);
        divisor.map(UBig::from)
    })
}
