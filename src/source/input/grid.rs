//! Finds the grid that floats in [0, 1] lie on, so that the conversion fails no good source.

use super::floats::Sample;
use crate::source::Range;

/// Fewer values could lie on a coarser grid by chance.
const FEWEST: usize = 32;
/// Every grid up to this size is tried.
const SMALL: u64 = 1 << 16;
/// A grid counts if the head fits it by chance with probability below 2^-60.
const EVIDENCE_BITS: f64 = 60.0;
/// Divisors of well-known generators: L'Ecuyer's of 1988 and MRG32k3a.
const DIVISORS: [u64; 2] = [2_147_483_563, 4_294_967_088];
/// Rounds to nearest, and sends every tie up in spite of the error of the product.
const NEAREST: f64 = 0.500_001;
const F32_CELLS: f64 = (1 << 24) as f64;

/// The output of x is ⌊x·scale + offset⌋, with M wrapping to 0.
#[derive(Clone, Copy)]
pub struct Grid {
    pub range: Range,
    scale: f64,
    offset: f64,
    /// Whether x is first rounded to the f32 that it was printed from.
    narrow: bool,
}

impl Grid {
    fn floor(range: Range) -> Self {
        let scale = range.size() as f64;
        let slack = !range.is_power_of_two() && range.width() <= 48;
        Self { range, scale, offset: if slack { scale * f64::EPSILON } else { 0.0 }, narrow: false }
    }

    fn nearest(range: Range) -> Self {
        Self { offset: if range.width() <= 48 { NEAREST } else { 0.0 }, ..Self::floor(range) }
    }

    #[inline]
    pub fn output(self, x: f64) -> u64 {
        let x = if self.narrow { f64::from(x as f32) } else { x };
        let output = (x * self.scale + self.offset) as u64;
        if output > self.range.max() { 0 } else { output }
    }

    /// The grid for a range that the user gave.
    pub fn given(range: Range, sample: &Sample) -> Self {
        let fits = fits(&sample.values, range.size() as f64, tolerance(sample));
        if fits { Self::nearest(range) } else { Self::floor(range) }
    }

    /// The grid of `sample`, and the reason for it.
    pub fn find(sample: &Sample) -> (Self, String) {
        let values = &sample.values;
        if values.len() >= FEWEST
            && values.iter().any(|&x| x != values[0])
            && let Some(size) = divisor(sample)
        {
            return Self::of_divisor(size, values);
        }
        if sample.is_single() {
            let grid = Self { narrow: true, ..Self::floor(range(1 << 24)) };
            return (grid, "have single precision, so their top 24 bits are tested".into());
        }
        let Some(decimals) = decimals(sample).filter(|&decimals| decimals <= 12) else {
            let reason = "show no grid, so only their top 30 bits are tested";
            return (Self::floor(range(1 << 30)), reason.into());
        };
        // Finer cells would hold unequal numbers of a 24-bit or a 32-bit generator's values.
        let kept = if decimals == 7 && favours_single(values) { 5 } else { decimals.clamp(1, 8) };
        let reason = format!("have {decimals} decimals, and are tested as multiples of 10^-{kept}");
        (Self::nearest(range(10u64.pow(kept as u32))), reason)
    }

    fn of_divisor(size: u64, values: &[f64]) -> (Self, String) {
        let grid = Self::nearest(range(size));
        let reason = format!("are multiples of 1/M for M = {}", grid.range);
        if size > 2 && size.is_multiple_of(2) && values.iter().all(|&x| grid.output(x) % 2 == 1) {
            let reason = format!("{reason}, all odd, and are taken as the midpoints of M/2 cells");
            return (Self::floor(range(size / 2)), reason);
        }
        let rounded = size.is_power_of_two() || size == 10u64.pow(size.ilog10());
        let largest_word = [255, 32_767, 65_535, u32::MAX.into()].contains(&size);
        if largest_word || !rounded && values.contains(&1.0) {
            return (Self { range: range(size + 1), ..grid }, format!("{reason}, 1 included"));
        }
        (grid, reason)
    }
}

fn range(size: u64) -> Range {
    Range::new(size.into()).unwrap_or(Range::BIT)
}

/// The printed decimals where they are fewest: from 0.1 up, if digits are significant ones.
fn decimals(sample: &Sample) -> Option<i32> {
    let printed = || sample.values.iter().zip(&sample.digits);
    let large = printed().filter(|(x, _)| (0.1..1.0).contains(*x));
    let most = large.map(|(_, digits)| digits.decimals).max();
    most.or_else(|| printed().map(|(_, digits)| digits.decimals).max())
}

/// How far a stored value may be from the generator's own.
fn tolerance(sample: &Sample) -> f64 {
    let printing = decimals(sample).map_or(0.0, |decimals| 0.5 * libm::exp10(-f64::from(decimals)));
    let single = sample.digits.is_empty() && sample.is_single();
    printing + if single { 0.5 / F32_CELLS } else { f64::EPSILON }
}

fn fits(values: &[f64], size: f64, tolerance: f64) -> bool {
    values.iter().all(|x| (x * size - (x * size).round()).abs() <= tolerance * size)
}

/// The least M of which the values are evidently multiples of 1/M.
fn divisor(sample: &Sample) -> Option<u64> {
    let (values, tolerance) = (&sample.values, tolerance(sample));
    let evident = |&size: &u64| {
        let chance = 2.0 * tolerance * size as f64;
        chance <= 0.5
            && fits(values, size as f64, tolerance)
            && -libm::log2(chance) * values.len() as f64 >= EVIDENCE_BITS
    };
    let large = (17..=48).flat_map(|width| [1 << width, (1 << width) - 1]);
    let large = large.chain((5..=12).map(|power| 10u64.pow(power))).chain(DIVISORS);
    let finest = if sample.is_single() { 24 } else { 53 };
    let exact = || {
        let mut sizes = (20..=finest).map(|width| 1u64 << width);
        sizes.find(|&size| fits(values, size as f64, 0.0)).filter(|_| values.len() >= 2 * FEWEST)
    };
    let size = (2..=SMALL).find(evident).or_else(|| large.filter(evident).min()).or_else(exact);
    size.filter(|&size| size <= 1 << finest)
}

/// Whether 7-decimal values come from a 24-bit grid. Then 81% of them, rather than 68%, are
/// decimals to which two of its points round.
fn favours_single(values: &[f64]) -> bool {
    let points_below = |x: f64| (x * F32_CELLS).floor();
    let doubled = values.iter().filter(|&x| points_below(x + 5e-8) - points_below(x - 5e-8) > 1.0);
    values.len() >= 500 && doubled.count() as f64 > 0.745 * values.len() as f64
}
