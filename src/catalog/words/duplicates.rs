use super::push_joined;
use crate::catalog::clue::CountSeen;
use crate::catalog::{
    Approximation, Family, Outcome, Setup, Sight, Speciality, Test, Traits, Unfit, explained,
};
use crate::math::poisson;
use crate::platform::pages::Pages;
use crate::platform::simd::{for_each_chosen, prefetch, wide_kernel};
use crate::spec::number::Size;
use crate::spec::{Param, human};

explained! {
    /// Do 64-bit words repeat as often as they should, over a very long stream?
    ///
    /// Finds: a permutation of a 64-bit counter, such as SplitMix64, which never repeats a word;
    /// and a hash that maps two values of its counter to the same word, such as wyrand, which
    /// repeats twice as often as it should. It matters once some 2^32 outputs serve as keys or
    /// identifiers.
    ///
    /// Statistic: the number of words that are already in a table when they arrive. Outputs of up
    /// to 32 bits are joined in pairs to make words. Only words below a limit are kept, as many as
    /// fit in `memory`. A word's high bits choose a bucket, which stores only its low bits. A word
    /// is skipped if those bits are all 0.
    ///
    /// Null: Poisson. The mean is computed from how full each word's bucket was when the word
    /// arrived.
    ///
    /// Restrictions: at least 256 outputs, and joined words of 24 bits or more. For 64 bits, dozens
    /// of duplicates are expected only when the number of words times the bytes of memory reaches
    /// 2^72.
    ///
    /// Source: O'Neill, A Birthday Test: Quickly Failing Some Popular PRNGs (2018).
    pub struct Duplicates {
        /// The width of the outputs that are joined in pairs, if they are.
        joined_width: Option<u32>,
        shape: TableShape,
    }
}

/// The words in a bucket, which fill one line of the cache.
const BUCKET: usize = 16;
/// A full table still finds duplicates, so it is offered about this many times as many words as it holds.
const OVERSUPPLY: f64 = 3.0;
const FEWEST_STORED_BITS: u32 = 16;
/// Words wait until many are bound for one region of 2^this buckets. Most of the time of a lone
/// access to a huge table goes into finding its page.
const REGION_BITS: u32 = 18;
const QUEUE_LEN: usize = 1 << 13;
/// How many words ahead the buckets are asked for.
const LOOK_AHEAD: usize = 32;

#[derive(Clone, Copy)]
struct TableShape {
    buckets: u64,
    stored_bits: u32,
}

impl TableShape {
    fn regions(self) -> usize {
        self.buckets.div_ceil(1 << REGION_BITS) as usize
    }

    /// A table within one region gains little from a queue.
    fn queue_len(self) -> usize {
        if self.regions() > 1 { QUEUE_LEN } else { 256 }
    }
}

/// The words that wait for one region.
struct RegionQueue {
    words: Vec<u64>,
    /// It is emptied at this length.
    due: usize,
}

#[derive(Default)]
struct LookupCounts {
    comparisons: u64,
    duplicates: u64,
}

#[derive(Default)]
pub struct SeenWords {
    /// The buckets, in which 0 is an empty place.
    table: Option<Pages>,
    /// The chunk's words, if they had to be joined.
    joined: Vec<u64>,
    queues: Vec<RegionQueue>,
    counts: LookupCounts,
}

