use crate::catalog::cells::CellDistribution;
use crate::catalog::clue::RecurrenceSeen;
use crate::catalog::{
    Approximation, Family, Mode, Outcome, Setup, Sight, Speciality, Test, Traits, Unfit, explained,
    testu01,
};
use crate::math::gf2::long_complexity;
use crate::spec::Param;
use crate::stream::Bits;

explained! {
    /// Does the linear complexity of the bits jump as often, and as far, as it should?
    ///
    /// Finds: any generator that is linear mod 2 and whose state is shorter than half the tested
    /// bits, such as MT19937. Its complexity stops growing. Such a generator is predictable, and
    /// harms algorithms that work mod 2.
    ///
    /// Statistic: the complexity is the length of the shortest linear feedback shift register that
    /// produces the bits so far. `number` counts its jumps, and `sizes` is Pearson's X² over their
    /// sizes. The time grows with the square of the length, so without `length` the test takes
    /// 10,000 + 2√n of a block's n bits, but at most 300,000, as TestU01's Rabbit does.
    ///
    /// Null: the complexity takes each possible value with probability ½, so the sizes are
    /// geometric. `exact` mode counts the jumps until the complexity passes half the length; their
    /// number is binomial. `reference` mode counts all jumps, and prints the upper tail of the
    /// normal distribution.
    ///
    /// Restrictions: at least 512 bits, or 2,048 in `exact` mode.
    ///
    /// Source: Carter (1989); Niederreiter (1991).
    pub struct ComplexityJumps {
        length: usize,
        mode: Mode,
    }
}

impl Test for ComplexityJumps {
    const NAME: &str = "complexity-jumps";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Linear, "the lengths of the shortest recurrences")
        .seeing(Sight::RecurrenceMod2)
        .specialist_in(Speciality::Linearity);
    const PARAMS: &[Param] =
        &[Param::optional("length", "the bits that are tested, from 2,048 to 2^22")];
    type Input = Bits;
    type State = Bits;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let given = setup.optional_within("length", 2048..=1 << 22)?;
        setup.require_len(given.unwrap_or(if setup.is_exact() { 2048 } else { 512 }))?;
        let usual = setup.len.min(10_000 + (4 * setup.len).isqrt()).min(300_000) / 32 * 32;
        Ok(Self { length: given.unwrap_or(usual) as usize, mode: setup.mode })
    }

    fn feed(&self, kept: &mut Bits, bits: &Bits) {
        kept.fill_up_to(self.length, bits);
    }

    fn finish(&self, kept: &mut Bits) -> Vec<Outcome> {
        let mut profile = long_complexity::profile(kept);
        let reached = profile.last().copied().unwrap_or(0);
        let recurrence = RecurrenceSeen::find(kept, &profile);
        let note = format!("the complexity of {} bits is {reached}", self.length);
        let (n, parity) = (self.length as f64, (self.length % 2) as f64);
        let number = if self.mode == Mode::Exact {
            profile.retain(|&complexity| complexity <= self.length / 2);
            Outcome::sign_test(profile.len() as f64, profile.len() as u64, self.length as u64 / 2)
        } else {
            let deviation = (n / 8.0 - (2.0 - parity) / (9.0 - parity)).sqrt();
            let excess = profile.len() as f64 - n / 4.0 - (4.0 + parity) / 12.0;
            testu01::normal(self.mode, excess / deviation, 1.0 / deviation)
        };
        vec![number.with_note(note).with_any_clue(|| recurrence), self.of_sizes(&profile)]
    }

    fn statistics(&self) -> Vec<String> {
        vec!["number".into(), "sizes".into()]
    }

    fn memory(&self) -> u64 {
        3 * self.length as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed: the number of jumps is not fixed, and the last class expects few of them.
        Some(Approximation::off_by(
            0.002 + 0.1 / (self.length as f64).sqrt(),
            "the χ² distribution is a limit",
        ))
    }
}

impl ComplexityJumps {
    fn of_sizes(&self, profile: &[usize]) -> Outcome {
        if profile.is_empty() {
            return Outcome::left_out("the complexity does not jump");
        }
        // The last class is open, and expects 20 or more of the length/4 jumps.
        let classes = (self.length / 40).ilog2() as usize;
        let mut counts = vec![0; classes];
        for (after, before) in profile.iter().zip([0].iter().chain(profile)) {
            counts[(after - before).min(classes) - 1] += 1;
        }
        let masses = (1..=classes).map(|size| 1.0 / (1u64 << size.min(classes - 1)) as f64);
        CellDistribution::outcome_once(self.mode, &counts, masses.collect())
    }
}
