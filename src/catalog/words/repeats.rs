use super::subtract_neighbours;
use crate::catalog::clue::CountSeen;
use crate::catalog::{
    Family, Measure, Outcome, Setup, Sight, Speciality, Test, Traits, Unfit, explained,
};
use crate::math::binomial;
use crate::platform::simd::{for_each_prepared, prefetch, wide_kernel};
use crate::spec::{Args, Param, human};

explained! {
    /// Do outputs repeat as often as they should?
    ///
    /// Finds: too many repeats, as from a short period, a stuck read or an echo. They duplicate a
    /// simulation's samples. It also finds too few, as from a generator that permutes a counter as
    /// wide as its output. That matters after about √M outputs, where M is the size of the range.
    ///
    /// Statistic: the number of words that are already in a table when they arrive. A word's top
    /// bits choose one of 2^`slots` places, and it replaces the word stored there. So `slots = 0`
    /// counts repeats of the previous output. Only words whose next `sparsity` bits are 0 take
    /// part, so a word stays in the table for about 2^(slots + sparsity) words. With
    /// `of = "difference"` the previous word is first subtracted from each word. That exposes a
    /// counter whose mixing ends in a multiplication. `slots = "all"` remembers as much of the
    /// block as 2^22 places allow, and does not count the first word in each place. It is the best
    /// choice for finding too few repeats.
    ///
    /// Null: exactly binomial: whatever a place holds, a new word equals it with the same
    /// probability.
    ///
    /// Restrictions: none. `slots` and `sparsity` are lowered if they leave fewer than 4 bits to
    /// compare. Too few repeats show only when dozens are expected. The expected number is
    /// n·2^slots/M. With "all" it is about n²/(2M) up to n = 2^20, and then grows only in
    /// proportion to n.
    ///
    /// Source: the collision test of Knuth, The Art of Computer Programming, vol. 2, §3.3.2 I.
    pub struct Repeats {
        n: u64,
        fields: WordFields,
        of_difference: bool,
        unit: &'static str,
        /// Places start empty, and only visits to a full one count.
        starts_empty: bool,
    }
}

const MOST_SLOTS_FOR_ALL: u32 = 22;

#[derive(Clone, Copy)]
struct WordFields {
    width: u32,
    slots: u32,
    sparsity: u32,
}

#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct Memory {
    places: Vec<u64>,
    hits: u64,
    /// The visits to a place that held a word.
    trials: u64,
    previous: u64,
    #[serde(skip)]
    differences: Vec<u64>,
}

/// With `slots = "all"` the number of places follows the block length.
pub fn has_fixed_slots(args: &Args) -> bool {
    args.get::<String>("slots").is_ok_and(|slots| slots != "all")
}

impl Test for Repeats {
    const NAME: &str = "repeats";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Repeats, "the repeats")
        .measuring(Measure::RepeatedOutputs)
        .seeing(Sight::Period)
        .specialist_in(Speciality::Repeats);
    const PARAMS: &[Param] = &[
        Param::with_default(
            "slots",
            "14",
            "log₂ of the number of words remembered, up to 28, or `all`",
        ),
        Param::with_default("sparsity", "0", "use only one word in 2^sparsity, up to 32"),
        Param::with_default(
            "of",
            "word",
            "what to compare: each `word`, or its `difference` from the one before",
        ),
    ];
    const WORDS: bool = true;
    type Input = [u64];
    type State = Memory;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let sparsity: u32 = setup.args.within("sparsity", 0..=32)?;
        let starts_empty = setup.args.get::<String>("slots")? == "all";
        let (slots, sparsity) = if starts_empty {
            let wanted = (setup.len.max(1).ilog2() + 2).saturating_sub(sparsity).max(1);
            (wanted.min(MOST_SLOTS_FOR_ALL), sparsity + wanted.saturating_sub(MOST_SLOTS_FOR_ALL))
        } else {
            (setup.args.within("slots", 0..=28)?, sparsity)
        };
        let width = setup.range.width();
        let slots = slots.min(width.saturating_sub(4));
        Ok(Self {
            n: setup.len,
            unit: setup.unit,
            starts_empty: starts_empty && slots > 0,
            of_difference: setup.args.choice("of", &[("word", false), ("difference", true)])?,
            fields: WordFields {
                width,
                slots,
                sparsity: sparsity.min(width.saturating_sub(4) - slots),
            },
        })
    }

    fn reset(&self, memory: &mut Memory) {
        let WordFields { width, slots, .. } = self.fields;
        // Each place starts with a word that belongs there, so that the null holds from the start.
        // An empty one holds a word that belongs to its neighbour.
        memory.places.clear();
        memory.places.extend(
            (0..1u64 << slots)
                .map(|place| (place ^ u64::from(self.starts_empty)) << 1 << (width - slots - 1)),
        );
        (memory.hits, memory.trials, memory.previous) = (0, 0, 0);
    }

    fn feed(&self, memory: &mut Memory, words: &[u64]) {
        let Memory { places, hits, trials, previous, differences } = memory;
        if self.of_difference {
            subtract_neighbours(words, self.fields.width, previous, differences);
        }
        let found =
            count_hits(if self.of_difference { differences } else { words }, self.fields, places);
        (*hits, *trials) = (*hits + found.0, *trials + found.1);
    }

    fn finish(&self, memory: &mut Memory) -> Vec<Outcome> {
        let WordFields { width, slots, sparsity } = self.fields;
        let (trials, known_bits) =
            if self.starts_empty { (memory.trials, slots + sparsity) } else { (self.n, slots) };
        let probability = libm::exp2(f64::from(known_bits) - f64::from(width));
        let (found, expected) =
            (human::counted(memory.hits, "repeat"), probability * trials as f64);
        let tails = binomial::tails(memory.hits, trials, probability);
        let note = format!("{found}, against {} expected", human::approximately(expected));
        let what = match (self.of_difference, slots) {
            (true, _) => "repeats of a remembered difference between neighbours".into(),
            (false, 0) => format!("{} that equal the one before", self.unit),
            (false, _) => format!("{} that equal one that the test remembers", self.unit),
        };
        let outcome = Outcome::new(memory.hits as f64, tails).with_note(note);
        vec![outcome.with_clue(|| CountSeen::rare(memory.hits, expected, what))]
    }

    fn memory(&self) -> u64 {
        8 << self.fields.slots
    }
}

