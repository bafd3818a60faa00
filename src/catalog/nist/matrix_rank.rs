use crate::catalog::cells::CellDistribution;
use crate::catalog::{Approximation, Outcome, Setup, Test, Unfit, explained};
use crate::math::gf2::rank;
use crate::math::real::exp;
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Do small binary matrices have the ranks of random ones?
    ///
    /// Finds: linear relations among nearby bits, as in small shift registers and xorshifts.
    /// They matter to algorithms that work mod 2, and seldom to others.
    ///
    /// Statistic: the bits fill matrices row by row. Pearson's X² compares their ranks over
    /// GF(2), in the classes full rank, one less, and so on, with the last class open.
    ///
    /// Null: multinomial with the exact probabilities; the χ² distribution in `reference` mode.
    ///
    /// Restrictions: up to 64 columns, and rows within 4 of that. `reference` mode needs 38 matrices.
    ///
    /// Source: Marsaglia and Tsay (1985); NIST SP 800-22 rev. 1a, §2.5.
    pub struct MatrixRank {
        rows: usize,
        columns: u32,
        classes: usize,
        null: CellDistribution,
    }
}

impl Test for MatrixRank {
    const NAME: &str = "matrix-rank";
    const ABOUT: &str = Self::DOC;
    const PARAMS: &[Param] = &[
        Param::with_default("rows", "32", "the rows of a matrix"),
        Param::with_default("columns", "32", "its columns, up to 64"),
        Param::with_default("classes", "3", "the classes of rank, from 2 to 4"),
    ];
    type Input = Bits;
    type State = Vec<u64>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let columns: u64 = setup.args.within("columns", 4..=64)?;
        let rows = setup.args.within("rows", (columns - 4).max(4)..=columns + 4)?;
        let classes: usize = setup.args.within("classes", 2..=4)?;
        setup.require_len(rows * columns * if setup.is_exact() { 2 } else { 38 })?;
        let full = rows.min(columns);
        let mut cells = vec![0.0; classes];
        for rank in 0..=full {
            cells[((full - rank) as usize).min(classes - 1)] +=
                exp(rank::ln_probability(rank, rows, columns));
        }
        let null = CellDistribution::new(setup.mode, setup.len / (rows * columns), cells)?;
        Ok(Self { rows: rows as usize, columns: columns as u32, classes, null })
    }

    fn reset(&self, by_rank: &mut Vec<u64>) {
        *by_rank = vec![0; self.rows.min(self.columns as usize) + 1];
    }

    fn feed(&self, by_rank: &mut Vec<u64>, bits: &Bits) {
        rank::count_small(bits, self.rows, self.columns, by_rank);
    }

    fn finish(&self, by_rank: &mut Vec<u64>) -> Vec<Outcome> {
        let mut counts = vec![0; self.classes];
        for (deficit, count) in by_rank.iter().rev().enumerate() {
            counts[deficit.min(self.classes - 1)] += count;
        }
        vec![self.null.outcome(&counts)]
    }

    fn granule(&self) -> u64 {
        (rank::LANES * self.rows) as u64 * u64::from(self.columns)
    }

    fn approximation(&self) -> Option<Approximation> {
        self.null.approximation()
    }
}
