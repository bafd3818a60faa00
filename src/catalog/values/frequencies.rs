use crate::catalog::cells::CellDistribution;
use crate::catalog::classes::LEAST_EXPECTED;
use crate::catalog::clue::{CellsSeen, ValueFault, ValuesSeen};
use crate::catalog::{Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::distribution::{ClassCounter, Cut, ValueClass, merged};
use crate::math::{Tails, gamma, pearson};

explained! {
    /// Does each part of the distribution get its share of the values?
    ///
    /// Finds: any wrong distribution, from a shifted one to a single value that is too common.
    ///
    /// Statistic: Pearson's X² over about 4, 16, 64, 256, 1,024 and 4,096 classes of equal
    /// probability, as far as each expects 10 values. A likely value has a class of its own.
    ///
    /// Null: that of `chi2`. Where rounding errors could move the counts, each deviation is first
    /// reduced by the most that they could add to it, and the χ² distribution is used.
    ///
    /// Restrictions: two classes that expect 10 values each.
    ///
    /// Source: Pearson (1900).
    pub struct Frequencies {
        counter: ClassCounter,
        scales: Vec<Division>,
        n: u64,
    }
}

const SCALES: [usize; 6] = [4, 16, 64, 256, 1024, 4096];
/// Rounding errors that add less than this to √X² are left to the declared error.
const NEGLIGIBLE: f64 = 0.002;

struct Division {
    cuts: Vec<Cut>,
    chances: Vec<f64>,
    null: CellDistribution,
    /// The most that rounding errors add to √X².
    leeway: f64,
}

impl Test for Frequencies {
    const NAME: &str = "frequencies";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Uneven, "the values");
    const VALUES: bool = true;
    type Input = [u64];
    type State = Vec<u64>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let (model, n) = (setup.values()?, setup.len);
        let least = LEAST_EXPECTED / n as f64;
        let finest = merged(model.cuts(), SCALES[SCALES.len() - 1], least);
        let mut divisions = Vec::from_iter(SCALES.map(|classes| merged(&finest, classes, least)));
        divisions.retain(|cuts| !cuts.is_empty());
        // Of two divisions that are much alike, the finer one stays.
        divisions.reverse();
        divisions.dedup_by(|coarser, finer| 3 * (coarser.len() + 1) > 2 * (finer.len() + 1));
        let scale = |cuts: Vec<Cut>| {
            let chances = Vec::from_iter(ValueClass::between(&cuts).map(ValueClass::probability));
            let moved = ValueClass::between(&cuts)
                .map(|class| model.leeway(class) * model.leeway(class) / class.probability());
            let leeway = (n as f64 * moved.sum::<f64>()).sqrt();
            Ok(Division {
                null: CellDistribution::new(Mode::Exact, n, chances.clone())?,
                cuts,
                chances,
                leeway,
            })
        };
        let scales: Vec<Division> =
            divisions.into_iter().rev().map(scale).collect::<Result<_, Unfit>>()?;
        if scales.is_empty() {
            return Err(Unfit::skip(format!(
                "needs more than {n} values, so that two classes expect 10 each"
            )));
        }
        Ok(Self { counter: ClassCounter::new(model, finest), scales, n })
    }

    fn reset(&self, counts: &mut Vec<u64>) {
        *counts = self.counter.no_counts();
    }

    fn feed(&self, counts: &mut Vec<u64>, keys: &[u64]) {
        self.counter.classify(keys, |class, _| counts[class] += 1);
    }

    fn finish(&self, fine: &mut Vec<u64>) -> Vec<Outcome> {
        self.scales.iter().map(|scale| self.outcome(scale, fine)).collect()
    }

    fn statistics(&self) -> Vec<String> {
        self.scales.iter().map(|scale| format!("{} classes", scale.chances.len())).collect()
    }

    fn memory(&self) -> u64 {
        16 * self.counter.cuts.len() as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Derived: the density of √X² stays below 0.8.
        let of_scale = |scale: &Division| {
            let blurred =
                (scale.leeway > 0.0).then(|| Approximation::of_rounding(0.8 * scale.leeway));
            let chi_square = (scale.leeway >= NEGLIGIBLE)
                .then(|| Approximation::of_count((self.n as f64).sqrt() / 2.0));
            [scale.null.approximation(), blurred, chi_square]
        };
        self.scales.iter().flat_map(of_scale).flatten().reduce(Approximation::or_worse)
    }
}

impl Frequencies {
    fn outcome(&self, scale: &Division, fine: &[u64]) -> Outcome {
        let (mut counts, mut class) = (vec![0; scale.chances.len()], 0);
        for (count, finer) in fine.iter().zip(self.counter.classes()) {
            counts[class] += count;
            class += usize::from(
                finer.through.map(|cut| cut.last) == scale.cuts.get(class).map(|cut| cut.last),
            );
        }
        // What is left of each class's deviation, in standard deviations.
        let unexplained = |(class, &found): (ValueClass, &u64)| {
            let [expected, leeway] = [class.probability(), self.counter.model.leeway(class)]
                .map(|it| it * self.n as f64);
            ((found as f64 - expected).abs() - leeway).max(0.0) / (expected + leeway).sqrt()
        };
        let misfits = || ValueClass::between(&scale.cuts).zip(&counts).map(unexplained);
        let outcome = if scale.leeway < NEGLIGIBLE {
            scale.null.outcome(&counts)
        } else {
            // The exact distribution guards the far tail of X², so the χ² one only lowers the evidence.
            let (value, degrees) =
                (pearson::statistic(&counts, &scale.chances), scale.cuts.len() as f64);
            let step = 2.0 * counts.len() as f64 / self.n as f64;
            let at = |root: f64| gamma::chi_square(root.max(0.0) * root, degrees);
            let blurred = Tails::between(
                at(misfits().map(|it| it * it).sum::<f64>().sqrt()),
                at((value + step).sqrt() + scale.leeway),
            );
            scale.null.outcome(&counts).widened_to(blurred)
        };
        outcome.with_clue(|| {
            let classes = ValueClass::between(&scale.cuts).zip(counts.iter().copied());
            let ((class, found), _) = classes
                .zip(misfits())
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .expect("there are two classes");
            let cells = CellsSeen::new(&counts, |class| scale.chances[class]);
            ValuesSeen::of_count(
                ValueFault::of_class(class),
                self.counter.tell(class, found, self.n),
                cells,
            )
        })
    }
}