wide_kernel! {
    /// The words that find themselves, and those that find a word which belongs in the place.
    fn count_hits(words: &[u64], fields: WordFields, places: &mut [u64]) -> (u64, u64) {
        let below_place = fields.width - fields.slots;
        let filter = ((1 << fields.sparsity) - 1) << (below_place - fields.sparsity).min(63);
        let (mut hits, mut trials) = (0, 0);
        if places.len() == 1 && filter == 0 {
            let inner = words.iter().zip(&words[1..]).map(|(a, b)| u64::from(a == b)).fold(0, u64::wrapping_add);
            return (inner + u64::from(std::mem::replace(&mut places[0], words[words.len() - 1]) == words[0]), words.len() as u64);
        }
        let (table, place) = (places.as_ptr(), |word: u64| (word >> 1 >> (below_place - 1)) as usize);
        let mut visit = |word: u64| {
            let earlier = std::mem::replace(&mut places[place(word)], word);
            hits += u64::from(earlier == word);
            trials += u64::from(place(earlier) == place(word));
        };
        if filter == 0 {
            words.iter().copied().for_each(visit);
            return (hits, trials);
        }
        let prepare = |word| prefetch(table.wrapping_add(place(word)));
        for_each_prepared(words, |word| word & filter == 0, prepare, |place| visit(words[place]));
        (hits, trials)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn counts_the_words_that_find_themselves() {
        let words = [0x25, 0x25, 0x93, 0x25, 0x65, 0x25, 0x93, 0x93];
        // Of the differences, 0x6e repeats; 0x00 twice, 0x40 and 0xc0 find what their places start with.
        for (args, hits) in [
            ("slots=0", 2.0),
            ("slots=4,of=difference", 5.0),
            ("slots=1", 4.0),
            ("slots=all", 5.0),
            ("slots=1,sparsity=1", 5.0),
            ("slots=1,sparsity=2", 2.0),
        ] {
            let test =
                trial::build::<Repeats>(args, Mode::Exact, Range::of_bits(8).unwrap(), 8).unwrap();
            assert_eq!(
                trial::scores(&test, &[&words[..1], &words[1..]])[0].as_ref().unwrap().value,
                hits,
                "{args}"
            );
        }
    }

    #[test]
    fn a_permutation_has_too_few_repeats() {
        // 2^14 distinct words of 20 bits, where n²/2M = 128 pairs should be equal.
        let mut seen = std::collections::HashSet::new();
        let words = trial::good_words(20, 20_000).into_iter().filter(|&word| seen.insert(word));
        let words: Vec<u64> = words.take(1 << 14).collect();
        let range = Range::of_bits(20).unwrap();
        let test = trial::build::<Repeats>("slots=all", Mode::Exact, range, words.len()).unwrap();
        let score = trial::score(&test, &words);
        assert!(score.value == 0.0 && score.is_too_good() && score.ln_evidence() < -100.0);
    }
}
