use super::point_cells::{Cursor, DIMENSIONS, DIVISIONS, PointCells, Sizing, Spacing};
use crate::catalog::clue::CountSeen;
use crate::catalog::{
    Approximation, Family, Outcome, Setup, Speciality, Test, Traits, Unfit, explained, testu01,
};
use crate::math::buckets::{self, RepeatCounter};
use crate::math::{clumps, orders, poisson};
use crate::spec::Param;

explained! {
    /// Do points fall into an occupied cell as often as they should?
    ///
    /// Finds: tuples that can reach only a part of the cells, or that avoid each other, as from a
    /// small state or weak low bits. Hashing, sampling and random identifiers suffer from both.
    ///
    /// Statistic: the number of collisions, which is the m points minus the occupied cells. The top
    /// bits of t words put a point into one of k cells. With `overlap` a point starts at every
    /// word. Without `d`, k is chosen so that about 200 collisions are expected. If the words have
    /// too few bits for that, or m would exceed 2^23, the block is split into parts (replications),
    /// whose counts are summed. With `of = "orders"` a cell is one of the t! orders of the words.
    /// With `of = "bits"` the bits are joined in a circle and a point starts at every bit. The
    /// sizes are then those of TestU01's Rabbit: up to 30 replications of m < 10⁷ bits, in about
    /// m²/200 cells.
    ///
    /// Null: Poisson with the true mean. The true variance is smaller by the fraction 4m/(3k), so
    /// the p-values of both tails are conservative. Overlapping points collide in clumps whose
    /// length is geometric, so their verdicts use the Pólya–Aeppli distribution. `reference` mode
    /// still prints the Poisson p-value.
    ///
    /// Restrictions: at least 256 points, and k from 2^16 (2^24 with `overlap`) to 2^64. Without
    /// `d`, t is raised if k would be too small. In each replication m ≤ k/128, or m ≤ k in
    /// `reference` mode with `d`. Orders need t from 9 to 20, and words of 16 bits or more.
    ///
    /// Source: Knuth, The Art of Computer Programming, vol. 2, §3.3.2 I; Marsaglia and Zaman
    /// (1993); L'Ecuyer, Simard and Wegenkittl (2002).
    pub struct Collision {
        grid: PointCells,
        is_exact: bool,
        /// The width of the words, if each of their bits counts as a word.
        split_width: Option<u32>,
        /// The points that TestU01 leaves out of the mean of a circle, if it is one.
        uncounted: Option<u64>,
    }
}

#[derive(Default)]
pub struct Urns {
    cursor: Cursor,
    cells: RepeatCounter,
    collisions: u64,
    bits: Vec<u64>,
}

#[derive(Clone, Copy)]
enum PointsOf {
    Digits,
    Orders,
    Bits,
}

const RABBIT_POINTS: u64 = 10_000_000;
const RABBIT_REPLICATIONS: u64 = 30;
/// The fewest bits that number the cells of overlapping points.
const LEAST_OVERLAPPING_BITS: u32 = 24;

