use super::frequencies::Frequencies;
use super::moments::{MomentSums, Moments};
use super::tails::{TailCounts, TailValues};
use crate::catalog::clue::{Clue, ValuesSeen};
use crate::catalog::score::Score;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::distribution::{MeasureKind, Model, PointMeasure};
use crate::math::real::ln;
use crate::math::{PValue, Tails};
use std::sync::Arc;

explained! {
    /// Are points spread as they should be, in every direction?
    ///
    /// Finds: directions that crowd at the poles or towards the corners of a cube, a wrong radius,
    /// and wrong means, variances or correlations.
    ///
    /// Statistic: `frequencies`, `moments` and `tails` test each coordinate, the sums and differences
    /// of pairs of coordinates, the sum of all, and the length. For normal points that is the
    /// Mahalanobis distance. Of more than 10 coordinates only the first 45 pairs of neighbours count.
    /// The statistic is −log₁₀ of the least p-value for the coordinates, the diagonals or the length.
    ///
    /// Null: Bonferroni's bound, which is conservative.
    ///
    /// Restrictions: a source with `sphere(d)`, `ball(d)` or `multivariate-normal(mean,cov)`.
    ///
    /// Source: Cramér and Wold (1936), who showed that its projections decide a distribution.
    pub struct PointSpread {
        dimensions: usize,
        model: Arc<Model>,
        /// For each of the model's groups of measures.
        tests: Vec<GroupTests>,
    }
}

const KINDS: [(MeasureKind, &str); 3] = [
    (MeasureKind::Coordinate, "coordinates"),
    (MeasureKind::Diagonal, "diagonals"),
    (MeasureKind::Length, "length"),
];
/// A mean or a variance says more than a count, so it is told if it has this share of the evidence.
const TELLING: f64 = 0.25;

/// The first two need some data.
struct GroupTests(Option<Frequencies>, Option<Moments>, TailCounts);

#[derive(Default)]
pub struct PointCounts {
    by_measure: Vec<(Vec<u64>, MomentSums, TailValues)>,
    measured: Vec<u64>,
}

impl Test for PointSpread {
    const NAME: &str = "points";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Uneven, "the points");
    const VALUES: bool = true;
    type Input = [u64];
    type State = PointCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let cloud = setup.model.distribution.cloud();
        let cloud = cloud.ok_or_else(|| Unfit::skip("needs a distribution of points"))?;
        let dimensions = cloud.dimensions();
        setup.require_len(dimensions as u64)?;
        let tests = |(model, _): &(Arc<Model>, _)| {
            let setup = Setup { model, len: setup.len / dimensions as u64, ..*setup };
            let tails = TailCounts::new(&setup)?;
            Ok(GroupTests(Frequencies::new(&setup).ok(), Moments::new(&setup).ok(), tails))
        };
        let tests = setup.model.measures().iter().map(tests).collect::<Result<_, Unfit>>()?;
        Ok(Self { dimensions, model: setup.model.clone(), tests })
    }

    fn reset(&self, state: &mut PointCounts) {
        state.by_measure.resize_with(self.measures().count(), Default::default);
        for ((_, tests), states) in self.measures().zip(&mut state.by_measure) {
            tests.0.iter().for_each(|test| test.reset(&mut states.0));
            tests.1.iter().for_each(|test| test.reset(&mut states.1));
            tests.2.reset(&mut states.2);
        }
    }

    fn feed(&self, PointCounts { by_measure, measured }: &mut PointCounts, keys: &[u64]) {
        for ((measure, tests), states) in self.measures().zip(by_measure) {
            measure.apply(keys.chunks_exact(self.dimensions), measured);
            tests.0.iter().for_each(|test| test.feed(&mut states.0, measured));
            tests.1.iter().for_each(|test| test.feed(&mut states.1, measured));
            tests.2.feed(&mut states.2, measured);
        }
    }

    fn finish(&self, state: &mut PointCounts) -> Vec<Outcome> {
        let mut scores = Vec::new();
        for ((measure, tests), states) in self.measures().zip(&mut state.by_measure) {
            let outcomes = tests.0.iter().flat_map(|test| test.finish(&mut states.0));
            let outcomes =
                outcomes.chain(tests.1.iter().flat_map(|test| test.finish(&mut states.1)));
            let outcomes = outcomes.chain(tests.2.finish(&mut states.2));
            scores.extend(outcomes.flat_map(|outcome| outcome.score(0.5)).map(|it| (measure, it)));
        }
        let of_kind = |&(kind, _): &(MeasureKind, &str)| {
            least_of(&Vec::from_iter(scores.iter().filter(|(measure, _)| measure.kind == kind)))
        };
        self.kinds().map(of_kind).collect()
    }

    fn statistics(&self) -> Vec<String> {
        self.kinds().map(|(_, name)| name.to_string()).collect()
    }

    fn granule(&self) -> u64 {
        64 * self.dimensions as u64
    }

    fn memory(&self) -> u64 {
        self.measures().filter_map(|(_, tests)| tests.0.as_ref()).map(Test::memory).sum()
    }

    fn approximation(&self) -> Option<Approximation> {
        Some(Approximation::of_bound())
    }
}

impl PointSpread {
    fn measures(&self) -> impl Iterator<Item = (&PointMeasure, &GroupTests)> {
        let groups = self.model.measures().iter().zip(&self.tests);
        groups.flat_map(|((_, measures), tests)| measures.iter().map(move |it| (it, tests)))
    }

    fn kinds(&self) -> impl Iterator<Item = &(MeasureKind, &str)> {
        KINDS.iter().filter(|(kind, _)| self.measures().any(|(measure, _)| measure.kind == *kind))
    }
}

/// One outcome for the strongest of these `scores`.
fn least_of(scores: &[&(&PointMeasure, Score)]) -> Outcome {
    let ln_least = scores.iter().map(|(_, score)| score.ln_evidence()).fold(0.0, f64::min);
    let bound = PValue::from_ln_p(ln_least + ln(scores.len() as f64));
    let tails = Tails::between(bound, PValue::new(0.0));
    Outcome::new(0.0 - ln_least / ln(10.0), tails).printed_as(bound).with_any_clue(|| {
        let clued = scores.iter().filter_map(|(measure, score)| {
            let Clue::Values(seen) = score.clue.as_deref()? else { return None };
            let weight = if seen.fault.is_count() { TELLING } else { 1.0 };
            Some((weight * score.ln_evidence(), measure, seen))
        });
        let (_, measure, seen) = clued.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(ValuesSeen {
            finding: format!("for {}, {}", measure.label, seen.finding),
            ..seen.clone()
        })
    })
}
