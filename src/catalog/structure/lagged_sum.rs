use crate::catalog::clue::RelationSeen;
use crate::catalog::{Family, Outcome, Setup, Sight, Traits, Unfit, WholeBlockTest, explained};
use crate::math::binomial;
use crate::spec::Param;

explained! {
    /// Is each output nearly the sum or difference of two earlier ones, at any two lags?
    ///
    /// Finds: lagged Fibonacci, add-with-carry and subtract-with-borrow generators, for any modulus
    /// and even if only their high bits are given. Their triples lie on three planes, which has
    /// spoilt real simulations of lattice spins and random walks. The test names the lags.
    ///
    /// Statistic: the block's first `lags` + 256 words are searched for the lags a, b and the signs
    /// that keep u(n) ± u(n − a) ± u(n − b) close to 0 mod 1 for longest, where u is a word scaled
    /// to [0, 1). The value counts how often that sum is close to 0 in the rest of the block.
    ///
    /// Null: exactly binomial. The sum is chosen before the rest is read, and each time its newest
    /// term is independent of the others.
    ///
    /// Restrictions: at least 2·`lags` + 512 words of 8 bits or more. With words of w bits, the
    /// highest lag is at most 2^(w/2 + 6). For dice, bytes and a range made by `%`, use
    /// `lagged-residue`.
    ///
    /// Source: Ferrenberg, Landau and Wong (1992) on the harm; Couture and L'Ecuyer (1994) on the
    /// planes.
    pub struct LaggedSum {
        lags: usize,
        n: u64,
        width: u32,
        /// A sum is close to 0 within an arc of 2^-this of the circle.
        arc_bits: u32,
    }
}

/// The places at which the search starts, in case a relation holds at some places only.
const ANCHORS: [usize; 4] = [0, 37, 101, 170];
/// A candidate is tried at this many places after its anchor.
const TRIALS: usize = 32;
const SEARCHED: usize = 256;

/// u(n) + signs₀·u(n − lags₀) + signs₁·u(n − lags₁), with −1 held as its wrapped value.
#[derive(Clone, Copy)]
struct Triple {
    lags: [usize; 2],
    signs: [u64; 2],
}

impl Triple {
    fn sum(self, fractions: &[u64], place: usize) -> u64 {
        let term =
            |index: usize| self.signs[index].wrapping_mul(fractions[place - self.lags[index]]);
        fractions[place].wrapping_add(term(0)).wrapping_add(term(1))
    }
}

impl WholeBlockTest for LaggedSum {
    const NAME: &str = "lagged-sum";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the sums of outputs at fixed lags")
        .seeing(Sight::Relation);
    const PARAMS: &[Param] =
        &[Param::optional("lags", "the highest lag; by default as high as the block allows")];
    const WORDS: bool = true;
    const USUAL_N: Option<u64> = Some(1 << 17);
    type Input = [u64];
    type Scratch = ();

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let fitting = (setup.len.saturating_sub(2 * SEARCHED as u64) / 2).clamp(2, 1 << 20);
        let lags = setup
            .args
            .optional::<u64>("lags")?
            .map_or(Ok(fitting), |_| setup.args.within("lags", 2..=1 << 20))?;
        setup.require_width(8)?;
        setup.require_len(2 * (lags + SEARCHED as u64))?;
        let width = setup.range.width();
        // Truncation and carries leave up to three units in the last place.
        Ok(Self {
            lags: lags.min(1 << (width / 2 + 6)) as usize,
            n: setup.len,
            width,
            arc_bits: (width - 3).min(16),
        })
    }

    fn outcome(&self, words: &[u64], (): &mut ()) -> Outcome {
        let fractions: Vec<u64> = words.iter().map(|word| word << (64 - self.width)).collect();
        let (triple, is_convincing) = self.search(&fractions);
        let fresh = self.lags + SEARCHED..fractions.len();
        let hits =
            fresh.clone().filter(|&place| self.holds(triple, &fractions, place)).count() as u64;
        let found = Outcome::new(
            hits as f64,
            binomial::tails(hits, fresh.len() as u64, 1.0 / f64::from(1u32 << self.arc_bits)),
        );
        let term = |index: usize| {
            format!(
                "{} u(n-{})",
                if triple.signs[index] == 1 { '-' } else { '+' },
                triple.lags[index]
            )
        };
        let note =
            || format!("u(n) is close to {} {} mod 1", term(0).trim_start_matches("+ "), term(1));
        let clue = || {
            let Triple { lags: [near, far], signs } = triple;
            let terms = [(0, signs[1] as i64), (far - near, signs[0] as i64), (far, 1)];
            let sums = fresh.map(|place| triple.sum(&fractions, place));
            RelationSeen::new(terms, (self.width, self.width), sums)
        };
        if is_convincing { found.with_note(note()).with_clue(clue) } else { found }
    }

    fn memory(&self) -> u64 {
        self.n.saturating_mul(16)
    }
}

