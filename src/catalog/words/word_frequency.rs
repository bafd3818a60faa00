use super::for_each_piece;
use crate::catalog::cells::CellDistribution;
use crate::catalog::{Approximation, Outcome, Setup, Test, Unfit, explained};
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Does each byte, or each 16-bit word, occur equally often?
    ///
    /// Finds: values that are favoured anywhere in the outputs, as by modulo bias, which skews
    /// every estimate; and counts that are too even, as from a small state nearing its period.
    ///
    /// Statistic: Pearson's X² over the values of consecutive pieces of m bits.
    ///
    /// Null: multinomial; the χ² distribution in `reference` mode.
    ///
    /// Restrictions: 2·2^m pieces.
    ///
    /// Source: Knuth, The Art of Computer Programming, vol. 2, §3.3.2 A and B.
    pub struct WordFrequency {
        m: u32,
        null: CellDistribution,
    }
}

impl Test for WordFrequency {
    const NAME: &str = "word-frequency";
    const ABOUT: &str = Self::DOC;
    const PARAMS: &[Param] = &[Param::with_default("m", "16", "the bits in a piece: 8 or 16")];
    type Input = Bits;
    type State = WordCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let m: u32 = setup.args.choice("m", &[("8", 8), ("16", 16)])?;
        setup.require_len(u64::from(2 * m) << m)?;
        let cells = vec![1.0 / f64::from(1u32 << m); 1 << m];
        Ok(Self { m, null: CellDistribution::new(setup.mode, setup.len / u64::from(m), cells)? })
    }

    fn reset(&self, counts: &mut WordCounts) {
        *counts = WordCounts { low: vec![0; 1 << self.m], carried: vec![0; 1 << self.m] };
    }

    fn feed(&self, WordCounts { low, carried }: &mut WordCounts, bits: &Bits) {
        for_each_piece(bits, self.m, |piece| {
            low[piece] = low[piece].wrapping_add(1);
            if low[piece] == 0 {
                carried[piece] += 1 << u16::BITS;
            }
        });
    }

    fn finish(&self, WordCounts { low, carried }: &mut WordCounts) -> Vec<Outcome> {
        carried.iter_mut().zip(low).for_each(|(count, low)| *count += u64::from(*low));
        vec![self.null.outcome(carried)]
    }

    fn granule(&self) -> u64 {
        self.m.into()
    }

    fn memory(&self) -> u64 {
        10 << self.m
    }

    fn approximation(&self) -> Option<Approximation> {
        self.null.approximation()
    }
}

/// Each count in two parts, so that the part that changes often stays in the cache.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct WordCounts {
    low: Vec<u16>,
    carried: Vec<u64>,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};

    #[test]
    fn counts_carry_past_16_bits() {
        // With all n pieces in one of k cells, X² = n·(k − 1).
        let score = trial::score_bits::<WordFrequency>(
            "m=8",
            Mode::Exact,
            &trial::bits(&"10010110".repeat(70_001)),
        );
        assert!((score.value / (70_001.0 * 255.0) - 1.0).abs() < 1e-12);
    }
}
