//! How often each XOR of two or three nearby bits is 1.
//!
//! Words are sorted into classes by a few of their bits. Within a class those bits are constant, so
//! one count of a pair serves all the triples that it forms with them.

use super::transpose::{LANES, Slice, transpose};
use crate::platform::simd::wide_kernel;
use crate::stream::Bits;

/// The bits that choose a word's class.
const CLASS_BITS: usize = 4;
/// So many words fill the classes well enough, and their bit planes still fit in the cache.
pub const BATCH: usize = 8192 << CLASS_BITS;

/// The XORs of the last `span` bits of a stream of words that include a bit of the newest word.
#[derive(Clone, Copy)]
pub struct NearbyXors {
    pub width: usize,
    pub span: usize,
}

impl NearbyXors {
    /// The earlier words in view.
    pub fn history(self) -> usize {
        (self.span - 1) / self.width
    }

    /// The bits of each XOR, numbered from the newest word's lowest. A pair repeats its second.
    pub fn all(self) -> impl Iterator<Item = [usize; 3]> {
        let Self { span, width } = self;
        let later =
            (1..span).flat_map(move |second| (second..span).map(move |third| (second, third)));
        later.flat_map(move |(second, third)| {
            (0..second.min(width)).map(move |first| [first, second, third])
        })
    }

    pub fn count(self) -> usize {
        (1..self.span).map(|second| (self.span - second) * second.min(self.width)).sum()
    }

    /// The bytes that [`add_ones`](Self::add_ones) needs for a batch, if all of it is in one class.
    pub fn working_memory(self) -> usize {
        16 * BATCH + self.span.next_multiple_of(64) * MOST_AT_ONCE / 8
    }

    /// Counts at each of `words` but the history that they begin with, in the order of `all`.
    pub fn add_ones(self, words: &[u64], ones: &mut [u64]) {
        // The zeros let the first word look back a whole number of 64 bits.
        let mut stream = Bits::default();
        stream.push(0, 64);
        stream.push_all(words, self.width as u32);
        let (mut planes, mut classes) = (Vec::new(), [const { Vec::new() }; 1 << CLASS_BITS]);
        for lowest in (0..self.width.min(self.span - 1)).step_by(CLASS_BITS) {
            classes.iter_mut().for_each(Vec::clear);
            for (word, count) in words.iter().zip(1..).skip(self.history()) {
                classes[(word >> lowest) as usize % classes.len()].push(count);
            }
            for (class, members) in classes.iter().enumerate() {
                for members in members.chunks(MOST_AT_ONCE) {
                    slice_up(self, &stream, members, &mut planes);
                    add_class(
                        self,
                        WordClass { lowest, bits: class, len: members.len() },
                        &planes,
                        ones,
                    );
                }
            }
        }
    }
}

/// A class that is far larger than usual is counted in parts.
const MOST_AT_ONCE: usize = 2 * (BATCH >> CLASS_BITS);

/// `len` words that have these `bits` from their `lowest` up.
#[derive(Clone, Copy)]
struct WordClass {
    lowest: usize,
    bits: usize,
    len: usize,
}

wide_kernel! {
    /// Makes one plane for each bit in view, which holds that bit of all `members`, and then zeros.
    /// A member is given by the number of words up to its end.
    fn slice_up(xors: NearbyXors, stream: &Bits, members: &[u32], planes: &mut Vec<Slice>) {
        let slices = members.len().div_ceil(LANES);
        planes.resize(xors.span.next_multiple_of(64) * slices, Slice::default());
        for (back, planes) in (0..).step_by(64).zip(planes.chunks_exact_mut(64 * slices)) {
            for (slice, members) in members.chunks(LANES).enumerate() {
                let mut square = [Slice::default(); 64];
                for (bits, &member) in square.as_flattened_mut().iter_mut().zip(members) {
                    *bits = stream.field(member as usize * xors.width - back, 64);
                }
                transpose(&mut square);
                for (plane, row) in planes.chunks_exact_mut(slices).zip(square) {
                    plane[slice] = row;
                }
            }
        }
    }
}

wide_kernel! {
    /// Adds the ones of each XOR whose first bit is one of the class's.
    fn add_class(xors: NearbyXors, class: WordClass, planes: &[Slice], ones: &mut [u64]) {
        let slices = class.len.div_ceil(LANES);
        let plane = |bit: usize| planes[bit * slices..][..slices].as_flattened();
        let mut rest = ones;
        for second in 1..xors.span {
            let firsts = second.min(xors.width);
            let of_second = rest.split_off_mut(..firsts * (xors.span - second)).unwrap_or_default();
            if firsts <= class.lowest {
                continue;
            }
            for (third, of_pair) in (second..).zip(of_second.chunks_exact_mut(firsts)) {
                let count = if third == second {
                    ones_in(plane(second).iter().copied())
                } else {
                    ones_in(plane(second).iter().zip(plane(third)).map(|(a, b)| a ^ b))
                };
                for (bit, ones) in of_pair[class.lowest..].iter_mut().take(CLASS_BITS).enumerate() {
                    *ones += if class.bits >> bit & 1 == 0 { count } else { class.len as u64 - count };
                }
            }
        }
    }
}

#[inline(always)]
fn ones_in(words: impl Iterator<Item = u64>) -> u64 {
    words.fold(0, |sum: u64, word| sum.wrapping_add(word.count_ones().into()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn assert_plain(xors: NearbyXors, words: &[u64]) {
        let mut ones = vec![0; xors.count()];
        xors.add_ones(words, &mut ones);
        let bit =
            |n: usize, index: usize| words[n - index / xors.width] >> (index % xors.width) & 1;
        let plain = xors.all().map(|[a, b, c]| {
            let xor = |n| bit(n, a) ^ bit(n, b) ^ if c > b { bit(n, c) } else { 0 };
            (xors.history()..words.len()).map(xor).sum::<u64>()
        });
        assert!(plain.eq(ones));
    }

    proptest! {
        #![proptest_config(seeded(20))]

        #[test]
        fn the_counts_are_the_plain_ones(
            width in prop_oneof![1..10usize, Just(32), Just(64)],
            span in prop_oneof![4..20usize, 63..70usize],
            words in prop::collection::vec(any::<u64>(), 70..200),
        ) {
            let words = Vec::from_iter(words.iter().map(|word| word >> (64 - width)));
            assert_plain(NearbyXors { width, span }, &words);
        }
    }

    #[test]
    fn a_class_that_takes_all_words_is_counted_whole() {
        let words = Vec::from_iter((0..40_000u64).map(|n| (n * n / 7 % 4) << 4 | 9));
        assert_plain(NearbyXors { width: 6, span: 9 }, &words);
    }
}
