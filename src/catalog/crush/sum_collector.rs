use super::segment_lengths::{LengthCounts, SEGMENTS, SegmentLengths};
use crate::catalog::{Approximation, Outcome, Setup, Test, Unfit, explained};
use crate::math::irwin_hall;
use crate::spec::Param;
use crate::stream::simd::kernel;

explained! {
    /// Does it take as many uniforms as it should for their sum to pass a goal?
    ///
    /// Finds: dependence among a few dozen neighbouring outputs, as in lagged Fibonacci generators
    /// with short lags. It distorts simulations of arrivals and waiting times.
    ///
    /// Statistic: a segment ends with the uniform that takes its sum above `goal`. Pearson's X²
    /// compares the lengths of the first `segments` segments, pooled so that each class expects 10.
    ///
    /// Null: multinomial with the exact probabilities; the χ² distribution in `reference` mode.
    /// A block that ends before its last segment gets Hoeffding's bound on the chance of that.
    ///
    /// Restrictions: a block so long that this chance is below 1e-15, and two classes that expect
    /// 10 segments each. A segment is given up at a length that has a chance below 1e-18.
    ///
    /// Source: Ugrin-Šparac (1991).
    pub struct SumCollector {
        goal: f64,
        lengths: SegmentLengths,
    }
}

const NEGLIGIBLE: f64 = 1e-18;

impl Test for SumCollector {
    const NAME: &str = "sum-collector";
    const ABOUT: &str = Self::DOC;
    const PARAMS: &[Param] =
        &[Param::with_default("goal", "10", "the sum to pass, from 1 to 100"), SEGMENTS];
    const STOPS_EARLY: bool = true;
    type Input = [f64];
    /// The counts, and the sum of the segment under way.
    type State = (LengthCounts, f64);

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let goal = setup.args.within("goal", 1.0..=100.0)?;
        let (mut masses, mut unfinished) = (Vec::new(), 1.0);
        for still in irwin_hall::at_most_by_terms(goal).take_while(|&still| still > NEGLIGIBLE) {
            masses.push(unfinished - still);
            unfinished = still;
        }
        masses.push(unfinished);
        Ok(Self { goal, lengths: SegmentLengths::new(setup, &masses)? })
    }

    fn reset(&self, state: &mut Self::State) {
        *state = (self.lengths.no_counts(), 0.0);
    }

    fn feed(&self, (counts, progress): &mut Self::State, items: &Self::Input) {
        collect(self, items, counts, progress);
    }

    fn finish(&self, (counts, _): &mut Self::State) -> Vec<Outcome> {
        vec![self.lengths.outcome(counts)]
    }

    fn taken(&self, (counts, _): &Self::State) -> Option<u64> {
        counts.taken()
    }

    fn of_sum(&self, _: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.lengths.classes.of_sum(sum, blocks))
    }

    fn approximation(&self) -> Option<Approximation> {
        self.lengths.classes.approximation()
    }
}

kernel! {
    fn collect(test: &SumCollector, uniforms: &[f64], counts: &mut LengthCounts, sum: &mut f64) {
        let goal = test.goal;
        test.lengths.count(uniforms, counts, sum, |sum, u| {
            *sum += u;
            *sum > goal
        });
    }
}
