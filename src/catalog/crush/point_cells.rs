//! Words as points in the cells of a t-dimensional grid, for the tests that count rare coincidences.

use crate::catalog::{Setup, Unfit};
use crate::math::orders;
use crate::platform::simd::kernel;
use crate::spec::{Param, human};

pub const DIMENSIONS: Param =
    Param::with_default("t", "2", "the dimensions (words) of a point, up to 64");
pub const DIVISIONS: Param = Param::optional(
    "d",
    "the cells on each axis, a power of two; by default chosen from the block's length",
);

const LEAST_POINTS: u64 = 256;
/// The points of a replication, unless `d` is given: this bounds the memory.
const MOST_POINTS: u64 = 1 << 23;
/// Cells are numbered this many at a time, which keeps them in the L1 cache.
const BATCH: usize = 1024;

/// How the words make points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    Disjoint,
    /// A point starts at every word that enough others follow.
    Overlapping,
    /// A point starts at every word, and the last ones go on with the first words.
    Circular,
    /// Disjoint, with a cell for each order in which the words can come.
    Orders,
}

/// What a test asks of its grid. Bits are log₂ of the number of cells.
pub struct Sizing {
    pub spacing: Spacing,
    pub least_bits: u32,
    /// The bits that suit so many points.
    pub bits_for: fn(u64) -> u32,
    /// The points that suit so many bits.
    pub points_for: fn(u32) -> u64,
    /// The most points that the null distribution allows in so many bits.
    pub most_points: fn(u32) -> u64,
}

pub struct PointCells {
    /// The bits that each axis takes from the top of its word.
    axes: Vec<u32>,
    width: u32,
    spacing: Spacing,
    /// The points of one replication.
    pub points: u64,
    pub replications: u64,
}

/// How far a block has been read.
#[derive(Default)]
pub struct Cursor {
    words: u64,
    /// The last cell, which an overlapping tuple carries on from.
    cell: u64,
    /// The digits before the first whole point, which close a circle.
    opening: u64,
    batch: Vec<u64>,
}

impl PointCells {
    pub fn new(setup: &Setup, sizing: &Sizing) -> Result<Self, Unfit> {
        let Sizing { spacing, least_bits, .. } = *sizing;
        let overlap = spacing != Spacing::Disjoint;
        let width = setup.range.width();
        let asked: u32 = setup.args.within("t", 1..=64)?;
        let given = super::field::optional_digit_bits(setup, 64 / asked)?;
        let t = if given.is_some() { asked } else { asked.max(least_bits.div_ceil(width)) };
        let dimensions = u64::from(t);
        let stride = if overlap { 1 } else { dimensions };
        let lead = if spacing == Spacing::Overlapping { dimensions - 1 } else { 0 };
        if given.is_some_and(|bits| bits * t < least_bits) {
            return Err(Unfit::bad_param("d", format!("d^t must be at least 2^{least_bits}")));
        }
        setup.require_len(LEAST_POINTS * stride + lead)?;
        let all = (setup.len - lead) / stride;

        let (bits, points) = if let Some(axis) = given {
            (axis * t, all.min((sizing.most_points)(axis * t)))
        } else {
            let wanted = (sizing.bits_for)(all.min(MOST_POINTS));
            let bits = if overlap {
                t * ((wanted + t / 2) / t).max(least_bits.div_ceil(t)).min(width).min(64 / t)
            } else {
                wanted.max(least_bits).max(t).min(64).min(t * width)
            };
            (bits, all.min(MOST_POINTS).min((sizing.points_for)(bits)))
        };
        let axes = (0..t).map(|axis| bits / t + u32::from(axis < bits % t)).collect();
        Ok(Self {
            axes,
            width,
            spacing,
            points,
            replications: setup.len / (points * stride + lead),
        })
    }

    /// Replications of `points` orders of `t` words.
    pub fn of_orders(t: u32, width: u32, points: u64, replications: u64) -> Self {
        Self {
            axes: vec![width; t as usize],
            width,
            spacing: Spacing::Orders,
            points,
            replications,
        }
    }

    /// Circles of `points` words of one bit, with a point for each `window` of them.
    pub fn of_bits(window: u32, points: u64, replications: u64) -> Self {
        let axes = vec![1; window as usize];
        Self { axes, width: 1, spacing: Spacing::Circular, points, replications }
    }

    pub fn dimensions(&self) -> u64 {
        self.axes.len() as u64
    }

    pub fn bits(&self) -> u32 {
        self.axes.iter().sum()
    }

    pub fn cells(&self) -> f64 {
        match self.spacing {
            Spacing::Orders => (1..=self.dimensions()).product::<u64>() as f64,
            _ => (1u128 << self.bits()) as f64,
        }
    }

    /// The chance that two points in one cell are followed by two more, through the words they share.
    pub fn follow(&self) -> f64 {
        if self.lead() == 0 { 0.0 } else { 1.0 / (1u64 << self.axes[0]) as f64 }
    }

    /// The words from one point to the next.
    pub fn stride(&self) -> u64 {
        if matches!(self.spacing, Spacing::Overlapping | Spacing::Circular) {
            1
        } else {
            self.dimensions()
        }
    }

