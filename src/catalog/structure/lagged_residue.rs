use crate::catalog::clue::CountSeen;
use crate::catalog::{Family, Outcome, Setup, Sight, Traits, Unfit, WholeBlockTest, explained};
use crate::math::binomial;
use crate::math::lag_search::{self, LagPattern};
use crate::spec::Param;
use crate::stream::Range;

explained! {
    /// Do two earlier outputs leave only a few possible values for the next, whatever the range?
    ///
    /// Finds: dice, bytes, coins and any other range from a lagged Fibonacci or
    /// subtract-with-borrow generator, such as .NET's `System.Random` or glibc's `rand()`, whether
    /// the range was made by scaling or by `%`. The test names the lags. Such outputs are easy to
    /// predict.
    ///
    /// Statistic: for outputs x below M, let s(n) = x(n) ± x(n − a) ± x(n − b) mod M. The first
    /// half of the block, or its start, is searched for the lags and signs at which the number of matches
    /// s(n) = s(n − 1) is farthest from what is expected. For M = 2, s(n) = s(n − a) is tried too.
    /// The value counts those matches in the second half.
    ///
    /// Null: exactly binomial. The lags are chosen before the second half is read, and just one of
    /// the M values of x(n) gives a match.
    ///
    /// Restrictions: at least 256 outputs. The search reaches lags of up to an eighth of the block,
    /// and its time grows with the square of `lags`. A faint relation is found only if its lags are
    /// at most a quarter or a sixteenth of `lags`.
    ///
    /// Source: Ferrenberg, Landau and Wong (1992) on the harm; Knuth, The Art of Computer
    /// Programming, vol. 2, §3.2.2 on the generators.
    pub struct LaggedResidue {
        lags: usize,
        n: u64,
        range: Range,
    }
}

impl WholeBlockTest for LaggedResidue {
    const NAME: &str = "lagged-residue";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the sums of outputs at fixed lags")
        .seeing(Sight::LaggedResidues);
    const PARAMS: &[Param] = &[Param::with_default("lags", "1536", "the highest lag, up to 2^16")];
    const USUAL_N: Option<u64> = Some(1 << 16);
    type Input = [u64];
    type Scratch = ();

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let lags: u64 = setup.args.within("lags", 2..=1 << 16)?;
        setup.require_len(256)?;
        Ok(Self { lags: lags.min(setup.len / 8) as usize, n: setup.len, range: setup.range })
    }

    fn outcome(&self, outputs: &[u64], (): &mut ()) -> Outcome {
        let known = outputs.len() / 2;
        let (pattern, is_convincing) =
            lag_search::strongest(&outputs[..known], self.range, self.lags);
        let matches = pattern.matches(outputs, known..outputs.len(), self.range);
        let (trials, chance) = ((outputs.len() - known) as u64, 1.0 / self.range.size() as f64);
        let found = Outcome::new(matches as f64, binomial::tails(matches, trials, chance));
        let clue = || {
            let earlier = if pattern.stride == 1 { "its last value" } else { "an earlier value" };
            let what = format!("places where {} repeats {earlier}", self.spell(pattern));
            CountSeen::rare(matches, trials as f64 * chance, what)
        };
        if is_convincing { found.with_note(self.describe(pattern)).with_clue(clue) } else { found }
    }

    fn memory(&self) -> u64 {
        self.n.saturating_mul(8)
    }
}

impl LaggedResidue {
    fn spell(&self, LagPattern { lags, is_added, .. }: LagPattern) -> String {
        let [near, far] = [0, 1].map(|index| {
            // Signs mean nothing mod 2.
            let sign = if is_added[index] || self.range == Range::BIT { '+' } else { '-' };
            format!("{sign} x(n-{})", lags[index])
        });
        format!("x(n) {near} {far} mod {}", self.range)
    }

    fn describe(&self, pattern: LagPattern) -> String {
        let flaw = if pattern.stride == 1 {
            "favours a few values"
        } else {
            "depends on its earlier values"
        };
        format!("{} {flaw}", self.spell(pattern))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, Score, WholeBlock, trial};

    const LEN: usize = 40_000;

    /// x(n) = x(n − far) ± x(n − near) mod m.
    fn lagged(m: u64, near: usize, far: usize, subtracts: bool) -> Vec<u64> {
        let mut state: Vec<u64> = trial::good_words(63, LEN).iter().map(|word| word % m).collect();
        for n in far..LEN {
            let term = if subtracts { m - state[n - near] } else { state[n - near] };
            state[n] = (state[n - far] + term) % m;
        }
        state
    }

    fn score(size: u64, outputs: impl Iterator<Item = u64>) -> Score {
        let range = Range::new(size.into()).unwrap();
        let test = trial::build::<WholeBlock<LaggedResidue>>("lags=640", Mode::Exact, range, LEN);
        trial::score(&test.unwrap(), &outputs.collect::<Vec<_>>())
    }

    #[test]
    fn names_the_lags_in_every_range_however_it_was_made() {
        // .NET's recurrence, glibc's with its dropped bit, and one with long lags.
        for (m, near, far, subtracts, dropped) in [
            ((1 << 31) - 1, 34, 55, true, 0),
            (1 << 32, 3, 31, false, 1),
            (1 << 48, 273, 607, false, 0),
        ] {
            let state = lagged(m, near, far, subtracts);
            for size in [2, 3, 4, 5, 6, 7, 10, 52, 100, 256, 257, 1000, 1_000_000] {
                let scaled = state
                    .iter()
                    .map(|&x| (u128::from(x) * u128::from(size) / u128::from(m)) as u64);
                let reduced = state.iter().map(|x| (x >> dropped) % size);
                for score in [score(size, scaled), score(size, reduced)] {
                    let note = score.note.as_deref().unwrap_or_default();
                    assert!(score.ln_evidence() < -100.0, "{m} to {size}: {score:?}");
                    let names = |lag| note.contains(&format!("x(n-{lag})"));
                    assert!(names(near) && names(far), "{m} to {size}: {note}");
                }
            }
        }
    }

    #[test]
    fn good_outputs_get_no_note() {
        for size in [2, 6, 1000] {
            let score = score(size, trial::good_words(63, LEN).into_iter().map(|word| word % size));
            assert!(score.ln_evidence() > -10.0 && score.note.is_none(), "{score:?}");
        }
    }
}
