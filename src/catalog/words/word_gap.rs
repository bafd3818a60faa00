use super::for_each_piece;
use crate::catalog::clue::CellsSeen;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::real::{exp, ln_1p};
use crate::math::{gamma, pearson};
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Are the distances between equal 16-bit words as long as they should be?
    ///
    /// Finds: values that return too soon or too regularly, as in lagged Fibonacci generators,
    /// small states and weak ciphers. It matters to sampling and shuffling.
    ///
    /// Statistic: the bits are cut into pieces of m bits, and each piece has a distance back to the
    /// last equal one. Pearson's X² compares the counts in 97 classes of distance. The first 6·2^m
    /// pieces are a warm-up, and are not counted.
    ///
    /// Null: the distances are geometric, but the block's length almost fixes their sum. So the χ²
    /// distribution loses almost one degree of freedom; the test computes how much.
    ///
    /// Restrictions: at least 2^22 pieces, or 2^19 for m = 8.
    ///
    /// Source: Knuth, The Art of Computer Programming, vol. 2, §3.3.2 C; Pyke (1965) on spacings.
    pub struct WordGap {
        m: u32,
        cells: Vec<f64>,
        df: f64,
        pieces: u64,
    }
}

/// The mean distance, 2^m, spans 2^this classes.
const FINENESS: u32 = 4;
/// Distances are told apart up to this many means; all longer ones share a class.
const REACH: u64 = 6;
const OPEN_CLASS: usize = (REACH as usize) << FINENESS;

#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct GapCounts {
    /// Each value's latest position, mod 2^32.
    latest: Vec<u32>,
    position: u64,
    counts: Vec<u64>,
}

impl Test for WordGap {
    const NAME: &str = "word-gap";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Repeats, "the waits until a pattern comes again");
    const PARAMS: &[Param] = &[Param::with_default("m", "16", "the bits in a piece: 8 or 16")];
    type Input = Bits;
    type State = GapCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let m: u32 = setup.args.choice("m", &[("8", 8), ("16", 16)])?;
        setup.require_len(u64::from(m) << if m == 8 { 19 } else { 22 })?;
        let (mean, class_len) = (f64::from(1u32 << m), f64::from(1u32 << (m - FINENESS)));
        let beyond = |class: usize| exp(class as f64 * class_len * ln_1p(-1.0 / mean));
        let cells: Vec<f64> = (0..OPEN_CLASS)
            .map(|class| beyond(class) - beyond(class + 1))
            .chain([beyond(OPEN_CLASS)])
            .collect();
        // The sum stays free by the share of a distance's variance that lies within its class,
        // and by the 2^m distances cut off at each end of the block.
        let counted = (setup.len / u64::from(m) - (REACH << m)) as f64;
        let free = beyond(OPEN_CLASS)
            + (class_len / mean) * (class_len / mean) / 12.0
            + 2.0 * mean / counted;
        Ok(Self { m, cells, df: OPEN_CLASS as f64 - 1.0 + free, pieces: counted as u64 })
    }

    fn reset(&self, sightings: &mut GapCounts) {
        *sightings = GapCounts {
            latest: vec![0; 1 << self.m],
            position: 0,
            counts: vec![0; OPEN_CLASS + 1],
        };
    }

    fn feed(&self, sightings: &mut GapCounts, bits: &Bits) {
        let (latest, mut position) = (&mut sightings.latest[..], sightings.position);
        let (warm_up, shift) = (REACH << self.m, self.m - FINENESS);
        let mut counts = [0u64; OPEN_CLASS + 1];
        for_each_piece(bits, self.m, |piece| {
            let between = (position as u32)
                .wrapping_sub(std::mem::replace(&mut latest[piece], (position + 1) as u32));
            counts[((between >> shift) as usize).min(OPEN_CLASS)] += u64::from(position >= warm_up);
            position += 1;
        });
        sightings.position = position;
        sightings.counts.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
    }

    fn finish(&self, sightings: &mut GapCounts) -> Vec<Outcome> {
        let value = pearson::statistic(&sightings.counts, &self.cells);
        let outcome = Outcome::new(value, gamma::chi_square(value, self.df));
        vec![outcome.with_clue(|| CellsSeen::new(&sightings.counts, |cell| self.cells[cell]))]
    }

    fn granule(&self) -> u64 {
        self.m.into()
    }

    fn memory(&self) -> u64 {
        4 << self.m
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed, in the orders of the block's ends and of the classes' width. Calibration shows
        // only that the sum is below 0.016.
        let error = 0.02 * f64::from(1u32 << self.m) / self.pieces as f64
            + 0.3 / f64::from(1u32 << self.m)
            + 5e-4;
        Some(Approximation::off_by(error, "the distances depend on each other"))
    }
}
