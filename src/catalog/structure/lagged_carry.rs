use crate::catalog::clue::RelationSeen;
use crate::catalog::{Family, Outcome, Setup, Sight, Traits, Unfit, WholeBlockTest, explained};
use crate::math::binomial;
use crate::math::relation::{self, weighted_sum};
use crate::spec::Param;

explained! {
    /// Is each output a multiple of an earlier one plus a carry, at any lag?
    ///
    /// Finds: multiply-with-carry generators with long lags, such as CMWC4096, whose state is far
    /// too large for `lattice`. The test names the lag. Such generators are predictable, but seldom
    /// harm a simulation. A lag of 1 or 2 means an ordinary LCG or MWC, and `lattice` then says how
    /// much it matters.
    ///
    /// Statistic: for each lag r, the test looks for small integers a, b, c that bring
    /// a·u(n − r − 1) + b·u(n − r) + c·u(n) close to 0 mod 1, where u is a word scaled to [0, 1).
    /// Lattice reduction on a few triples proposes them, and a few more triples check them. The
    /// value counts how often the first sum that passes is close to 0 in the rest of the block.
    ///
    /// Null: exactly binomial. The sum is chosen before the rest is read, and each time its newest
    /// term is independent of the others.
    ///
    /// Restrictions: at least `lags` + 512 words of 24 bits or more. Each word must be a whole
    /// digit of the generator, with no bits dropped.
    ///
    /// Source: Couture and L'Ecuyer (1997); Marsaglia, Random Number Generators (2003).
    pub struct LaggedCarry {
        lags: usize,
        width: u32,
    }
}

/// The triples that propose a relation, and those that try it.
const PROPOSING: usize = 5;
const TRYING: usize = 10;
/// A sum is close to 0 within an arc of 2^-this of the circle.
const ARC_BITS: u32 = 6;

impl WholeBlockTest for LaggedCarry {
    const NAME: &str = "lagged-carry";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the sums of outputs at fixed lags")
        .seeing(Sight::Relation);
    const PARAMS: &[Param] = &[Param::with_default("lags", "4096", "the highest lag, up to 2^20")];
    const WORDS: bool = true;
    type Input = [u64];
    type Scratch = ();

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let lags: usize = setup.args.within("lags", 1..=1 << 20)?;
        setup.require_width(24)?;
        setup.require_len(lags as u64 + 512)?;
        Ok(Self { lags, width: setup.range.width() })
    }

    fn outcome(&self, words: &[u64], (): &mut ()) -> Outcome {
        let triple = |lag: usize, place: usize| {
            [place - lag - 1, place - lag, place].map(|index| words[index] << (64 - self.width))
        };
        let holds = |h: &[i64], lag, place| {
            weighted_sum(h, &triple(lag, place)).wrapping_add(1 << (63 - ARC_BITS))
                >> (64 - ARC_BITS)
                == 0
        };
        let (trying, fresh) = (self.lags + 1 + PROPOSING, self.lags + 1 + PROPOSING + TRYING);
        let found = (1..=self.lags).find_map(|lag| {
            let triples: Vec<Vec<u64>> =
                (self.lags + 1..trying).map(|place| triple(lag, place).to_vec()).collect();
            let h = relation::shortest(&triples, self.width.min(60));
            // The newest term must fall evenly on the arcs.
            let is_fair = h[2].trailing_zeros() + ARC_BITS <= self.width;
            (is_fair && (trying..fresh).all(|place| holds(&h, lag, place))).then_some((lag, h))
        });
        let (lag, h) = found.clone().unwrap_or((1, vec![0, 0, 1]));
        let hits = (fresh..words.len()).filter(|&place| holds(&h, lag, place)).count() as u64;
        let counted = Outcome::new(
            hits as f64,
            binomial::tails(hits, (words.len() - fresh) as u64, 1.0 / f64::from(1u32 << ARC_BITS)),
        );
        let terms = h
            .iter()
            .zip([lag + 1, lag])
            .filter(|(h, _)| **h != 0)
            .map(|(h, lag)| format!(" {h:+} u(n-{lag})"));
        let note = || format!("{} u(n){} is close to 0 mod 1", h[2], terms.collect::<String>());
        let clue = || {
            let sums = (fresh..words.len()).map(|place| weighted_sum(&h, &triple(lag, place)));
            RelationSeen::new(
                [0, 1, lag + 1].into_iter().zip(h.clone()),
                (self.width, self.width),
                sums,
            )
        };
        if found.is_some() { counted.with_note(note()).with_clue(clue) } else { counted }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::WholeBlock;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn names_the_lag_of_a_multiply_with_carry() {
        for (width, multiplier) in
            [(32, 809_430_660), (32, 18_782), (64, 0xff37_7e26_f82d_a74a_u128)]
        {
            let (mut words, mut carry) = (trial::good_words(width, 256), 1);
            while words.len() < 2000 {
                let product = multiplier * u128::from(words[words.len() - 256]) + carry;
                carry = product >> width;
                words.push((product - (carry << width)) as u64);
            }
            let test = trial::build::<WholeBlock<LaggedCarry>>(
                "lags=300",
                Mode::Exact,
                Range::of_bits(width).unwrap(),
                2000,
            )
            .unwrap();
            let score = trial::score(&test, &words);
            assert!(score.ln_evidence() < -1000.0 && score.note.unwrap().contains("u(n-256)"));
        }
    }
}
