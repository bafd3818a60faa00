use crate::catalog::cells::CellDistribution;
use crate::catalog::classes::{Classes, LEAST_EXPECTED};
use crate::catalog::clue::{CellsSeen, CountSeen, ValueFault, ValuesSeen};
use crate::catalog::{Approximation, Family, Mode, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::distribution::{ClassCounter, ValueClass, merged};
use crate::math::binomial;
use crate::spec::human::{against, grouped, precisely};

explained! {
    /// Are the low bits and the last digits of whole numbers as they should be?
    ///
    /// Finds: integers that passed through a float, a short word that was scaled to a large range,
    /// and codes whose digits are biased.
    ///
    /// Statistic: Pearson's X² of the values mod 2, 10 and 16, and of the values mod 2 and 3 within
    /// each eighth of the distribution. For a range that ends in zeros, X² of all those decimal
    /// digits together. For another uniform range M, the values that floor(M·w/2^b) gives more
    /// often than the rest, for words w of b = 15, 16, 24, 31, 32 or 53 bits.
    ///
    /// Null: that of `chi2`, with the rare classes pooled; the binomial distribution for the count.
    ///
    /// Restrictions: integers that are stored exactly, and two classes that expect 10 values each.
    /// A uniform range must be above 256.
    ///
    /// Source: Ottoboni and Stark (2018) for the scaled word.
    pub struct LowDigits {
        counter: ClassCounter,
        /// What the key 0 leaves mod `PERIOD`.
        origin: u64,
        residues: Vec<ResidueClasses>,
        /// Whether the distribution has more values than `frequencies` tells apart.
        is_wide: bool,
        /// So many of the last decimal digits are uniform and independent.
        digits: Option<(u32, CellDistribution)>,
        scaled: Vec<ScaledWord>,
        n: u64,
    }
}

/// Each modulus, and whether the parts are told apart.
const MODULI: [(usize, bool); 5] = [(2, false), (2, true), (3, true), (10, false), (16, false)];
const PERIOD: usize = 240;
const PARTS: usize = 8;
const WORD_BITS: [u32; 6] = [15, 16, 24, 31, 32, 53];
/// A word with so many times the values of the range leaves too faint a bias to look for.
const FAINTEST: u128 = 1 << 14;
/// `frequencies` sees each value of a range up to this.
const NARROW: u128 = 1024;
const FEW: u128 = 256;

struct ResidueClasses {
    modulus: usize,
    is_by_part: bool,
    /// By part, and within a part by residue.
    chances: Vec<f64>,
    classes: Classes,
}

/// The value x is favoured if x·`step` + `start` mod 2^128 is below `limit`.
struct ScaledWord {
    bits: u32,
    step: u128,
    start: u128,
    limit: u128,
    chance: f64,
}

#[derive(Default)]
pub struct DigitCounts {
    by_part: Vec<u64>,
    by_digit: [u64; 10],
    favoured: [u64; WORD_BITS.len()],
}

impl Test for LowDigits {
    const NAME: &str = "low-digits";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Uneven, "the last digits of the values");
    const VALUES: bool = true;
    type Input = [u64];
    type State = DigitCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let (model, n) = (setup.values()?, setup.len);
        let origin = model.integer(0).filter(|_| model.has_exact_integers());
        let origin = origin.ok_or_else(|| Unfit::skip("needs integers that are stored exactly"))?;
        let counter =
            ClassCounter::new(model, merged(model.cuts(), PARTS, LEAST_EXPECTED / n as f64));
        let of_parts = Vec::from_iter(counter.classes().map(|part| model.residues(part, PERIOD)));
        let size = model.distribution.integers().map(|bounds| bounds.range.size());
        if size.is_some_and(|size| size <= FEW) {
            return Err(Unfit::skip(format!("needs a range above {FEW}")));
        }
        let is_wide = model.cuts().len() as u128 >= NARROW;
        let of_modulus = |&(modulus, is_by_part): &(usize, bool)| {
            let chances = folded(&of_parts.concat(), modulus, is_by_part);
            let classes =
                Classes::of_common(&Setup { mode: Mode::Exact, ..*setup }, n, "values", &chances);
            classes.map(|classes| ResidueClasses { modulus, is_by_part, chances, classes })
        };
        let mut all = MODULI[..if is_wide { MODULI.len() } else { 1 }].iter().map(of_modulus);
        let residues =
            all.next().into_iter().chain(all.filter(Result::is_ok)).collect::<Result<_, _>>()?;
        let uniform_digits = |size: u128| {
            (1..20).take_while(|&digits| size.is_multiple_of(10u128.pow(digits))).last()
        };
        let digits =
            size.and_then(uniform_digits).filter(|&digits| digits > 1 && origin >= 0 && n >= 50);
        let digits = digits.map(|digits| {
            CellDistribution::new(Mode::Exact, n * u64::from(digits), vec![0.1; 10])
                .map(|null| (digits, null))
        });
        let scaled =
            WORD_BITS.into_iter().filter_map(|bits| ScaledWord::new(bits, size?)).collect();
        Ok(Self {
            counter,
            origin: origin.rem_euclid(PERIOD as i128) as u64,
            residues,
            is_wide,
            digits: digits.transpose()?,
            scaled,
            n,
        })
    }

    fn reset(&self, state: &mut DigitCounts) {
        *state = DigitCounts {
            by_part: vec![0; PERIOD * (self.counter.cuts.len() + 1)],
            ..DigitCounts::default()
        };
    }

    fn feed(&self, state: &mut DigitCounts, keys: &[u64]) {
        const MODULUS: u64 = PERIOD as u64;
        self.counter.classify(keys, |part, key| {
            state.by_part[part * PERIOD + ((key % MODULUS + self.origin) % MODULUS) as usize] += 1
        });
        if let Some((digits, _)) = self.digits {
            let period = 10u128.pow(digits) as u64;
            let origin = (self.counter.model.integer(0).unwrap_or(0) % i128::from(period)) as u64;
            for &key in keys {
                let mut rest = ((u128::from(key) + u128::from(origin)) % u128::from(period)) as u64;
                for _ in 0..digits {
                    state.by_digit[(rest % 10) as usize] += 1;
                    rest /= 10;
                }
            }
        }
        for (word, favoured) in self.scaled.iter().zip(&mut state.favoured) {
            *favoured += keys.iter().filter(|&&key| word.favours(key)).count() as u64;
        }
    }

    fn finish(&self, state: &mut DigitCounts) -> Vec<Outcome> {
        let of_residues = self.residues.iter().map(|it| self.of_residues(it, &state.by_part));
        let of_digits = self.digits.iter().map(|(digits, null)| {
            null.outcome(&state.by_digit).with_clue(|| {
                let cells = CellsSeen::new(&state.by_digit, |_| 0.1);
                let (digit, found, expected) = cells.worst();
                let finding = format!(
                    "{} of the last {digits} digits of the values are {digit}, {}",
                    grouped(found),
                    against(expected)
                );
                ValuesSeen::of_count(ValueFault::LowDigits, finding, cells)
            })
        });
        let of_words =
            self.scaled.iter().zip(state.favoured).map(|(word, found)| word.outcome(found, self.n));
        of_residues.chain(of_digits).chain(of_words).collect()
    }

    fn statistics(&self) -> Vec<String> {
        let name = |it: &ResidueClasses| {
            format!("mod {}{}", it.modulus, if it.is_by_part { " by part" } else { "" })
        };
        let digits = self.digits.iter().map(|_| "digits".into());
        let words = self.scaled.iter().map(|word| format!("scaled {} bits", word.bits));
        self.residues.iter().map(name).chain(digits).chain(words).collect()
    }

    fn memory(&self) -> u64 {
        (8 * PERIOD * (self.counter.cuts.len() + 1)) as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        let of_digits = self.digits.iter().map(|(_, null)| null.approximation());
        self.residues
            .iter()
            .map(|it| it.classes.approximation())
            .chain(of_digits)
            .flatten()
            .reduce(Approximation::or_worse)
    }
}

