use crate::catalog::clue::RelationSeen;
use crate::catalog::{
    Family, Outcome, Setup, Sight, Speciality, Traits, Unfit, WholeBlockTest, explained,
};
use crate::math::binomial;
use crate::math::relation::{Relation, Search};
use crate::spec::{Param, human};

explained! {
    /// Do tuples of outputs lie on parallel hyperplanes?
    ///
    /// Finds: linear congruential and multiply-with-carry generators with moduli of up to a few
    /// hundred bits, even if they are truncated or combined. A few thousand outputs are enough.
    /// Planes that are far apart in few dimensions ruin a simulation. A relation that needs dozens
    /// of dimensions shows that the generator is linear and predictable, but seldom harms a
    /// simulation.
    ///
    /// Statistic: a relation is a list of integers hᵢ for which Σ hᵢ·uᵢ mod 1 is nearly constant,
    /// where uᵢ are consecutive words scaled to [0, 1). For RANDU, 9u₁ − 6u₂ + u₃ is always 0
    /// mod 1. Lattice reduction on the block's first outputs proposes relations, in several
    /// dimensions and precisions, for the whole word and for its low half. The next outputs are
    /// used to choose one relation, and an interval around its constant. The rest of the block is
    /// cut into tuples, and the value counts those whose sum falls into that interval.
    ///
    /// Null: exactly binomial. All choices are made before those tuples are read, so the p-value
    /// needs no correction for the number of settings tried. The interval holds a whole number of
    /// the sum's possible values, so its probability is exact.
    ///
    /// Restrictions: at least 2,048 words; the default search needs 4,800. The time does not depend
    /// on the block's length, and grows with the fourth power of `dimensions`. The test seldom
    /// finds the planes if the range is below 256, or was made by `%`.
    ///
    /// Source: Marsaglia (1968) on the planes; Stern (1987) on finding relations by reduction.
    pub struct Lattice {
        n: u64,
        width: u32,
        /// Each search, with how many low bits of the word it reads.
        searches: Vec<(u32, Search)>,
    }
}

/// The dimensions tried, in order.
const DIMENSIONS: [usize; 14] = [2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 40, 48, 56, 64];
/// Up to this dimension searches are cheap, and go on after a finding to look for a worse one.
const CHEAP: usize = 8;
/// A word's low half is searched too, up to half the highest dimension, if it has this many bits.
const LEAST_LOW_BITS: u32 = 12;
/// The outputs that choose among the candidates.
const TRIAL_LEN: usize = 600;
/// The narrowest arc is 2^-this of the circle.
const NARROWEST_ARC: u32 = 8;

impl WholeBlockTest for Lattice {
    const NAME: &str = "lattice";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Points, "the weighted sums of successive outputs")
        .seeing(Sight::Relation)
        .specialist_in(Speciality::Congruence);
    const PARAMS: &[Param] =
        &[Param::with_default("dimensions", "48", "the highest dimension to search, up to 64")];
    const WORDS: bool = true;
    const USUAL_N: Option<u64> = Some(32_768);
    type Input = [u64];
    type Scratch = ();

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let highest = setup.args.within("dimensions", 2..=64usize)?;
        setup.require_len(2048)?;
        let width = setup.range.width();
        let mut searches = Vec::new();
        for dimension in
            DIMENSIONS.into_iter().filter(|&dimension| dimension < highest).chain([highest])
        {
            searches.push((width, search(dimension, width)));
            if 2 * dimension <= highest && width / 2 >= LEAST_LOW_BITS {
                searches.push((width / 2, search(dimension, width / 2)));
            }
        }
        searches.retain(|(_, search)| 2 * search.training_len() as u64 <= setup.len);
        Ok(Self { n: setup.len, width, searches })
    }

    fn outcome(&self, words: &[u64], (): &mut ()) -> Outcome {
        let training_len =
            self.searches.iter().map(|(_, search)| search.training_len()).max().unwrap_or(0);
        let (known, fresh) = words.split_at(training_len + TRIAL_LEN);
        let mut best: Option<(u32, Relation)> = None;
        for &(bits, search) in &self.searches {
            if search.dimension > CHEAP
                && best.as_ref().is_some_and(|(_, best)| best.is_convincing())
            {
                break;
            }
            let known = fractions(known, bits);
            let found = search.run(&known[..training_len], &known[training_len..]);
            let found = found.and_then(|relation| without_common_twos(bits, relation));
            best = found
                .filter(|found| best.as_ref().is_none_or(|best| outranks(found, best)))
                .or(best);
        }
        match best {
            Some((bits, relation)) => self.test(&relation, bits, &known[training_len..], fresh),
            None => Outcome::left_out("no relation could be proposed"),
        }
    }

    fn memory(&self) -> u64 {
        self.n.saturating_mul(8)
    }
}

/// A search finds moduli of up to about dimension × precision × windows/(dimension + windows)
/// bits. Its cost grows with all three, so high dimensions go without the finest precision.
fn search(dimension: usize, bits: u32) -> Search {
    let (windows, precision) = match dimension {
        ..=CHEAP => (16, 62),
        9..=16 => (24, 62),
        17..=24 => (dimension, 33),
        _ => (dimension, 24),
    };
    Search { dimension, windows, precision: precision.min(bits + 1) }
}

