//! One uniform from each group of outputs, kept for the Anderson–Darling test.

use crate::math::buckets::Sorter;
use crate::math::real::ln;
use crate::platform::simd::kernel;

/// Groups become uniforms this many at a time.
pub const BATCH: usize = 256;
/// So many sorted neighbours share one logarithm.
const NEIGHBOURS: usize = 64;
/// Up to here six terms give ln(1 + x) to 2e-18.
const SERIES_REACH: f64 = 1.0 / 256.0;
const TWO_TO_63: f64 = (1u64 << 63) as f64;

#[derive(Default)]
pub struct UniformSample {
    /// The uniforms, as fractions of 2⁶⁴.
    fractions: Sorter,
    len: u64,
}

impl UniformSample {
    pub fn reset(&mut self, len: u64) {
        self.fractions.reset(len);
        self.len = len;
    }

    /// Adds a value for each whole group of `t`. `reduce` writes those of up to [`BATCH`] groups.
    pub fn extend(&mut self, uniforms: &[f64], t: usize, reduce: impl Fn(&[f64], &mut [f64])) {
        let mut batch = [0.0; BATCH];
        for groups in uniforms.chunks(BATCH * t) {
            let batch = &mut batch[..groups.len() / t];
            reduce(groups, batch);
            // The odd fraction keeps clear of both 0 and 1.
            let fraction = |u: &f64| ((u * TWO_TO_63) as i64).max(0).cast_unsigned() << 1 | 1;
            self.fractions.extend(batch.iter().map(fraction));
        }
    }

    /// A² of the sample, which is then empty. `visit` sees the fractions in ascending order.
    pub fn a_squared(&mut self, mut visit: impl FnMut(&[u64])) -> f64 {
        let (mut rank, mut a2) = (0, 0.0);
        self.fractions.drain(|sorted| {
            visit(sorted);
            for neighbours in sorted.chunks(NEIGHBOURS) {
                a2 += share_of_a2(neighbours, rank, self.len);
                rank += neighbours.len() as u64;
            }
        });
        a2
    }
}

kernel! {
    /// What sorted neighbours, the first of them at `rank` among `n`, add to A². Where they lie
    /// close, their logarithms follow from the first one's by a series.
    fn share_of_a2(neighbours: &[u64], rank: u64, n: u64) -> f64 {
        let fraction = |power: u64| power as f64 / (2.0 * TWO_TO_63);
        let step = 1.0 / n as f64;
        let term = |index: usize, ln_u: f64, ln_rest: f64| {
            let place = (rank as f64 + 0.5 + f64::from(index as i32)) * step;
            -1.0 - 2.0 * (place * ln_u + (1.0 - place) * ln_rest)
        };
        let first = neighbours[0];
        let (u, rest) = (fraction(first), fraction(first.wrapping_neg()));
        if fraction(neighbours[neighbours.len() - 1] - first) > SERIES_REACH * u.min(rest) {
            let terms = neighbours.iter().enumerate().map(|(index, &power)| {
                term(index, ln(fraction(power)), ln(fraction(power.wrapping_neg())))
            });
            return terms.sum();
        }
        let ln_1p = |x: f64| x * (1.0 - x * (0.5 - x * (1.0 / 3.0 - x * (0.25 - x * (0.2 - x * (1.0 / 6.0))))));
        let (ln_u, ln_rest, per_u, per_rest) = (ln(u), ln(rest), 1.0 / u, -1.0 / rest);
        let mut terms = [0.0; NEIGHBOURS];
        for (index, (slot, &power)) in terms.iter_mut().zip(neighbours).enumerate() {
            let ahead = fraction(power - first);
            *slot = term(index, ln_u + ln_1p(ahead * per_u), ln_rest + ln_1p(ahead * per_rest));
        }
        terms.iter().sum()
    }
}
