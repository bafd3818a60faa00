use super::uniform_sample::{BATCH, UniformSample};
use crate::catalog::cells::CellDistribution;
use crate::catalog::{
    Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained, testu01,
};
use crate::math::{anderson_darling, buckets};
use crate::platform::simd::kernel;
use crate::spec::Param;

explained! {
    /// Does the largest of t uniforms have the right distribution?
    ///
    /// Finds: large values that come together or avoid each other, and outputs of too coarse a
    /// resolution. Both distort simulations of extremes.
    ///
    /// Statistic: the maximum of each group of t uniforms is raised to the power t, which makes it
    /// uniform. `chi2` is Pearson's X² of these powers in d equal cells, and `anderson-darling` is
    /// their A².
    ///
    /// Null: for `chi2` multinomial, or the χ² distribution in `reference` mode. For A², Marsaglia
    /// and Marsaglia's distribution. In `reference` mode with the consecutive layout, the p-value
    /// of A² is its lower tail, as in TestU01.
    ///
    /// Restrictions: each cell must expect 10 groups. The powers are kept in memory.
    ///
    /// Source: Knuth, The Art of Computer Programming, vol. 2, §3.3.2 H.
    pub struct MaxOfT {
        t: usize,
        d: u64,
        groups: u64,
        null: CellDistribution,
        follows_testu01: bool,
    }
}

const MOST_CELLS: u64 = 1 << 20;

impl Test for MaxOfT {
    const NAME: &str = "max-of-t";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the largest of successive outputs");
    const PARAMS: &[Param] = &[
        Param::with_default("t", "6", "the uniforms of a group, up to 1024"),
        Param::optional("d", "the number of cells, up to 2^20; by default one for every 20 groups"),
    ];
    type Input = [f64];
    type State = UniformSample;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let t: u64 = setup.args.within("t", 1..=1024)?;
        let groups = setup.len / t;
        let d = match setup.args.optional::<u64>("d")? {
            Some(_) => setup.args.within("d", 2..=MOST_CELLS)?,
            None => (groups / 20).clamp(2, MOST_CELLS),
        };
        setup.require_len(crate::catalog::classes::LEAST_EXPECTED as u64 * d * t)?;
        let null = CellDistribution::new(setup.mode, groups, vec![1.0 / d as f64; d as usize])?;
        let follows_testu01 = setup.is_consecutive && !setup.is_exact();
        Ok(Self { t: t as usize, d, groups, null, follows_testu01 })
    }

    fn reset(&self, powers: &mut UniformSample) {
        powers.reset(self.groups);
    }

    fn feed(&self, powers: &mut UniformSample, uniforms: &[f64]) {
        powers.extend(uniforms, self.t, |groups, powers| raise_maxima(groups, self.t, powers));
    }

    fn finish(&self, powers: &mut UniformSample) -> Vec<Outcome> {
        let mut counts = vec![0; self.d as usize];
        let a2 = powers.a_squared(|sorted| {
            for &power in sorted {
                counts[((u128::from(power) * u128::from(self.d)) >> 64) as usize] += 1;
            }
        });
        let fit = match self.follows_testu01 {
            true => testu01::fit_from_below(Mode::Reference, a2, self.groups),
            false => Outcome::new(a2, anderson_darling::upper(a2, self.groups)),
        };
        vec![self.null.outcome(&counts), fit]
    }

    fn of_sum(&self, statistic: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        (statistic == 0).then(|| self.null.of_sum(sum, blocks))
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

#[cfg(test)]
mod tests {
    use super::*;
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