impl LaggedSum {
    fn half_arc(&self) -> u64 {
        1 << (63 - self.arc_bits)
    }

    fn holds(&self, triple: Triple, fractions: &[u64], place: usize) -> bool {
        triple.sum(fractions, place).wrapping_add(self.half_arc()) >> (64 - self.arc_bits) == 0
    }

    /// For each first lag and pair of signs, looks up the second terms that would fit at an anchor.
    fn search(&self, fractions: &[u64]) -> (Triple, bool) {
        let mut best = (0, Triple { lags: [1, 2], signs: [1, 1] });
        // A stream of few values fits everywhere; it must not take for ever.
        let mut budget = 1usize << 26;
        let shift = 64 - self.arc_bits;
        for anchor in ANCHORS.map(|anchor| self.lags + anchor) {
            // Lags by the arc that their term lies in, as linked lists that end in 0.
            let (mut first, mut next) = (vec![0; 1 << self.arc_bits], vec![0; self.lags + 1]);
            for lag in 1..=self.lags {
                next[lag] = std::mem::replace(
                    &mut first[(fractions[anchor - lag] >> shift) as usize],
                    lag as u32,
                );
            }
            for (near, signs) in (1..self.lags).flat_map(|lag| {
                [[1, 1], [1, !0], [!0, 1], [!0, !0]].map(|signs: [u64; 2]| (lag, signs))
            }) {
                let wanted = fractions[anchor]
                    .wrapping_add(signs[0].wrapping_mul(fractions[anchor - near]))
                    .wrapping_mul(signs[1])
                    .wrapping_neg();
                for edge in
                    [wanted.wrapping_sub(self.half_arc()), wanted.wrapping_add(self.half_arc())]
                {
                    let mut far = first[(edge >> shift) as usize] as usize;
                    while far > near && budget > 0 {
                        let triple = Triple { lags: [near, far], signs };
                        let run = (1..=TRIALS)
                            .take_while(|step| self.holds(triple, fractions, anchor + step))
                            .count();
                        best = if run > best.0 { (run, triple) } else { best };
                        if run == TRIALS {
                            return (triple, true);
                        }
                        (far, budget) = (next[far] as usize, budget - 1);
                    }
                }
            }
        }
        (best.1, best.0 * self.arc_bits as usize > 64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::WholeBlock;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn names_the_lags_of_a_subtractive_generator_from_its_top_bits() {
        let mut state = trial::good_words(64, 8192);
        (1279..8192)
            .for_each(|index| state[index] = state[index - 1279].wrapping_sub(state[index - 418]));
        for width in [12, 32, 64] {
            let words: Vec<u64> = state.iter().map(|word| word >> (64 - width)).collect();
            let test = trial::build::<WholeBlock<LaggedSum>>(
                "",
                Mode::Exact,
                Range::of_bits(width).unwrap(),
                8192,
            )
            .unwrap();
            let score = trial::score(&test, &words);
            assert_eq!(
                score.note.as_deref(),
                Some("u(n) is close to - u(n-418) + u(n-1279) mod 1")
            );
            assert!(score.ln_evidence() < -1000.0);
        }
    }
}
