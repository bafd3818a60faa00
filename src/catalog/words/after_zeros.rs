use crate::catalog::cells::CellDistribution;
use crate::catalog::split_counts::SplitCounts;
use crate::catalog::{Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::platform::simd::kernel;
use crate::stream::Bits;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

explained! {
    /// Are the bits that follow a run of zeros evenly distributed?
    ///
    /// Finds: small values that are less random than large ones, and rules that show only when a
    /// part of the state is 0. Small values decide the tails of most distributions. With the view
    /// `reverse-bits`, the runs are those of the lowest bits.
    ///
    /// Statistic: the bits are cut into pieces of 16. Where a piece starts with 2 or more zeros,
    /// the test notes their number and the 14 bits after the first one, as a float's exponent and
    /// fraction. That uses up the next piece too. Pearson's X² is computed for runs of 2 to 3
    /// zeros (`short`), 4 to 7 (`medium`) and 8 to 16 (`long`). A rare run keeps so few bits that
    /// each cell expects 8 or more, and a long one keeps at most 12 bits.
    ///
    /// Null: multinomial, given the number of runs.
    ///
    /// Restrictions: at least 2^20 bits.
    ///
    /// Source: after Doty-Humphrey's description of his test FPF (PractRand, 2010).
    pub struct AfterZeros {
        mode: Mode,
    }
}

const PIECE: u32 = 16;
const FRACTION: u32 = 14;
const SHORTEST_RUN: u32 = 2;
const GROUPS: [(&str, RangeInclusive<u32>); 3] =
    [("short", SHORTEST_RUN..=3), ("medium", 4..=7), ("long", 8..=PIECE)];
const CELLS: usize = (PIECE as usize + 1) << FRACTION;
const LEAST_EXPECTED: f64 = 8.0;
/// The most cells of one X².
const MOST_SCORED: usize = 1 << 16;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct FractionCounts {
    /// By the run's length, and then by the bits after it.
    by_run: SplitCounts,
    /// The last piece, if it starts a run.
    open: Option<u16>,
}

impl Test for AfterZeros {
    const NAME: &str = "after-zeros";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Uneven, "the bits that follow a run of zeros");
    type Input = Bits;
    type State = FractionCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        setup.require_len(1 << 20)?;
        Ok(Self { mode: setup.mode })
    }

    fn reset(&self, counts: &mut FractionCounts) {
        *counts = FractionCounts { by_run: SplitCounts::new(CELLS), open: None };
    }

    fn feed(&self, counts: &mut FractionCounts, bits: &Bits) {
        count_fractions(&bits.words()[..bits.len() / 64], counts);
    }

    fn finish(&self, counts: &mut FractionCounts) -> Vec<Outcome> {
        let totals = counts.by_run.totals();
        GROUPS.into_iter().map(|(_, runs)| self.outcome(totals, runs)).collect()
    }

    fn statistics(&self) -> Vec<String> {
        GROUPS.into_iter().map(|(name, _)| name.into()).collect()
    }

    fn granule(&self) -> u64 {
        64
    }

    fn memory(&self) -> u64 {
        SplitCounts::BYTES_PER_CELL * CELLS as u64 + 32 * MOST_SCORED as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed to be no more than that of any X² of unequal cells with 200 draws.
        Some(Approximation::off_by(2e-3, "the distribution of X² is an expansion"))
    }
}

impl AfterZeros {
    fn outcome(&self, totals: &[u64], runs: RangeInclusive<u32>) -> Outcome {
        let row = |run: u32| &totals[(run as usize) << FRACTION..][..1 << FRACTION];
        let chance = |run: u32| libm::exp2(-f64::from(PIECE.min(run + 1)));
        let found = runs.clone().flat_map(row).sum::<u64>() as f64;
        let all_chances: f64 = runs.clone().map(chance).sum();
        let (mut counts, mut cells) = (Vec::new(), Vec::new());
        let most_parts = (MOST_SCORED / runs.clone().count()).min(1 << FRACTION);
        for run in runs {
            let share = chance(run) / all_chances;
            let room = (found * share / LEAST_EXPECTED) as usize;
            let parts = 1 << room.clamp(1, most_parts).ilog2();
            let sums = row(run).chunks((1 << FRACTION) / parts).map(|it| it.iter().sum::<u64>());
            match counts.last_mut().zip(cells.last_mut()).filter(|_| room == 0) {
                Some((count, cell)) => {
                    (*count, *cell) = (*count + sums.sum::<u64>(), *cell + share)
                }
                None => {
                    counts.extend(sums);
                    cells.resize(counts.len(), share / parts as f64);
                }
            }
        }
        CellDistribution::outcome_once(self.mode, &counts, cells)
    }
}

kernel! {
    fn count_fractions(words: &[u64], counts: &mut FractionCounts) {
        let (mut is_open, mut window) = (counts.open.is_some(), counts.open.unwrap_or(0) as u32);
        let (mut add, mut windows) = (counts.by_run.adder(), [0u32; 1024]);
        // Each window is written, needed or not: no processor could predict which are.
        for batch in words.chunks(windows.len() / 4) {
            let mut len = 0usize;
            for word in batch {
                for shift in [48, 32, 16, 0] {
                    let piece = (word >> shift) as u16;
                    window = window << PIECE | u32::from(piece);
                    windows[len % 1024] = window;
                    len = len.wrapping_add(is_open.into());
                    is_open = !is_open & (piece >> (PIECE - SHORTEST_RUN) == 0);
                }
            }
            for &window in &windows[..len] {
                let run = (window | 1 << (PIECE - 1)).leading_zeros();
                add((run << FRACTION | window << PIECE.min(run + 1) >> (32 - FRACTION)) as usize);
            }
        }
        counts.open = is_open.then_some(window as u16);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::trial;

    #[test]
    fn the_counts_are_those_of_the_binary_digits() {
        let good = trial::good_words(20, 8000);
        let pieces = Vec::from_iter(good.iter().map(|word| word >> 4 >> (word % 16 / 3 * 3)));
        let text = String::from_iter(pieces.iter().map(|piece| format!("{piece:016b}")));
        let (mut plain, mut rest) = (vec![0; CELLS], &*text);
        while rest.len() >= 32 {
            let run = 16 - rest[..16].trim_start_matches('0').len();
            if run >= 2 {
                let after = &rest[16.min(run + 1)..][..14];
                plain[run << 14 | usize::from_str_radix(after, 2).unwrap()] += 1;
            }
            rest = &rest[if run >= 2 { 32 } else { 16 }..];
        }
        let (test, mut counts) = (AfterZeros { mode: Mode::Exact }, FractionCounts::default());
        test.reset(&mut counts);
        for start in (0..text.len()).step_by(64 * 400) {
            test.feed(&mut counts, &trial::bits(&text[start..][..64 * 400]));
        }
        assert_eq!(counts.by_run.totals(), plain);
    }

    #[test]
    fn small_values_with_coarse_digits_show_in_the_long_runs_alone() {
        let coarse = |word: u64| if word >> 22 == 0 { word & !0xfffff } else { word };
        let mut bits = Bits::default();
        bits.push_all(&Vec::from_iter(trial::good_words(32, 1 << 20).into_iter().map(coarse)), 32);
        let scores = trial::scores(&AfterZeros { mode: Mode::Exact }, &[&bits]);
        let evidence = Vec::from_iter(scores.iter().map(|it| it.as_ref().unwrap().ln_evidence()));
        assert!(evidence[0] > -9.0 && evidence[1] > -9.0 && evidence[2] < -50.0, "{evidence:?}");
    }
}