/// The low `bits` of each word, as a fraction.
fn fractions(words: &[u64], bits: u32) -> Vec<u64> {
    words.iter().map(|word| word << (64 - bits)).collect()
}

/// Coefficients that are all even ignore the top bit, so they are a relation of fewer low bits.
/// With an odd one among them, a good source's sums are uniform on a grid of 2^bits points.
fn without_common_twos(bits: u32, mut relation: Relation) -> Option<(u32, Relation)> {
    let twos = relation.coefficients.iter().fold(0, |all, h| all | h).trailing_zeros();
    (twos < bits).then(|| {
        relation.coefficients.iter_mut().for_each(|h| *h >>= twos);
        (bits - twos, relation)
    })
}

/// Planes in more of the word matter more than any in fewer of its low bits.
fn outranks((bits, found): &(u32, Relation), (best_bits, best): &(u32, Relation)) -> bool {
    if found.is_convincing() && best.is_convincing() && bits != best_bits {
        bits > best_bits
    } else {
        found.beats(best)
    }
}

impl Lattice {
    fn test(&self, relation: &Relation, bits: u32, trial: &[u64], fresh: &[u64]) -> Outcome {
        // The tails of the number of sums in the arc of 2^-arc_bits around the centre.
        let judge = |sums: &[u64], arc_bits: u32| {
            let start = relation.centre.wrapping_sub(1 << (63 - arc_bits));
            let hits =
                sums.iter().filter(|sum| sum.wrapping_sub(start) >> (64 - arc_bits) == 0).count()
                    as u64;
            (hits, binomial::tails(hits, sums.len() as u64, 1.0 / f64::from(1u32 << arc_bits)))
        };
        let trial: Vec<u64> = relation.trial_sums(&fractions(trial, bits)).collect();
        let evidence = |arc_bits: &u32| judge(&trial, *arc_bits).1.ln_at_least();
        let arcs = 1..=bits.min(NARROWEST_ARC);
        let arc_bits = arcs.min_by(|a, b| evidence(a).total_cmp(&evidence(b))).unwrap_or(1);
        let (hits, tails) =
            judge(&relation.disjoint_sums(&fractions(fresh, bits)).collect::<Vec<_>>(), arc_bits);
        let outcome = Outcome::new(hits as f64, tails);
        if relation.is_convincing() {
            outcome.with_note(self.describe(relation, bits)).with_clue(|| {
                let (fresh, terms) =
                    (fractions(fresh, bits), relation.coefficients.iter().copied());
                let sums =
                    relation.disjoint_sums(&fresh).map(|sum| sum.wrapping_sub(relation.centre));
                RelationSeen::new(terms.enumerate(), (bits, self.width), sums)
            })
        } else {
            outcome
        }
    }

    fn describe(&self, relation: &Relation, bits: u32) -> String {
        let terms: Vec<String> = relation.coefficients.iter().map(i64::to_string).collect();
        let place =
            if bits < self.width { format!(" of the low {bits} bits") } else { String::new() };
        let harm = match relation.subtlety() {
            _ if bits < self.width => {
                "the generator is linear and predictable, and unfit for use mod 2^k"
            }
            ..24.0 => "coarse enough to wreck a simulation",
            ..52.0 => "a long simulation can notice this",
            _ => "the generator is linear and predictable, but a simulation seldom notices",
        };
        format!(
            "relation ({}){place} in {}, planes {} apart: {harm}",
            terms.join(", "),
            human::counted(terms.len(), "dimension"),
            human::two_digits(relation.distance())
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::WholeBlock;
    use crate::catalog::{Mode, Score, trial};
    use crate::stream::Range;

    fn score(width: u32, next: impl FnMut() -> u64) -> Score {
        let words: Vec<u64> = std::iter::repeat_with(next).take(8192).collect();
        let test = trial::build::<WholeBlock<Lattice>>(
            "dimensions=16",
            Mode::Exact,
            Range::of_bits(width).unwrap(),
            words.len(),
        );
        trial::score(&test.unwrap(), &words)
    }

    #[test]
    fn names_randus_planes() {
        let mut x = 1;
        let score = score(31, || {
            x = x * 65_539 % (1 << 31);
            x
        });
        let expected = "relation (9, -6, 1) in 3 dimensions, planes 0.092 apart: coarse enough to wreck a simulation";
        assert_eq!(score.note.as_deref(), Some(expected));
    }

    #[test]
    fn finds_an_lcg_in_the_low_half_under_a_scrambled_high_half() {
        let mut x = 1u64;
        let score = score(64, || {
            x = x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (x ^ x >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) & !0xffff_ffff | x >> 32
        });
        assert!(score.ln_evidence() < -200.0 && score.note.unwrap().contains("low 32 bits"));
    }

    #[test]
    fn a_constant_stream_ends_and_fails() {
        assert!(score(32, || 0).ln_evidence() < -200.0);
    }
}
