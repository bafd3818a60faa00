use super::for_each_piece;
use crate::catalog::cells::CellDistribution;
use crate::catalog::split_counts::SplitCounts;
use crate::catalog::{
    Approximation, Family, Measure, Outcome, Setup, Test, Traits, Unfit, explained,
};
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Does each byte, or each 16-bit word, occur equally often?
    ///
    /// Finds: values that are favoured anywhere in the outputs, as by modulo bias, which skews
    /// every estimate; and counts that are too even, as from a small generator near the end of its
    /// period.
    ///
    /// Statistic: the bits are cut into pieces of m bits. Pearson's X² compares how often each
    /// value occurs.
    ///
    /// Null: multinomial; the χ² distribution in `reference` mode.
    ///
    /// Restrictions: at least 2·2^m pieces.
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
    const TRAITS: Traits = Traits::new(Family::Uneven, "the values of short pieces")
        .measuring(Measure::Frequencies)
        .naming_cells(|value, values, _| format!("the {}-bit value {value:#x}", values.ilog2()));
    const PARAMS: &[Param] = &[Param::with_default("m", "16", "the bits in a piece: 8 or 16")];
    type Input = Bits;
    type State = SplitCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let m: u32 = setup.args.choice("m", &[("8", 8), ("16", 16)])?;
        setup.require_len(u64::from(2 * m) << m)?;
        let cells = vec![1.0 / f64::from(1u32 << m); 1 << m];
        Ok(Self { m, null: CellDistribution::new(setup.mode, setup.len / u64::from(m), cells)? })
    }

    fn reset(&self, counts: &mut SplitCounts) {
        *counts = SplitCounts::new(1 << self.m);
    }

    fn feed(&self, counts: &mut SplitCounts, bits: &Bits) {
        for_each_piece(bits, self.m, counts.adder());
    }

    fn finish(&self, counts: &mut SplitCounts) -> Vec<Outcome> {
        vec![self.null.outcome(counts.totals())]
    }

    fn granule(&self) -> u64 {
        self.m.into()
    }

    fn memory(&self) -> u64 {
        SplitCounts::BYTES_PER_CELL << self.m
    }

    fn approximation(&self) -> Option<Approximation> {
        self.null.approximation()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};

    #[test]
    fn counts_carry_into_their_high_part() {
        // With all n pieces in one of k cells, X² = n·(k − 1).
        let score = trial::score_bits::<WordFrequency>(
            "m=8",
            Mode::Exact,
            &trial::bits(&"10010110".repeat(70_001)),
        );
        assert!((score.value / (70_001.0 * 255.0) - 1.0).abs() < 1e-12);
    }
}
