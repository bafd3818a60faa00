use super::point_cells::{Cursor, DIMENSIONS, DIVISIONS, PointCells, Sizing};
use crate::catalog::{Approximation, Outcome, Setup, Test, Unfit, explained};
use crate::math::buckets::{self, RepeatCounter};
use crate::math::clumps;
use crate::spec::Param;

explained! {
    /// Do points fall into an occupied cell as often as they should?
    ///
    /// Finds: tuples that can reach only a part of the cells, or that avoid each other, as from a
    /// small state or weak low bits. Hashing, sampling and random identifiers suffer from both.
    ///
    /// Statistic: the top bits of t words number a point's cell, one of k; the m points less the
    /// occupied cells are the collisions. With `overlap` a point starts at every word. Without
    /// `d`, k is chosen for about 200 collisions. If the words have too few bits for that, or m
    /// would pass 2^23, the block is split into replications, whose counts are summed.
    ///
    /// Null: Poisson with the true mean. The true variance is smaller by a share 4m/3k, so that
    /// both tails err on the safe side. Overlapping points collide in clumps of geometric length,
    /// for which `exact` mode takes the Pólya–Aeppli distribution.
    ///
    /// Restrictions: at least 256 points; k from 2^16 (2^24 with `overlap`) to 2^64, for which t
    /// is raised if `d` is not given. A replication keeps m ≤ k/128, or m ≤ k in `reference` mode
    /// with `d`.
    ///
    /// Source: Knuth, The Art of Computer Programming, vol. 2, §3.3.2 I; Marsaglia and Zaman
    /// (1993); L'Ecuyer, Simard and Wegenkittl (2002).
    pub struct Collision {
        grid: PointCells,
        is_exact: bool,
    }
}

#[derive(Default)]
pub struct Urns {
    cursor: Cursor,
    cells: RepeatCounter,
    collisions: u64,
}

impl Test for Collision {
    const NAME: &str = "collision";
    const ABOUT: &str = Self::DOC;
    const PARAMS: &[Param] = &[
        DIMENSIONS,
        DIVISIONS,
        Param::with_default("overlap", "false", "start a point at every word"),
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = Urns;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let (overlap, is_exact) = (setup.param("overlap")?, setup.is_exact());
        let sparse: fn(u32) -> u64 = |bits| 1 << (bits - 7);
        let sizing = Sizing {
            overlap,
            least_bits: if overlap { 24 } else { 16 },
            bits_for: |points| ((points * points).ilog2() - 8).max((points - 1).ilog2() + 8),
            points_for: sparse,
            most_points: if is_exact { sparse } else { |bits| 1 << bits.min(63) },
        };
        Ok(Self { grid: PointCells::new(setup, &sizing)?, is_exact })
    }

    fn reset(&self, urns: &mut Urns) {
        (urns.cursor, urns.collisions) = Default::default();
        urns.cells.reset(self.grid.points);
    }

    fn feed(&self, urns: &mut Urns, words: &[u64]) {
        self.grid.feed(&mut urns.cursor, words, |cells, is_last| {
            urns.cells.extend(cells.iter().copied());
            if is_last {
                urns.collisions += urns.cells.drain();
            }
        });
    }

    fn finish(&self, urns: &mut Urns) -> Vec<Outcome> {
        let (mean, follow) = (self.mean(), if self.is_exact { self.grid.follow() } else { 0.0 });
        let tails = clumps::tails(urns.collisions, mean, follow);
        vec![self.grid.outcome(urns.collisions, mean, tails, self.is_exact)]
    }

    fn granule(&self) -> u64 {
        self.grid.stride()
    }

    fn memory(&self) -> u64 {
        buckets::memory(self.grid.points)
    }

    fn approximation(&self) -> Option<Approximation> {
        // The shift is derived: 0.4 is the peak of the normal density. The first term is fitted:
        // the variance is off by a share of the order m/cells, and the factor agrees with the
        // calibration at n = 512. The factor of the clumping is assumed.
        let (m, follow) = (self.grid.points as f64, self.grid.follow());
        // Periodic tuples, which overlap themselves, lower the mean by a share of up to 6·follow/m.
        let shift = 6.0 * follow / m * self.mean().sqrt();
        let clumping = if self.is_exact { 0.0 } else { 0.3 * follow };
        let error = 0.16 * m / self.grid.cells() + 0.4 * shift + clumping;
        Some(Approximation::off_by(error, "the collisions are only nearly Poisson"))
    }
}

impl Collision {
    /// m − k + k(1 − 1/k)^m for each replication, by the binomial series, in which nothing cancels.
    fn mean(&self) -> f64 {
        let (m, k) = (self.grid.points as f64, self.grid.cells());
        let (mut term, mut sum) = (-m, 0.0);
        for j in (2..24).map(f64::from) {
            term *= -(m - j + 1.0) / (j * k);
            sum += term;
        }
        self.grid.replications as f64 * sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::Mode;
    use crate::catalog::far_tail::assert_keeps_its_level;
    use crate::catalog::trial::{build, score, scores};
    use crate::math::occupancy::Occupancy;
    use crate::stream::Range;
    use crate::testing::words;
    use std::collections::HashSet;

    fn sized(args: &str, width: u32, len: usize) -> Result<Collision, Unfit> {
        build(args, Mode::Exact, Range::of_bits(width).unwrap(), len)
    }

    #[test]
    fn the_count_is_the_plain_one_in_any_chunks() {
        for (t, width) in [(1, 64), (2, 8), (3, 15), (5, 32), (24, 1), (2, 1)] {
            for overlap in [false, true] {
                let args = format!("t={t},overlap={overlap}");
                let (test, words) = (sized(&args, width, 300_000).unwrap(), words(300_000, width));
                let collisions =
                    |cells: &Vec<u128>| cells.len() - cells.iter().collect::<HashSet<_>>().len();
                let plain: usize = test.grid.plain(&words).iter().map(collisions).sum();
                let chunks: Vec<_> = words.chunks(13 * test.granule() as usize).collect();
                let score = scores(&test, &chunks).remove(0).unwrap();
                assert_eq!(score.value, plain as f64, "{args}");
                assert!(score.ln_evidence() > -10.0, "{args}: {score:?}");
            }
        }
    }

    #[test]
    fn the_far_tail_keeps_its_level_at_the_densest_grid() {
        let test = sized("t=1,d=2^16", 16, 512).unwrap();
        let mut occupancy = Occupancy::new(1 << 16);
        (0..512).for_each(|_| occupancy.draw());
        let outcome =
            |collisions| test.finish(&mut Urns { collisions, ..Urns::default() }).remove(0);
        assert_keeps_its_level(
            (0..512).map(|lost| (occupancy.masses[512 - lost], outcome(lost as u64))),
        );
    }

    #[test]
    fn a_constant_stream_fails_with_clumps_too() {
        let test = sized("t=32,overlap=true", 1, 100_000).unwrap();
        assert!(score(&test, &vec![1; 100_000]).ln_evidence() < -1000.0);
    }

    #[test]
    fn a_grid_that_cannot_be_had_is_refused() {
        assert!(matches!(sized("d=2^16", 15, 10_000), Err(Unfit::Skip(_))));
        for args in ["d=1000", "d=4", "t=3,d=2^22", "t=65"] {
            assert!(matches!(sized(args, 32, 10_000), Err(Unfit::Argument(_))), "{args}");
        }
    }
}