impl LowDigits {
    fn of_residues(&self, it: &ResidueClasses, by_part: &[u64]) -> Outcome {
        let counts = folded(by_part, it.modulus, it.is_by_part);
        it.classes.outcome(&counts).with_clue(|| {
            let cells = CellsSeen::new(&counts, |cell| it.chances[cell]);
            let (cell, found, expected) = cells.worst();
            let (part, residue) = (cell / it.modulus, cell % it.modulus);
            let which = match (it.modulus, residue) {
                (2, _) => ["even", "odd"][residue].into(),
                (modulus, _) => format!("{residue} mod {modulus}"),
            };
            let among = |cells: &mut dyn Iterator<Item = f64>| {
                cells.skip(part * it.modulus).take(it.modulus).sum::<f64>()
            };
            let in_part = among(&mut counts.iter().map(|&count| count as f64));
            let shares =
                [found as f64 / in_part, it.chances[cell] / among(&mut it.chances.iter().copied())];
            let place = self.counter.classes().nth(part).filter(|_| it.is_by_part);
            let place = place
                .map(|part: ValueClass| format!(" {}", self.counter.model.spell_class(part)))
                .unwrap_or_default();
            // The part as a whole may have too many values or too few, which is no fault of the digits.
            let is_of_digits =
                (in_part * (shares[0] - shares[1])).abs() > 0.5 * (found as f64 - expected).abs();
            let [share, wanted] = precisely(100.0 * shares[0], 100.0 * shares[1]);
            match is_of_digits {
                // Among a few values, parity is only another count.
                true => ValuesSeen::of_count(
                    if self.is_wide { ValueFault::LowDigits } else { ValueFault::Frequencies },
                    format!("{share}% of the values{place} are {which}, not {wanted}%"),
                    cells,
                ),
                false => {
                    let finding = format!(
                        "{} values{place} are {which}, {}",
                        grouped(found),
                        against(expected)
                    );
                    ValuesSeen::of_count(ValueFault::Frequencies, finding, cells)
                }
            }
        })
    }
}

