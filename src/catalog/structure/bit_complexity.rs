use crate::catalog::clue::RecurrenceSeen;
use crate::catalog::{
    Family, Outcome, Setup, Sight, Speciality, Traits, Unfit, WholeBlockTest, explained,
};
use crate::math::Tails;
use crate::math::gf2::long_complexity;
use crate::math::real::{ln_add, ln_complement};
use crate::stream::Bits;
use std::f64::consts::LN_2;

explained! {
    /// Does the whole block need a shift register of half its length?
    ///
    /// Finds: with a view such as `low:1`, a bit position that follows a linear recurrence mod 2.
    /// Every bit of xorshift, WELL and the Mersenne Twister does, and so does the lowest bit of
    /// additive generators and of those scrambled by `+` or `*`. Such a generator is predictable
    /// and harms algorithms that work mod 2; it seldom harms floating-point simulations.
    ///
    /// Statistic: the linear complexity L, which is the length of the shortest linear feedback
    /// shift register that produces the block. The Berlekamp–Massey algorithm finds it. A
    /// recurrence of order k shows in a block of about 2k + 60 bits or more.
    ///
    /// Null: exact. L = n/2 is the likeliest value for even n. Then come n/2 + 1, n/2 − 1, n/2 + 2
    /// and so on, each half as likely as the one before.
    ///
    /// Restrictions: from 8 to 2^22 bits; the time grows with the square of the length.
    ///
    /// Source: Massey (1969); Rueppel (1986).
    pub struct BitComplexity {
        n: u64,
    }
}

impl WholeBlockTest for BitComplexity {
    const NAME: &str = "bit-complexity";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Linear, "the lengths of the shortest recurrences")
        .seeing(Sight::RecurrenceMod2)
        .specialist_in(Speciality::Linearity);
    type Input = Bits;
    type Scratch = ();

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        setup.require_len(8)?;
        setup.require_at_most(1 << 22)?;
        Ok(Self { n: setup.len })
    }

    fn outcome(&self, block: &Bits, (): &mut ()) -> Outcome {
        outcome_of(block)
    }

    fn memory(&self) -> u64 {
        10 * self.n
    }
}

/// The linear complexity of `bits` under its exact distribution.
pub fn outcome_of(bits: &Bits) -> Outcome {
    let n = bits.len() as u64;
    let jumps = long_complexity::profile(bits);
    let complexity = jumps.last().map_or(0, |&last| last as u64);
    // Of the 2^n sequences, 2^min(2L − 1, 2n − 2L) have complexity L, and one has L = 0.
    let rarity = if 2 * complexity > n { 2 * complexity - n } else { n + 1 - 2 * complexity };
    let ln_at = -(rarity.min(n) as f64) * LN_2;
    let ln_above = if complexity == 0 { f64::NEG_INFINITY } else { ln_at };
    let tails = Tails { ln_below: ln_complement(ln_add(ln_above, ln_at)), ln_at, ln_above };
    let outcome =
        Outcome::new(complexity as f64, tails).with_any_clue(|| RecurrenceSeen::find(bits, &jumps));
    if 2 * complexity + 30 < n {
        outcome.with_note(format!("the bits follow a recurrence of order {complexity}"))
    } else {
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::WholeBlock;
    use crate::catalog::trial;

    #[test]
    fn p_values_are_exactly_uniform() {
        trial::assert_exactly_uniform::<WholeBlock<BitComplexity>>("", 11);
        trial::assert_exactly_uniform::<WholeBlock<BitComplexity>>("", 12);
    }
}
