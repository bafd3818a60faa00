use super::bit_complexity;
use crate::catalog::{
    Family, Measure, Outcome, Setup, Sight, Speciality, Traits, Unfit, WholeBlockTest, explained,
};
use crate::spec::Param;
use crate::stream::{Bits, Range};

explained! {
    /// Does "odd or even", or "upper or lower half", follow a recurrence mod 2 from output to
    /// output?
    ///
    /// Finds: dice, digits or bytes from a generator that is linear mod 2, such as xorshift or the
    /// Mersenne Twister. If a range of even size is made by `%`, an output's parity is the
    /// generator's lowest bit. If it is made by scaling, the half that an output lies in is the
    /// generator's highest bit. Such outputs are predictable.
    ///
    /// Statistic: each output becomes one bit (a coin): odd or even, or in the upper or the lower
    /// half of the range. If the range has an odd size, one value is dropped so that the coin is
    /// fair. The value is the linear complexity of the coins.
    ///
    /// Null: exact, as for `bit-complexity`.
    ///
    /// Restrictions: from 16 to 2^22 outputs; the time grows with the square of the length.
    ///
    /// Source: Massey (1969); Rueppel (1986).
    pub struct CoinComplexity {
        n: u64,
        range: Range,
        of_parity: bool,
    }
}

impl WholeBlockTest for CoinComplexity {
    const NAME: &str = "coin-complexity";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Linear, "the lengths of the shortest recurrences")
        .seeing(Sight::RecurrenceMod2)
        .specialist_in(Speciality::Linearity);
    const PARAMS: &[Param] = &[Param::with_default("of", "parity", "`parity` or `half`")];
    type Input = [u64];
    type Scratch = ();

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let of_parity = setup.args.choice("of", &[("parity", true), ("half", false)])?;
        setup.require_len(16)?;
        setup.require_at_most(1 << 22)?;
        Ok(Self { n: setup.len, range: setup.range, of_parity })
    }

    fn outcome(&self, outputs: &[u64], (): &mut ()) -> Outcome {
        let (max, middle) = (self.range.max(), self.range.max() / 2);
        let unpaired = max.is_multiple_of(2).then_some(if self.of_parity { max } else { middle });
        let paired = outputs.iter().filter(|&&output| Some(output) != unpaired);
        let coin = |&output: &u64| if self.of_parity { output & 1 == 1 } else { output > middle };
        let coins: Bits = paired.map(coin).collect();
        if coins.is_empty() {
            return Outcome::left_out("every output is the range's unpaired value");
        }
        bit_complexity::outcome_of(&coins)
    }

    fn memory(&self) -> u64 {
        10 * self.n
    }

    fn traits(&self) -> Traits {
        let heads = if self.of_parity { "odd" } else { "in the upper half of the range" };
        Self::TRAITS.measuring(Measure::ComplexityOfBeing(heads))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, WholeBlock, trial};

    #[test]
    fn finds_the_order_of_xorshift_in_dice_and_digits() {
        let step = |&x: &u32| Some(x ^ x << 13).map(|x| x ^ x >> 17).map(|x| x ^ x << 5);
        let words = std::iter::successors(Some(1), step).map(u64::from).take(200);
        for size in [6, 10, 100] {
            let reduced: Vec<u64> = words.clone().map(|x| x % size).collect();
            let scaled: Vec<u64> = words.clone().map(|x| (x * size) >> 32).collect();
            for (args, outputs) in [("of=parity", reduced), ("of=half", scaled)] {
                let range = Range::new(size.into()).unwrap();
                let test =
                    trial::build::<WholeBlock<CoinComplexity>>(args, Mode::Exact, range, 200);
                assert_eq!(trial::score(&test.unwrap(), &outputs).value, 32.0, "{size} {args}");
            }
        }
    }
}
