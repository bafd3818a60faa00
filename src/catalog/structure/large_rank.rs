use crate::catalog::{
    Family, Measure, Outcome, Setup, Sight, Speciality, Traits, Unfit, WholeBlockTest, explained,
};
use crate::math::Tails;
use crate::math::gf2::{long_rank, rank};
use crate::math::real::ln_add;
use crate::stream::Bits;

explained! {
    /// Does the block, as one large square matrix of bits, have nearly full rank?
    ///
    /// Finds: any exact linear relation mod 2 among the bits of a row. A linear generator whose
    /// state is shorter than a row has such relations in all its bits. The lowest bit of a sum has
    /// one too, even after a rotation, as in RANROT. Such a generator is predictable, and harms
    /// algorithms that work mod 2.
    ///
    /// Statistic: d, the number of rows minus the rank over GF(2). The number of rows is the
    /// largest multiple of 64 for which the matrix fits in the block.
    ///
    /// Null: exact; the value d has a probability of about 2^(−d²).
    ///
    /// Restrictions: from 2^12 to 2^32 bits. The time grows with the cube of the number of rows.
    ///
    /// Source: Marsaglia and Tsay (1985).
    pub struct LargeRank {
        side: u64,
        n: u64,
    }
}

impl WholeBlockTest for LargeRank {
    const NAME: &str = "large-rank";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Linear, "the ranks of matrices of the bits")
        .measuring(Measure::MissingRank)
        .seeing(Sight::RecurrenceMod2)
        .specialist_in(Speciality::Linearity);
    type Input = Bits;
    type Scratch = ();

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        setup.require_len(1 << 12)?;
        setup.require_at_most(1 << 32)?;
        Ok(Self { side: setup.len.isqrt() / 64 * 64, n: setup.len })
    }

    fn outcome(&self, block: &Bits, (): &mut ()) -> Outcome {
        let side = self.side as usize;
        let rank = long_rank::of(&mut block.words()[..side * side / 64].to_vec(), side / 64) as u64;
        let ln_chance = |rank| rank::ln_probability(rank, self.side, self.side);
        // Ranks more than 8 away from the likeliest add nothing to a sum.
        let lower = (rank.saturating_sub(8)..rank).map(ln_chance).fold(f64::NEG_INFINITY, ln_add);
        let higher = ((rank + 1).max(self.side - 8)..=self.side)
            .map(ln_chance)
            .fold(f64::NEG_INFINITY, ln_add);
        let tails = Tails { ln_below: higher, ln_at: ln_chance(rank), ln_above: lower };
        Outcome::new((self.side - rank) as f64, tails)
            .with_note(format!("rank {rank} of {}", self.side))
    }

    fn memory(&self) -> u64 {
        self.n / 8 + 32 * self.side
    }
}