impl Test for Collision {
    const NAME: &str = "collision";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Points, "the near misses between points")
        .specialist_in(Speciality::Repeats);
    const PARAMS: &[Param] = &[
        DIMENSIONS,
        DIVISIONS,
        Param::with_default("overlap", "false", "start a point at every word"),
        Param::optional(
            "circular",
            "with `overlap`, complete the last points with the first words",
        ),
        Param::optional(
            "of",
            "what a point is made of: `digits` (the default), `orders` or `bits`",
        ),
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = Urns;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let choices =
            [("digits", PointsOf::Digits), ("orders", PointsOf::Orders), ("bits", PointsOf::Bits)];
        let is_circular = setup.args.optional("circular")?.unwrap_or(false);
        let width = setup.range.width();
        let (grid, split_width, uncounted) = match setup.optional_choice("of", &choices)? {
            Some(PointsOf::Orders) => (grid_of_orders(setup)?, None, None),
            Some(PointsOf::Bits) => (grid_of_bits(setup)?, Some(width), Some(u64::from(width) - 1)),
            Some(PointsOf::Digits) | None => {
                let grid = grid_of_digits(setup, is_circular)?;
                let uncounted = is_circular.then(|| grid.dimensions() - 1);
                (grid, None, uncounted)
            }
        };
        Ok(Self { grid, is_exact: setup.is_exact(), split_width, uncounted })
    }

    fn reset(&self, urns: &mut Urns) {
        (urns.cursor, urns.collisions) = Default::default();
        urns.cells.reset(self.grid.points);
    }

    fn feed(&self, urns: &mut Urns, words: &[u64]) {
        let Urns { cursor, cells, collisions, bits } = urns;
        let mut throw = |words: &[u64]| {
            self.grid.feed(cursor, words, |numbers, is_last| {
                cells.extend(numbers.iter().copied());
                if is_last {
                    *collisions += cells.drain();
                }
            })
        };
        let Some(width) = self.split_width else { return throw(words) };
        for few in words.chunks(32) {
            bits.clear();
            for word in few {
                bits.extend((0..width).rev().map(|place| word >> place & 1));
            }
            throw(bits);
        }
    }

    fn finish(&self, urns: &mut Urns) -> Vec<Outcome> {
        vec![self.outcome(urns.collisions, 1)]
    }

    fn of_sum(&self, _: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.outcome(sum as u64, blocks))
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
    fn outcome(&self, collisions: u64, blocks: u64) -> Outcome {
        let (mean, follow) = (blocks as f64 * self.mean(), self.grid.follow());
        let outcome = Outcome::new(collisions as f64, clumps::tails(collisions, mean, follow))
            .with_clue(|| {
                CountSeen::rare(
                    collisions,
                    mean,
                    format!("collisions among {}", self.grid.describe(blocks)),
                )
            });
        let note = self.grid.note(collisions, "collision", mean, blocks);
        if self.is_exact {
            return outcome.with_note(note);
        }
        let of_circle = |uncounted| blocks as f64 * self.mean_of(self.grid.points - uncounted, 0.0);
        let printed = poisson::tails(collisions, self.uncounted.map_or(mean, of_circle));
        let remark =
            if follow > 0.01 { "; the p-value is Poisson's, which ignores clumps" } else { "" };
        outcome.printed_as(testu01::discrete_p(printed)).with_note(note + remark)
    }

    fn mean(&self) -> f64 {
        self.mean_of(self.grid.points, 1.0)
    }

    fn mean_of(&self, points: u64, fall: f64) -> f64 {
        self.grid.replications as f64
            * poisson::mean_repeats(points as f64, self.grid.cells(), fall)
    }
}

fn grid_of_digits(setup: &Setup, is_circular: bool) -> Result<PointCells, Unfit> {
    let (spacing, least_bits) = match (setup.param("overlap")?, is_circular) {
        (false, false) => (Spacing::Disjoint, 16),
        (true, false) => (Spacing::Overlapping, LEAST_OVERLAPPING_BITS),
        (true, true) => (Spacing::Circular, LEAST_OVERLAPPING_BITS),
        (false, true) => return Err(Unfit::bad_param("circular", "needs `overlap = true`")),
    };
    let sparse: fn(u32) -> u64 = |bits| 1 << (bits - 7);
    let sizing = Sizing {
        spacing,
        least_bits,
        bits_for: |points| ((points * points).ilog2() - 8).max((points - 1).ilog2() + 8),
        points_for: sparse,
        most_points: if setup.is_exact() { sparse } else { |bits| 1 << bits.min(63) },
    };
    PointCells::new(setup, &sizing)
}

fn grid_of_orders(setup: &Setup) -> Result<PointCells, Unfit> {
    let t: u64 = setup.args.within("t", 9..=orders::MOST_VALUES as u64)?;
    // Ties make some orders likelier than others, which shows only in narrower words.
    setup.require_width(16)?;
    setup.require_len(256 * t)?;
    let cells: u64 = (1..=t).product();
    let points = (setup.len / t).min(if setup.is_exact() { cells / 128 } else { cells });
    Ok(PointCells::of_orders(t as u32, setup.range.width(), points, setup.len / t / points))
}

fn grid_of_bits(setup: &Setup) -> Result<PointCells, Unfit> {
    let width = u64::from(setup.range.width());
    let least = if setup.is_exact() { (200u64 << LEAST_OVERLAPPING_BITS).isqrt() + 1 } else { 512 };
    setup.require_len(least.div_ceil(width))?;
    let shares = 1 + setup.len * width / RABBIT_POINTS;
    let points = setup.len / shares * width;
    let window = (points * points / 200).ilog2();
    Ok(PointCells::of_bits(window, points, shares.min(RABBIT_REPLICATIONS)))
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
            for spacing in ["overlap=false", "overlap=true", "overlap=true,circular=true"] {
                let args = format!("t={t},{spacing}");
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
