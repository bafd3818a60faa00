use super::segment_lengths::{LengthCounts, SEGMENTS, SegmentLengths};
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::irwin_hall;
use crate::platform::simd::kernel;
use crate::spec::Param;

explained! {
    /// Does it take as many uniforms as it should for their sum to pass a goal?
    ///
    /// Finds: dependence among a few dozen neighbouring outputs, as in lagged Fibonacci generators
    /// with short lags. It distorts simulations of arrivals and waiting times.
    ///
    /// Statistic: uniforms are added until their sum exceeds `goal`; they make one segment.
    /// Pearson's X² compares how often each length occurs in the first `segments` segments. Lengths
    /// are pooled until each class expects 10 segments.
    ///
    /// Null: multinomial with the exact probabilities; the χ² distribution in `reference` mode. If
    /// the block ends before the last segment does, the p-value is Hoeffding's bound on the
    /// probability of that.
    ///
    /// Restrictions: the block must be so long that this probability is below 1e-15. At least two
    /// classes must expect 10 segments each. A segment is cut off at a length whose probability is
    /// below 1e-18.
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
    const TRAITS: Traits = Traits::new(Family::Dependence, "the sums of successive outputs");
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