/// From the amounts for each part and residue mod `PERIOD`, those mod one of its divisors.
fn folded<T: Copy + Default + std::ops::AddAssign>(
    amounts: &[T],
    modulus: usize,
    is_by_part: bool,
) -> Vec<T> {
    let mut sums =
        vec![T::default(); modulus * if is_by_part { amounts.len() / PERIOD } else { 1 }];
    for (place, &amount) in amounts.iter().enumerate() {
        sums[usize::from(is_by_part) * (place / PERIOD) * modulus + place % modulus] += amount;
    }
    sums
}

impl ScaledWord {
    /// Of the values of a range of this `size`, 2^bits mod size get one word more than the others:
    /// the x for which −x·2^bits mod size is below that number.
    fn new(bits: u32, size: u128) -> Option<Self> {
        let (words, favoured) = (1 << bits, (1 << bits) % size);
        let as_fraction = |numerator: u128| {
            let (high, rest) = ((numerator << 64) / size, (numerator << 64) % size);
            (high << 64) | ((rest << 64) / size)
        };
        let is_telling =
            size > NARROW && size < 1 << 62 && words / FAINTEST < size && size / 16 < words;
        (is_telling && favoured > 0).then(|| Self {
            bits,
            step: as_fraction(size - favoured),
            start: as_fraction(1) / 2,
            limit: as_fraction(favoured),
            chance: favoured as f64 / size as f64,
        })
    }

    #[inline]
    fn favours(&self, value: u64) -> bool {
        u128::from(value).wrapping_mul(self.step).wrapping_add(self.start) < self.limit
    }

    fn outcome(&self, found: u64, n: u64) -> Outcome {
        let expected = self.chance * n as f64;
        Outcome::new(found as f64, binomial::tails(found, n, self.chance)).two_sided().with_any_clue(|| {
            let [share, wanted] = precisely(100.0 * found as f64 / n as f64, 100.0 * self.chance);
            let finding = format!("{share}% of the values are among the {wanted}% that a {}-bit word favours when it is scaled to the range", self.bits);
            let figure = CountSeen { found, expected, deviation: (expected * (1.0 - self.chance)).sqrt(), what: "favoured values".into() };
            (found as f64 > expected + figure.deviation).then(|| ValuesSeen::new(ValueFault::ScaledWord, finding, figure.into()))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_favoured_values_are_those_that_more_words_give() {
        for size in [1025, 5000, 13_107, 30_000, 40_000] {
            let (word, mut words) = (ScaledWord::new(15, size).unwrap(), vec![0; size as usize]);
            (0..1 << 15).for_each(|w: u128| words[((w * size) >> 15) as usize] += 1);
            for (value, count) in (0..).zip(words) {
                assert_eq!(word.favours(value), count > (1 << 15) / size, "{value} of {size}");
            }
        }
    }
}