    /// The words that a replication reads before its first stride.
    fn lead(&self) -> u64 {
        self.axes.len() as u64 - self.stride()
    }

    fn replication_len(&self) -> u64 {
        self.points * self.stride()
            + if self.spacing == Spacing::Circular { 0 } else { self.lead() }
    }

    /// Hands the points' cell numbers to `take` in batches, with whether each ends a replication.
    pub fn feed(&self, cursor: &mut Cursor, mut words: &[u64], mut take: impl FnMut(&[u64], bool)) {
        let replication_len = self.replication_len();
        while !words.is_empty() && cursor.words < replication_len * self.replications {
            let done = cursor.words % replication_len;
            let len =
                (replication_len - done).min(BATCH as u64 * self.stride()).min(words.len() as u64);
            let chunk;
            (chunk, words) = words.split_at(len as usize);
            cursor.batch.resize((len / self.stride()) as usize, 0);
            let incomplete = self.lead().saturating_sub(done).min(len) as usize;
            let is_last = done + len == replication_len;
            if self.spacing == Spacing::Orders {
                orders::number(chunk, self.axes.len(), self.width, &mut cursor.batch);
            } else if self.lead() == 0 {
                number_disjoint(chunk, &self.axes, self.width, &mut cursor.batch);
            } else {
                self.number_overlapping(chunk, incomplete, is_last, cursor);
            }
            cursor.words += len;
            take(&cursor.batch[incomplete..], is_last);
        }
    }

    /// Writes a cell for each word, though the first few may be `incomplete`.
    fn number_overlapping(
        &self,
        words: &[u64],
        incomplete: usize,
        is_last: bool,
        cursor: &mut Cursor,
    ) {
        let (axis, mask) = (self.axes[0], u64::MAX >> (64 - self.bits()));
        let mut cell = cursor.cell;
        let mut push = |digit: u64| {
            cell = cell << axis | digit;
            cell & mask
        };
        for (number, word) in cursor.batch.iter_mut().zip(words) {
            *number = push(word >> (self.width - axis));
        }
        cursor.opening = cursor.batch[..incomplete].last().copied().unwrap_or(cursor.opening);
        if is_last && self.spacing == Spacing::Circular {
            let digit = |place| cursor.opening >> (axis * place) & u64::MAX >> (64 - axis);
            cursor.batch.extend((0..self.lead() as u32).rev().map(digit).map(&mut push));
        }
        cursor.cell = cell;
    }

    /// A count of some `noun`, and what it is held against.
    pub fn note(&self, found: u64, noun: &str, mean: f64, blocks: u64) -> String {
        let cells = match self.spacing {
            Spacing::Orders => format!("{}!", self.dimensions()),
            _ => format!("2^{}", self.bits()),
        };
        let (found, points) = (human::counted(found, noun), self.describe(blocks));
        format!("{found}, against {mean:.2} expected, of {points} in {cells} cells")
    }

    /// `524,288 points of 2 values`.
    pub fn describe(&self, blocks: u64) -> String {
        let times = match self.replications * blocks {
            1 => String::new(),
            replications => format!("{replications} sets of "),
        };
        let values = human::counted(self.dimensions(), "value");
        format!("{times}{} points of {values}", human::grouped(self.points))
    }
}

kernel! {
    fn number_disjoint(words: &[u64], axes: &[u32], width: u32, cells: &mut [u64]) {
        // A length that is known at compile time unrolls.
        match *axes {
            [a] => number(words, &[a], width, cells),
            [a, b] => number(words, &[a, b], width, cells),
            [a, b, c] => number(words, &[a, b, c], width, cells),
            [a, b, c, d] => number(words, &[a, b, c, d], width, cells),
            _ if axes.iter().all(|&bits| bits == width) => {
                for (cell, point) in cells.iter_mut().zip(words.chunks_exact(axes.len())) {
                    *cell = point.iter().fold(0, |cell, word| cell << width | word);
                }
            }
            _ => number(words, axes, width, cells),
        }
    }
}

#[inline(always)]
fn number(words: &[u64], axes: &[u32], width: u32, cells: &mut [u64]) {
    for (cell, point) in cells.iter_mut().zip(words.chunks_exact(axes.len())) {
        let digits = point.iter().zip(axes);
        *cell = digits
            .fold(0, |cell: u64, (word, &bits)| cell.wrapping_shl(bits) | word >> (width - bits));
    }
}

#[cfg(test)]
impl PointCells {
    /// Each replication's cell numbers, by the definition.
    pub fn plain(&self, words: &[u64]) -> Vec<Vec<u128>> {
        let cell = |point: &[u64]| {
            let digits = point.iter().zip(&self.axes);
            digits.fold(0, |cell, (word, bits)| {
                (cell << bits) + u128::from(word >> (self.width - bits))
            })
        };
        let replication = |words: &[u64]| {
            let points = [words, words].concat();
            let points = points.windows(self.axes.len()).step_by(self.stride() as usize);
            points.take(self.points as usize).map(cell).collect()
        };
        words.chunks_exact(self.replication_len() as usize).map(replication).collect()
    }
}