impl Test for Duplicates {
    const NAME: &str = "duplicates";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Repeats, "the repeats")
        .seeing(Sight::Period)
        .specialist_in(Speciality::Repeats);
    const PARAMS: &[Param] =
        &[Param::with_default("memory", "1GiB", "the size of the table, from 1KiB to 256GiB")];
    const WORDS: bool = true;
    type Input = [u64];
    type State = SeenWords;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let (Size::Bytes(memory @ 1024..=0x40_0000_0000)
        | Size::Count(memory @ 1024..=0x40_0000_0000)) = setup.param("memory")?
        else {
            return Err(Unfit::bad_param("memory", "must be from 1KiB to 256GiB"));
        };
        setup.require_width(12)?;
        setup.require_len(256)?;
        let joined_width = Some(setup.range.width()).filter(|&width| width <= 32);
        let width = joined_width.map_or(setup.range.width(), |width| 2 * width);
        let words = setup.len >> u32::from(joined_width.is_some());
        let buckets =
            (memory / (4 * BUCKET as u64)).min(words / 4).min(1 << (width - FEWEST_STORED_BITS));
        // The share of words that are kept is buckets · 2^(stored bits − width).
        let wanted_bits = f64::from(width) + libm::log2(OVERSUPPLY * BUCKET as f64 / words as f64);
        let most_bits = (width - buckets.next_power_of_two().ilog2()).min(u32::BITS);
        let stored_bits = (wanted_bits.round() as u32).clamp(FEWEST_STORED_BITS, most_bits);
        Ok(Self { joined_width, shape: TableShape { buckets, stored_bits } })
    }

    fn reset(&self, seen: &mut SeenWords) {
        // The old table goes first, as two may not fit.
        *seen = SeenWords::default();
        let table =
            Pages::new(4 * BUCKET * self.shape.buckets as usize).expect("the memory was checked");
        seen.table = Some(table);
        // The queues first fall due one after another, so that the source never waits for them all.
        let (regions, len) = (self.shape.regions(), self.shape.queue_len());
        let queue = |region| RegionQueue {
            words: Vec::with_capacity(len),
            due: 1 + region * len / regions,
        };
        seen.queues = (0..regions).map(queue).collect();
    }

    fn feed(&self, seen: &mut SeenWords, outputs: &[u64]) {
        enqueue(outputs, self.joined_width, self.shape, seen);
    }

    fn finish(&self, seen: &mut SeenWords) -> Vec<Outcome> {
        let SeenWords { table, queues, counts, .. } = seen;
        let table = table.as_mut().map(Pages::bytes).unwrap_or_default();
        queues.iter_mut().for_each(|queue| look_up(queue, self.shape, table, counts));
        let mean = counts.comparisons as f64 / ((1u64 << self.shape.stored_bits) - 1) as f64;
        if counts.comparisons == 0 {
            return vec![Outcome::left_out(
                "no two kept words shared a bucket; the block is too short, or far from uniform",
            )];
        }
        let found = human::counted(counts.duplicates, "duplicate");
        let note = format!("{found}, against {} expected", human::approximately(mean));
        vec![
            Outcome::new(counts.duplicates as f64, poisson::tails(counts.duplicates, mean))
                .with_note(note)
                .with_clue(|| {
                    CountSeen::rare(
                        counts.duplicates,
                        mean,
                        "duplicates among the 64-bit words that were kept",
                    )
                }),
        ]
    }

    fn granule(&self) -> u64 {
        2
    }

    fn memory(&self) -> u64 {
        let queues = 8 * self.shape.regions() * self.shape.queue_len();
        4 * BUCKET as u64 * self.shape.buckets + queues as u64
    }

    fn approximation(&self) -> Option<Approximation> {
        // Derived: by Le Cam's bound, it is at most the probability of one word's duplicate.
        let error = BUCKET as f64 * libm::exp2(-f64::from(self.shape.stored_bits));
        Some(Approximation::off_by(error, "the duplicates are only nearly Poisson"))
    }
}

wide_kernel! {
    fn enqueue(outputs: &[u64], joined_width: Option<u32>, shape: TableShape, seen: &mut SeenWords) {
        let SeenWords { table, joined, queues, counts } = seen;
        let table = table.as_mut().map(Pages::bytes).unwrap_or_default();
        if let Some(width) = joined_width {
            joined.clear();
            push_joined(outputs, width, joined);
        }
        let words = if joined_width.is_some() { &joined[..] } else { outputs };
        let largest = (shape.buckets << shape.stored_bits).wrapping_sub(1);
        for_each_chosen(words, |word| word <= largest, |place| {
            let queue = &mut queues[(words[place] >> shape.stored_bits >> REGION_BITS) as usize];
            queue.words.push(words[place]);
            queue.words.spare_capacity_mut().get(8).inspect(|next_line| prefetch(*next_line));
            if queue.words.len() == queue.due {
                look_up(queue, shape, table, counts);
            }
        });
    }
}

