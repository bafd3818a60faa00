use crate::catalog::cells::CellDistribution;
use crate::catalog::{Approximation, Outcome, Setup, Test, Unfit, explained};
use crate::math::anderson_darling;
use crate::math::buckets::{self, Sorter};
use crate::math::real::ln;
use crate::spec::Param;
use crate::stream::simd::kernel;

explained! {
    /// Does the largest of t uniforms follow its distribution?
    ///
    /// Finds: large values that come together or avoid each other, and outputs of too coarse a
    /// resolution. Both distort simulations of extremes.
    ///
    /// Statistic: the t-th power of each group's maximum is uniform. `chi2` is Pearson's X² of the
    /// powers in d equal cells, and `anderson-darling` is their A².
    ///
    /// Null: multinomial, or the χ² distribution in `reference` mode; Marsaglia and Marsaglia's
    /// distribution of A².
    ///
    /// Restrictions: each cell must expect 10 groups. The powers are kept in memory.
    ///
    /// Source: Knuth, The Art of Computer Programming, vol. 2, §3.3.2 H.
    pub struct MaxOfT {
        t: usize,
        d: u64,
        groups: u64,
        null: CellDistribution,
    }
}

const MOST_CELLS: u64 = 1 << 20;
/// Powers are computed this many at a time.
const BATCH: usize = 256;
/// So many sorted neighbours share one logarithm.
const NEIGHBOURS: usize = 64;
/// Up to here six terms give ln(1 + x) to 2e-18.
const SERIES_REACH: f64 = 1.0 / 256.0;
const TWO_TO_63: f64 = (1u64 << 63) as f64;

impl Test for MaxOfT {
    const NAME: &str = "max-of-t";
    const ABOUT: &str = Self::DOC;
    const PARAMS: &[Param] = &[
        Param::with_default("t", "6", "the uniforms of a group, up to 1024"),
        Param::optional("d", "the cells, up to 2^20; by default one for 20 groups"),
    ];
    type Input = [f64];
    /// The powers, as fractions of 2⁶⁴.
    type State = Sorter;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let t: u64 = setup.args.within("t", 1..=1024)?;
        let groups = setup.len / t;
        let d = match setup.args.optional::<u64>("d")? {
            Some(_) => setup.args.within("d", 2..=MOST_CELLS)?,
            None => (groups / 20).clamp(2, MOST_CELLS),
        };
        setup.require_len(crate::catalog::classes::LEAST_EXPECTED as u64 * d * t)?;
        let null = CellDistribution::new(setup.mode, groups, vec![1.0 / d as f64; d as usize])?;
        Ok(Self { t: t as usize, d, groups, null })
    }

    fn reset(&self, powers: &mut Sorter) {
        powers.reset(self.groups);
    }

    fn feed(&self, powers: &mut Sorter, uniforms: &[f64]) {
        let mut batch = [0.0; BATCH];
        for chunk in uniforms.chunks(BATCH * self.t) {
            let batch = &mut batch[..chunk.len() / self.t];
            raise_maxima(chunk, self.t, batch);
            // The odd fraction keeps clear of both 0 and 1.
            powers.extend(batch.iter().map(|power| ((power * TWO_TO_63) as i64 as u64) << 1 | 1));
        }
    }

    fn finish(&self, powers: &mut Sorter) -> Vec<Outcome> {
        let (mut counts, mut rank, mut a2) = (vec![0; self.d as usize], 0, 0.0);
        powers.drain(|sorted| {
            for &power in sorted {
                counts[((u128::from(power) * u128::from(self.d)) >> 64) as usize] += 1;
            }
            for neighbours in sorted.chunks(NEIGHBOURS) {
                a2 += share_of_a2(neighbours, rank, self.groups);
                rank += neighbours.len() as u64;
            }
        });
        vec![self.null.outcome(&counts), Outcome::new(a2, anderson_darling::upper(a2, self.groups))]
    }

    fn statistics(&self) -> Vec<String> {
        vec!["chi2".into(), "anderson-darling".into()]
    }

    fn granule(&self) -> u64 {
        self.t as u64
    }

    fn memory(&self) -> u64 {
        buckets::memory(self.groups).saturating_add(8 * self.d)
    }

    fn approximation(&self) -> Option<Approximation> {
        let fitted = Approximation::of_anderson_darling(self.groups);
        Some(self.null.approximation().into_iter().fold(fitted, Approximation::or_worse))
    }
}

kernel! {
    fn raise_maxima(uniforms: &[f64], t: usize, powers: &mut [f64]) {
        let mut maxima = [0.0; BATCH];
        for (largest, group) in maxima.iter_mut().zip(uniforms.chunks_exact(t)) {
            *largest = group.iter().fold(0.0, |largest, &u| if u > largest { u } else { largest });
        }
        powers.fill(1.0);
        for bit in (0..=t.ilog2()).rev() {
            for (power, &largest) in powers.iter_mut().zip(&maxima) {
                let factor = if t >> bit & 1 == 1 { largest } else { 1.0 };
                *power = *power * *power * factor;
            }
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::Mode;
    use crate::catalog::trial::{build, scores};
    use crate::math::{PValue, pearson};
    use crate::stream::Range;
    use crate::testing::words;

    const LEN: usize = 500_003;

    fn scored(uniforms: &[f64]) -> Vec<crate::catalog::Score> {
        let test: MaxOfT = build("t=5,d=100", Mode::Exact, Range::U32, LEN).unwrap();
        scores(&test, &uniforms.chunks(5 * 777).collect::<Vec<_>>()).into_iter().flatten().collect()
    }

    #[test]
    fn both_statistics_are_the_plain_ones() {
        let uniforms: Vec<f64> =
            words(LEN, 32).iter().map(|&word| word as f64 / 4_294_967_296.0).collect();
        let power = |group: &[f64]| libm::pow(group.iter().copied().fold(0.0, f64::max), 5.0);
        let mut powers: Vec<f64> = uniforms.chunks_exact(5).map(power).collect();
        powers.sort_by(f64::total_cmp);
        let mut counts = [0; 100];
        powers.iter().for_each(|power| counts[(power * 100.0) as usize] += 1);
        let scores = scored(&uniforms);
        assert!((scores[0].value - pearson::statistic(&counts, &[0.01; 100])).abs() < 1e-9);
        let a2 = anderson_darling::statistic(powers.into_iter().map(PValue::new));
        assert!((scores[1].value - a2).abs() < 1e-9);
    }

    #[test]
    fn a_constant_stream_at_either_end_fails_with_a_number() {
        for u in [0.0, 1.0f64.next_down()] {
            assert!(
                scored(&vec![u; LEN])
                    .iter()
                    .all(|score| score.value.is_finite() && score.ln_evidence() < -1000.0)
            );
        }
    }
}
