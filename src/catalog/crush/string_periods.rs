use crate::catalog::classes::Classes;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::platform::simd::wide_kernel;
use std::collections::BTreeMap;

explained! {
    /// Do words begin and end with the same bits as often as they should?
    ///
    /// Finds: relations between the first and the last bits of one output, as when a generator
    /// fills its low bits with copies of the high ones.
    ///
    /// Statistic: a word has a border of b bits if its first b bits equal its last b: 10101 has
    /// borders of 1 and 3 bits. At most the top 32 bits of a word are used. Pearson's X² compares
    /// how often each set of borders occurs. Sets are pooled until each class expects 10 words.
    ///
    /// Null: multinomial with the exact probabilities; the χ² distribution in `reference` mode.
    ///
    /// Restrictions: words of at least 4 bits, and at least two classes that expect 10 words each.
    ///
    /// Source: Guibas and Odlyzko (1981).
    pub struct StringPeriods {
        width: u32,
        shift: u32,
        /// The sets of borders that words can have, in ascending order. Bit b − 1 stands for b.
        sets: Vec<u32>,
        /// The place among them of each set of short borders.
        short_places: Vec<u16>,
        classes: Classes,
    }
}

/// Longer borders than this are rare, and their sets are searched for.
const SHORT_BITS: u32 = 12;
const BATCH: usize = 256;

impl Test for StringPeriods {
    const NAME: &str = "string-periods";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Patterns, "the short patterns of bits");
    const WORDS: bool = true;
    type Input = [u64];
    type State = Vec<u64>;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        setup.require_width(4)?;
        let width = setup.range.width().min(32);
        let mass = |(set, words): (u32, u64)| (set, words as f64 / (1u64 << width) as f64);
        let (sets, masses): (Vec<u32>, Vec<f64>) =
            words_by_borders(width).into_iter().map(mass).unzip();
        let short_places =
            (0..1 << SHORT_BITS).map(|set| sets.partition_point(|&it| it < set) as u16).collect();
        let classes = Classes::of_neighbours(setup, setup.len, "words", &masses)?;
        Ok(Self { width, shift: setup.range.width() - width, sets, short_places, classes })
    }

    fn reset(&self, counts: &mut Vec<u64>) {
        *counts = self.classes.no_counts();
    }

    fn feed(&self, counts: &mut Vec<u64>, words: &[u64]) {
        count_borders(self, words, counts);
    }

    fn finish(&self, counts: &mut Vec<u64>) -> Vec<Outcome> {
        vec![self.classes.outcome(counts)]
    }

    fn of_sum(&self, _: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        Some(self.classes.of_sum(sum, blocks))
    }

    fn approximation(&self) -> Option<Approximation> {
        self.classes.approximation()
    }
}

/// How many words of `width` bits have each set of borders.
fn words_by_borders(width: u32) -> BTreeMap<u32, u64> {
    // First the words that have at least a set's borders. Every set grows from a smaller one.
    let (mut words, mut open) = (BTreeMap::from([(0u32, 1u64 << width)]), vec![0]);
    while let Some(set) = open.pop() {
        for larger in (0..width - 1).map(|border| set | 1 << border).filter(|&it| it != set) {
            let (implied, free_bits) = implications(larger, width as usize);
            if words.insert(implied, 1 << free_bits).is_none() {
                open.push(implied);
            }
        }
    }
    let mut exactly = BTreeMap::new();
    for (set, at_least) in words.into_iter().rev() {
        let with_more = exactly.iter().filter(|(larger, _)| *larger & set == set);
        let with_more: u64 = with_more.map(|(_, words)| words).sum();
        exactly.insert(set, at_least - with_more);
    }
    exactly
}

/// All the borders that follow from those in `set`, and how many bits of a word stay free.
fn implications(set: u32, width: usize) -> (u32, u32) {
    // Each place is labelled with the first one that must hold the same bit.
    let mut labels: [u8; 32] = std::array::from_fn(|place| place as u8);
    for border in (1..width).filter(|border| set >> (border - 1) & 1 == 1) {
        for place in 0..border {
            let (first, second) = (labels[place], labels[width - border + place]);
            if first != second {
                labels =
                    labels.map(
                        |label| if label == first.max(second) { first.min(second) } else { label },
                    );
            }
        }
    }
    let borders = (1..width).filter(|&border| labels[..border] == labels[width - border..width]);
    let free = (0..width).filter(|&place| usize::from(labels[place]) == place);
    (borders.map(|border| 1 << (border - 1)).sum(), free.count() as u32)
}

wide_kernel! {
    fn count_borders(test: &StringPeriods, words: &[u64], counts: &mut [u64]) {
        let StringPeriods { width, shift, .. } = *test;
        for batch in words.chunks(BATCH) {
            let (mut narrow, mut sets) = ([0u32; BATCH], [0u32; BATCH]);
            narrow.iter_mut().zip(batch).for_each(|(narrow, word)| *narrow = (word >> shift) as u32);
            for border in 1..width {
                let (mask, mark) = ((1 << border) - 1, 1 << (border - 1));
                for (set, word) in sets.iter_mut().zip(narrow) {
                    *set |= if word >> (width - border) == word & mask { mark } else { 0 };
                }
            }
            for &set in &sets[..batch.len()] {
                let short = test.short_places.get(set as usize).map(|&place| usize::from(place));
                counts[short.unwrap_or_else(|| test.sets.partition_point(|&it| it < set))] += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn all_words_of_a_width_fit_perfectly() {
        for width in [4, 9, 18] {
            let (range, words) =
                (Range::of_bits(width).unwrap(), Vec::from_iter(0..1 << width).repeat(8));
            let test =
                trial::build::<StringPeriods>("", Mode::Reference, range, words.len()).unwrap();
            assert!(trial::score(&test, &words).value < 1e-12);
        }
    }

    #[test]
    fn the_numbers_of_sets_are_the_published_ones() {
        // OEIS A005434.
        assert_eq!([10, 20, 30].map(|width| words_by_borders(width).len()), [21, 116, 392]);
    }
}
