use crate::catalog::{
    Family, Measure, Outcome, Setup, Sight, Speciality, Test, Traits, Unfit, explained,
};
use crate::math::spectral::{self, MOST_DIMENSIONS};
use crate::spec::{Param, human};
use crate::stream::Recurrence;

explained! {
    /// How far apart are the hyperplanes of a congruential generator, computed from its parameters?
    ///
    /// Finds: a badly chosen multiplier, whose tuples fill the cube unevenly. It says nothing
    /// of whether the modulus is large enough; `lattice` finds the same planes from outputs.
    ///
    /// Statistic: a figure of merit for each dimension, where 1 is the best possible. The
    /// hyperplanes are 1/ν apart, where ν is the length of the shortest vector of the dual lattice.
    /// The figure is ν divided by the largest ν that any lattice of this density can have.
    ///
    /// Null: none, and no p-value: a row FAILs if its figure is below `merit`.
    ///
    /// Restrictions: only for a built-in generator that is an LCG or a GLCG, or equivalent to one,
    /// as an MWC is, with no view applied. The test reads no outputs, and takes no `n`. The best
    /// lattice is known in dimensions 2 to 8 and 24 only.
    ///
    /// Source: Coveyou and MacPherson (1967); Knuth, The Art of Computer Programming, vol. 2,
    /// §3.3.4.
    pub struct Spectral {
        recurrence: Recurrence,
        dimensions: Vec<usize>,
        least_merit: f64,
    }
}

impl Test for Spectral {
    const NAME: &str = "spectral";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Points, "the weighted sums of successive outputs")
        .seeing(Sight::Relation)
        .specialist_in(Speciality::Congruence);
    const PARAMS: &[Param] = &[
        Param::with_default("dimensions", "8", "the highest dimension, up to 24"),
        Param::with_default("merit", "0.1", "the least figure of merit that passes"),
    ];
    const USUAL_N: Option<u64> = Some(0);
    type Input = [u64];
    type State = ();

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let highest = setup.args.within("dimensions", 2..=MOST_DIMENSIONS)?;
        let least_merit = setup.args.within("merit", 0.0..=1.0)?;
        let recurrence = setup.recurrence.cloned().ok_or_else(|| {
            Unfit::skip(
                "needs the parameters of a built-in LCG, GLCG or MWC; `lattice` works from outputs",
            )
        })?;
        // Up to the order of the recurrence every tuple occurs.
        let order = recurrence.multipliers.len();
        let dimensions: Vec<usize> = (order + 1..=highest).filter(|&t| t <= 8 || t == 24).collect();
        if dimensions.is_empty() {
            return Err(Unfit::skip(format!(
                "a recurrence of order {order} has no figure of merit in these dimensions"
            )));
        }
        Ok(Self { recurrence, dimensions, least_merit })
    }

    fn feed(&self, (): &mut (), _: &[u64]) {}

    fn finish(&self, (): &mut ()) -> Vec<Outcome> {
        let dimensions = self.dimensions[0]..=self.dimensions[self.dimensions.len() - 1];
        let figures = match spectral::figures(&self.recurrence, dimensions) {
            Ok(figures) => figures,
            Err(reason) => return vec![Outcome::left_out(reason); self.dimensions.len()],
        };
        let outcome = |figure: spectral::LatticeQuality| {
            let (merit, distance) = (figure.merit?, human::two_digits(figure.distance));
            let note = format!(
                "at most {} plane{}, {distance} apart",
                figure.planes,
                if figure.planes.is_one() { "" } else { "s" }
            );
            Some(Outcome::figure(merit, merit >= self.least_merit).with_note(note))
        };
        figures.into_iter().filter_map(outcome).collect()
    }

    fn statistics(&self) -> Vec<String> {
        self.dimensions.iter().map(|dimension| format!("t={dimension}")).collect()
    }

    fn traits(&self, statistic: usize) -> Traits {
        Self::TRAITS.measuring(Measure::Merit { dimension: self.dimensions[statistic] as u8 })
    }
}
