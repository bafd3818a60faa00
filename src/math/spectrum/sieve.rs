//! Sorts the magnitudes into low and high in `f32`, and settles the close calls in `f64`.

use super::THRESHOLD;
use super::butterfly::SplitComplex;
use super::lanes::{LANES, Lanes, PortableLanes, VectorJob};
use super::roots::Roots;
use super::transform_plan::{GridScratch, TransformPlan, shape};
use std::ops::{Range, RangeInclusive};

/// Shorter blocks gain little, and longer ones have too many close calls.
const LENGTHS: RangeInclusive<usize> = 1 << 10..=1 << 25;

/// How far an `f32` magnitude is taken to be off at most, as a share of the block's highest one.
///
/// Every intermediate value is an average of final coefficients, turned in phase. So the
/// roundings of one step, each 2⁻²⁴ of such a value at most, move a coefficient by about 2⁻²⁴
/// times the root mean square of the coefficients that share those values, and that is below the
/// highest magnitude. Scaling by the highest keeps the margin safe next to the huge peaks of
/// biased or periodic bits, whose roundings do not cancel. This is an error model and no proof:
/// the bound for roundings that all conspire is √n times wider and would settle nothing. A test
/// holds every coefficient of random and degenerate blocks within a quarter of the margin.
pub const MARGIN: f64 = 32.0 / (1u64 << 24) as f64;

/// Within this share of n from the threshold, two ways to sum in `f64` might disagree.
const TIE: f64 = 1024.0 * f64::EPSILON;

/// More direct sums than this take longer than a whole `f64` transform.
const MOST_CLOSE_CALLS: usize = 128;

/// The fast count for one length.
pub struct Sieve {
    pub roots: Roots,
    pub grid: TransformPlan,
}

/// A coefficient that `f32` may put on the wrong side of the threshold.
struct CloseCall {
    frequency: usize,
    weight: u32,
    power: f32,
}

/// What the `f32` transform finds among all n squared magnitudes.
pub struct Sifted {
    surely_low: u64,
    close_calls: Vec<CloseCall>,
    highest_power: f32,
}

impl Sieve {
    /// Whether [`new`](Self::new) accepts `len`.
    pub fn suits(len: usize) -> bool {
        LENGTHS.contains(&len) && shape(len).is_some()
    }

    pub fn new(len: usize) -> Option<Self> {
        let roots = Self::suits(len).then(|| Roots::new(len))?;
        Some(Self { grid: TransformPlan::new(&roots)?, roots })
    }

    /// The `f32` part of the count, whose result goes to [`settle`](Self::settle).
    pub fn sift<'a>(&'a self, words: &'a [u64], scratch: &'a mut GridScratch) -> Sift<'a> {
        Sift { sieve: self, words, scratch }
    }

    /// The count of low magnitudes, or `None` if it takes the whole `f64` transform.
    pub fn settle(&self, words: &[u64], sifted: Option<Sifted>) -> Option<u64> {
        let Sifted { surely_low: mut low, mut close_calls, highest_power } = sifted?;
        let doubtful = self.doubtful_powers(f64::from(highest_power).sqrt());
        close_calls.retain(|call| {
            low += u64::from(call.weight) * u64::from(call.power < doubtful.start);
            doubtful.contains(&call.power)
        });
        if close_calls.len() > MOST_CLOSE_CALLS {
            return None;
        }
        let len = self.roots.order() as f64;
        for call in close_calls {
            let magnitude = self.roots.coefficient(words, call.frequency).norm_sqr().sqrt();
            if (magnitude - self.limit()).abs() < TIE * len {
                return None;
            }
            low += u64::from(call.weight) * u64::from(magnitude < self.limit());
        }
        // The frequencies pair up but for 0, which counts, and n/2, which does not.
        let ones = |mask: u64| words.iter().map(|word| (word & mask).count_ones()).sum::<u32>();
        let (even, odd) = (f64::from(ones(u64::MAX / 3 * 2)), f64::from(ones(u64::MAX / 3)));
        let is_low = |sum: f64| u64::from(sum * sum < THRESHOLD * len);
        Some((low + is_low(2.0 * (even + odd) - len) - is_low(2.0 * (even - odd))) / 2)
    }

    fn limit(&self) -> f64 {
        (THRESHOLD * self.roots.order() as f64).sqrt()
    }

    /// The squared magnitudes that `f32` cannot judge in a block with this highest magnitude.
    fn doubtful_powers(&self, highest: f64) -> Range<f32> {
        let margin = MARGIN * highest.min(self.roots.order() as f64).max(self.limit());
        let (least, most) = (self.limit() - margin, self.limit() + margin);
        ((least * least) as f32).next_down()..((most * most) as f32).next_up()
    }
}

/// Transforms a block and sorts its magnitudes. Gives up if a flood of them is near the threshold.
pub struct Sift<'a> {
    sieve: &'a Sieve,
    words: &'a [u64],
    scratch: &'a mut GridScratch,
}

impl VectorJob for Sift<'_> {
    type Output = Option<Sifted>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Option<Sifted> {
        let (grid, len) = (&self.sieve.grid, self.sieve.roots.order());
        // The highest magnitude is known only at the end, so allow for the highest possible.
        let doubtful = self.sieve.doubtful_powers(len as f64);
        let (least, most) = (V::splat(doubtful.start), V::splat(doubtful.end));
        let (mut surely_low, mut close_calls, mut highest) = (0, Vec::new(), V::splat(0.0));
        grid.transform_columns::<V>(self.words, self.scratch);
        for band in 0..grid.bands() {
            let lanes_above = |weight| {
                (0..LANES).map(|lane| u32::from(grid.weight(band, lane) > weight) << lane).sum()
            };
            let (once, twice): (u32, u32) = (lanes_above(0), lanes_above(1));
            let (values, upcoming) = grid.transform_band::<V>(band, self.scratch);
            for (place, (value, upcoming)) in values.iter().zip(upcoming).enumerate() {
                V::prefetch(upcoming);
                let power = SplitComplex::<V>::load(value).norm_sqr();
                highest = highest.max(power);
                let low = power.below(least);
                surely_low += u64::from((low & once | (low & twice) << LANES).count_ones());
                let close = power.below(most) & !low & once;
                if close != 0 {
                    note_close_calls(grid, (band, place), close, power.store(), &mut close_calls);
                }
            }
            if close_calls.len() > len / 64 {
                return None;
            }
        }
        let highest_power = highest.store().0.into_iter().fold(0.0, f32::max);
        Some(Sifted { surely_low, close_calls, highest_power })
    }
}

#[cold]
fn note_close_calls(
    grid: &TransformPlan,
    (band, place): (usize, usize),
    lanes: u32,
    powers: PortableLanes,
    calls: &mut Vec<CloseCall>,
) {
    calls.extend((0..LANES).filter(|lane| lanes >> lane & 1 == 1).map(|lane| CloseCall {
        frequency: grid.frequency(band, place, lane),
        weight: grid.weight(band, lane),
        power: powers.0[lane],
    }));
}

#[cfg(test)]
mod tests;