wide_kernel! {
    /// Empties `queue` into the table.
    fn look_up(queue: &mut RegionQueue, shape: TableShape, table: &mut [u8], counts: &mut LookupCounts) {
        let buckets: &mut [[u32; BUCKET]] = bytemuck::cast_slice_mut(table);
        let bucket_of = |word: u64| (word >> shape.stored_bits) as usize;
        for (index, &word) in queue.words.iter().enumerate() {
            if let Some(&later) = queue.words.get(index + LOOK_AHEAD) {
                prefetch(&buckets[bucket_of(later)]);
            }
            let (bucket, low) = (&mut buckets[bucket_of(word)], word as u32 & u32::MAX >> (32 - shape.stored_bits));
            if low == 0 {
                continue;
            }
            let (mut filled, mut is_there) = (0u32, false);
            for &other in bucket.iter() {
                filled = filled.wrapping_add((other != 0).into());
                is_there |= other == low;
            }
            counts.comparisons += u64::from(filled);
            counts.duplicates += u64::from(is_there);
            if let Some(place) = bucket.get_mut(filled as usize).filter(|_| !is_there) {
                *place = low;
            }
        }
        queue.words.clear();
        queue.due = shape.queue_len();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, Score, trial};
    use crate::stream::Range;
    use std::collections::HashSet;

    /// Of 24-bit words, given as their halves.
    fn score(args: &str, words: &[u64]) -> Score {
        let halves: Vec<u64> = words.iter().flat_map(|word| [word >> 12, word & 0xfff]).collect();
        let test = trial::build::<Duplicates>(
            args,
            Mode::Exact,
            Range::of_bits(12).unwrap(),
            halves.len(),
        );
        trial::score(&test.unwrap(), &halves)
    }

    #[test]
    fn with_room_for_all_it_counts_as_a_set_does() {
        let mut words = trial::good_words(24, 1100);
        words.extend_from_within(100..107);
        let distinct = HashSet::<u64>::from_iter(words.iter().copied()).len();
        assert_eq!(score("", &words).value, (words.len() - distinct) as f64);
    }

    #[test]
    fn a_table_of_several_regions_loses_no_word() {
        let mut words = trial::good_words(48, 3 << 20);
        words.extend_from_within(..5000);
        let range = Range::of_bits(48).unwrap();
        let test = trial::build::<Duplicates>("", Mode::Exact, range, words.len()).unwrap();
        // These are below the limit, which keeps 3 words in 4.
        let kept = words[..5000].iter().filter(|&&word| word >> 28 < words.len() as u64 / 4);
        assert_eq!(trial::score(&test, &words).value, kept.count() as f64);
    }

    #[test]
    fn a_small_table_tells_a_permutation_and_a_hash_from_a_good_source() {
        let good = trial::good_words(24, 1 << 20);
        let mut seen = HashSet::new();
        let permuted: Vec<u64> = good.iter().copied().filter(|&word| seen.insert(word)).collect();
        let halved: Vec<u64> = good.iter().map(|word| word | 1).collect();
        let [good, permuted, halved] =
            [good, permuted, halved].map(|words| score("memory=8KiB", &words));
        assert!(good.ln_evidence() > -10.0 && good.value > 50.0, "{good:?}");
        assert!(permuted.value == 0.0 && permuted.ln_evidence() < -100.0);
        assert!(halved.ln_evidence() < -25.0 && !halved.is_too_good(), "{halved:?}");
    }
}
