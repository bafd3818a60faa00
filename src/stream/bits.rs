//! A packed sequence of bits.

use crate::platform::simd::{claim_for_writing, kernel, wide_kernel};
use std::mem::MaybeUninit;
use std::ops::Range;

/// Bits packed into 64-bit words, the first bit in the most significant place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bits {
    words: Vec<u64>,
    len: usize,
}

/// The `width` bits of a field that lie above its `shift` lowest.
#[derive(Clone, Copy)]
pub struct Subfield {
    pub shift: u32,
    pub width: u32,
}

impl Subfield {
    #[inline(always)]
    fn of(self, field: u64) -> u64 {
        field >> self.shift & u64::MAX >> (64 - self.width)
    }
}

impl Bits {
    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The packed words. The last one is filled up with zeros.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The bits one by one: plain, and much slower than [`words`](Self::words).
    pub fn iter(&self) -> impl Iterator<Item = bool> + '_ {
        (0..self.len).map(|index| self.field(index, 1) == 1)
    }

    /// The number of ones.
    pub fn count_ones(&self) -> u64 {
        count_ones(&self.words)
    }

    /// The `width` bits (1 to 64) from `start` on, as a number. Bits past the end read as 0.
    #[inline(always)]
    pub(crate) fn field(&self, start: usize, width: u32) -> u64 {
        let word = |index: usize| self.words.get(index).copied().unwrap_or(0);
        join(word(start / 64), word(start / 64 + 1), (start % 64) as u32) >> (64 - width)
    }

    /// The number of ones among the `len` bits from `start` on.
    #[inline(always)]
    pub(crate) fn weight(&self, start: usize, len: usize) -> usize {
        let ones = |done: usize, width: usize| {
            self.field(start.wrapping_add(done), width as u32).count_ones() as usize
        };
        let rest = if len.is_multiple_of(64) { 0 } else { ones(len / 64 * 64, len % 64) };
        (0..len / 64).fold(rest, |sum, word| sum.wrapping_add(ones(64 * word, 64)))
    }

    /// Appends the start of `other`, until there are `len` bits in all.
    pub(crate) fn fill_up_to(&mut self, len: usize, other: &Self) {
        self.push_range(other, 0..other.len.min(len.saturating_sub(self.len)));
    }

    pub(crate) fn clear(&mut self) {
        self.words.clear();
        self.len = 0;
    }

    /// Appends the `width` binary digits (1 to 64) of `value`, which must have no more.
    #[inline]
    pub(crate) fn push(&mut self, value: u64, width: u32) {
        let aligned = value << (64 - width);
        let used = (self.len % 64) as u32;
        match self.words.last_mut() {
            Some(last) if used > 0 => {
                *last |= aligned >> used;
                if used + width > 64 {
                    self.words.push(aligned << (64 - used));
                }
            }
            _ => self.words.push(aligned),
        }
        self.len += width as usize;
    }

    /// Appends whole words.
    #[inline(always)]
    pub(crate) fn push_words(&mut self, words: impl ExactSizeIterator<Item = u64>) {
        if self.len.is_multiple_of(64) {
            self.len += 64 * words.len();
            self.words.extend(words);
        } else {
            words.for_each(|word| self.push(word, 64));
        }
    }

    /// Appends the 32 bits of each value.
    #[inline(always)]
    pub(crate) fn push_halves(&mut self, halves: &[u32]) {
        let (pairs, odd) = halves.as_chunks::<2>();
        claim_for_writing(
            self.words.as_ptr().wrapping_add(self.words.len() + pairs.len()),
            pairs.len(),
        );
        self.push_words(pairs.iter().map(|&[high, low]| u64::from(high) << 32 | u64::from(low)));
        odd.iter().for_each(|&half| self.push(half.into(), 32));
    }

    /// Appends `width` binary digits of each of `count` values, which `fill` writes in batches.
    #[inline(always)]
    pub(crate) fn push_filled(
        &mut self,
        count: usize,
        width: u32,
        mut fill: impl FnMut(&mut [u64]),
    ) {
        const BATCH: usize = 256;
        /// Another core has read this memory, and giving it back is slow unless asked for early.
        const WORDS_AHEAD: usize = 256;
        self.words.reserve((count * width as usize).div_ceil(64) + 1);
        // Whole words are written in place, in short batches that spread the requests out.
        let is_in_place = width == 64 && self.len.is_multiple_of(64);
        let (mut batch, step) = ([0; BATCH], if is_in_place { 64 } else { BATCH });
        for len in (0..count).step_by(step).map(|done| step.min(count - done)) {
            let known = self.words.len();
            let coming = self.words.as_ptr().wrapping_add(known + WORDS_AHEAD);
            claim_for_writing(coming, len * width as usize / 64);
            if is_in_place {
                self.words.resize(known + len, 0);
                self.len += 64 * len;
            }
            fill(if is_in_place { &mut self.words[known..] } else { &mut batch[..len] });
            if !is_in_place {
                self.push_all(&batch[..len], width);
            }
        }
    }

    /// Appends `width` binary digits of each value.
    pub(crate) fn push_all(&mut self, values: &[u64], width: u32) {
        pack(self, values, width);
    }

    /// Appends the bits `positions` of `other`.
    pub(crate) fn push_range(&mut self, other: &Self, positions: Range<usize>) {
        copy_range(self, other, positions);
    }

    /// Appends to `values` the `width`-bit fields numbered `fields`: the inverse of `push_all`.
    pub(crate) fn unpack(&self, fields: Range<usize>, width: u32, values: &mut Vec<u64>) {
        unpack(self, fields, width, Subfield { shift: 0, width }, values);
    }

    /// As `unpack`, but keeps only a `part` of each field.
    pub(crate) fn unpack_parts(
        &self,
        fields: Range<usize>,
        width: u32,
        part: Subfield,
        values: &mut Vec<u64>,
    ) {
        unpack(self, fields, width, part, values);
    }

    /// Appends a `part` of each of the fields of `other` that are numbered `fields`. Their `width`
    /// must be a power of two.
    pub(crate) fn push_parts(
        &mut self,
        other: &Self,
        fields: Range<usize>,
        width: u32,
        part: Subfield,
    ) {
        let single = |bits: &mut Self, index| {
            bits.push(part.of(other.field(width as usize * index, width)), part.width)
        };
        let per_word = 64 / width as usize;
        let start = fields.start.next_multiple_of(per_word).min(fields.end);
        let end = (fields.end / per_word * per_word).max(start);
        (fields.start..start).for_each(|index| single(self, index));
        let mut joined = [0; 512];
        for words in other.words[start / per_word..end / per_word].chunks(joined.len()) {
            let joined = &mut joined[..words.len()];
            join_parts(words, width, part, joined);
            self.push_all(joined, per_word as u32 * part.width);
        }
        (end..fields.end).for_each(|index| single(self, index));
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(source: I) -> Self {
        let mut bits = Self::default();
        source.into_iter().for_each(|bit| bits.push(bit.into(), 1));
        bits
    }
}

/// The 64 bits that start `shift` bits (0 to 63) into `high` and go on in `low`.
#[inline(always)]
fn join(high: u64, low: u64, shift: u32) -> u64 {
    high << shift | low >> 1 >> (63 - shift)
}

kernel! {
    fn count_ones(words: &[u64]) -> u64 {
        words.iter().map(|word| u64::from(word.count_ones())).sum()
    }
}

kernel! {
    fn pack(bits: &mut Bits, values: &[u64], width: u32) {
        let rest = match width {
            64 => pack_groups::<1>(bits, values),
            32 => pack_groups::<2>(bits, values),
            16 => pack_groups::<4>(bits, values),
            8 => pack_groups::<8>(bits, values),
            4 => pack_groups::<16>(bits, values),
            2 => pack_groups::<32>(bits, values),
            1 => pack_groups::<64>(bits, values),
            3 => pack_loosely::<16>(bits, values, width),
            5..8 => pack_loosely::<8>(bits, values, width),
            9..16 => pack_loosely::<4>(bits, values, width),
            17..32 => pack_loosely::<2>(bits, values, width),
            _ => pack_loosely::<1>(bits, values, width),
        };
        for group in rest.chunks((64 / width) as usize) {
            let joined = group.iter().fold(0u64, |word, &value| word.wrapping_shl(width) | value);
            bits.push(joined, width * group.len() as u32);
        }
    }
}

/// Packs `N` values to a word, and returns the values left over.
#[inline(always)]
fn pack_groups<'a, const N: usize>(bits: &mut Bits, values: &'a [u64]) -> &'a [u64] {
    let (groups, rest) = values.as_chunks::<N>();
    bits.push_words(groups.iter().map(|group| {
        (0..N).fold(0, |word, place| word | group[place] << (64 - 64 / N * (place + 1)))
    }));
    rest
}

/// Packs groups of `N` values that fill less than a word, and returns the values left over.
#[inline(always)]
fn pack_loosely<'a, const N: usize>(bits: &mut Bits, values: &'a [u64], width: u32) -> &'a [u64] {
    let (groups, rest) = values.as_chunks::<N>();
    let (mut at, group_len) = (bits.len, N * width as usize);
    bits.len += groups.len() * group_len;
    bits.words.resize(bits.len / 64 + 1, 0);
    let words = &mut bits.words[..];
    let mut open = words[at / 64];
    for group in groups {
        let joined = group.iter().fold(0u64, |word, &value| word.wrapping_shl(width) | value);
        let (aligned, used) = (joined << (64 - group_len), at % 64);
        open |= aligned >> used;
        words[at / 64] = open;
        at = at.wrapping_add(group_len);
        if used + group_len >= 64 {
            open = aligned << 1 << (63 - used);
        }
    }
    words[at / 64] = open;
    bits.words.truncate(bits.len.div_ceil(64));
    rest
}

kernel! {
    fn copy_range(bits: &mut Bits, other: &Bits, positions: Range<usize>) {
        let mut start = positions.start;
        let head = (bits.len.next_multiple_of(64) - bits.len).min(positions.len());
        if head > 0 {
            bits.push(other.field(start, head as u32), head as u32);
            start += head;
        }
        let (first, shift, count) = (start / 64, (start % 64) as u32, (positions.end - start) / 64);
        let highs = other.words[first..first + count].iter();
        if shift == 0 {
            bits.push_words(highs.copied());
        } else {
            let pairs = highs.zip(&other.words[first + 1..first + 1 + count]);
            bits.push_words(pairs.map(|(&high, &low)| join(high, low, shift)));
        }
        let tail = ((positions.end - start) % 64) as u32;
        if tail > 0 {
            bits.push(other.field(start + 64 * count, tail), tail);
        }
    }
}

wide_kernel! {
    /// Moves the parts of each word's fields together at its low end.
    fn join_parts(words: &[u64], width: u32, part: Subfield, joined: &mut [u64]) {
        let low_bits = |count: u32, every: u32| u64::MAX / (u64::MAX >> (64 - every)) * (u64::MAX >> (64 - count));
        let (mask, mut width, mut kept) = (low_bits(part.width, width), width, part.width);
        joined.iter_mut().zip(words).for_each(|(joined, word)| *joined = word >> part.shift & mask);
        while width < 64 {
            let (lower, gap) = (low_bits(kept, 2 * width), width - kept);
            joined.iter_mut().for_each(|word| *word = *word & lower | (*word & !lower) >> gap);
            (width, kept) = (2 * width, 2 * kept);
        }
    }
}

wide_kernel! {
    fn unpack(bits: &Bits, fields: Range<usize>, width: u32, part: Subfield, values: &mut Vec<u64>) {
        match width {
            64 => unpack_groups::<1>(bits, fields, part, values),
            32 => unpack_groups::<2>(bits, fields, part, values),
            16 => unpack_groups::<4>(bits, fields, part, values),
            8 => unpack_groups::<8>(bits, fields, part, values),
            _ => values.extend(fields.map(|index| part.of(bits.field(index * width as usize, width)))),
        }
    }
}

/// Unpacks fields of which `N` fill a word.
#[inline(always)]
#[allow(unsafe_code, reason = "this loop is a fifth of a run on 32-bit outputs")]
fn unpack_groups<const N: usize>(
    bits: &Bits,
    fields: Range<usize>,
    part: Subfield,
    values: &mut Vec<u64>,
) {
    let width = 64 / N;
    let single = |index: usize| part.of(bits.field(index * width, width as u32));
    let start = fields.start.next_multiple_of(N).min(fields.end);
    let end = (fields.end / N * N).max(start);
    values.extend((fields.start..start).map(single));
    // `extend` would not become vector code, and `resize` would write every place twice.
    values.reserve(end - start);
    let groups = values.spare_capacity_mut()[..end - start].as_chunks_mut::<N>().0;
    for (group, word) in groups.iter_mut().zip(&bits.words[start / N..end / N]) {
        *group = std::array::from_fn(|place| {
            MaybeUninit::new(part.of(word >> (width * (N - 1 - place))))
        });
    }
    // SAFETY: `end - start` is 0 or N times the words, so the loop has filled all those places.
    unsafe { values.set_len(values.len() + (end - start)) };
    values.extend((end..fields.end).map(single));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    #[test]
    fn the_first_bit_is_the_most_significant() {
        let mut bits = Bits::default();
        bits.push_all(&[0x96], 8);
        assert!(bits.iter().eq([1, 0, 0, 1, 0, 1, 1, 0].map(|bit| bit == 1)));
        assert_eq!(bits.words(), [0x96 << 56]);
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn packing_equals_the_plain_version_and_unpacks(
            values in prop::collection::vec(any::<u64>(), 0..200),
            width in prop_oneof![1..=64u32, prop::sample::select(&[1, 8, 16, 32, 64][..])],
            cut: prop::sample::Index,
        ) {
            let values: Vec<u64> = values.iter().map(|value| value >> (64 - width)).collect();
            let cut = cut.index(values.len() + 1);
            let mut bits = Bits::default();
            bits.push_all(&values[..cut], width);
            bits.push_all(&values[cut..], width);
            let digits = |&value: &u64| (0..width).rev().map(move |place| value >> place & 1 == 1);
            prop_assert_eq!(&bits, &values.iter().flat_map(digits).collect::<Bits>());
            let mut unpacked = Vec::new();
            bits.unpack(0..cut, width, &mut unpacked);
            bits.unpack(cut..values.len(), width, &mut unpacked);
            prop_assert_eq!(unpacked, values);
        }

        #[test]
        fn parts_of_fields_equal_the_plain_version(
            words in prop::collection::vec(any::<u64>(), 0..1200),
            ends: [prop::sample::Index; 2],
            (whole, shift, width) in (0..=6u32).prop_flat_map(|log| (Just(1u32 << log), 0..1u32 << log))
                .prop_flat_map(|(whole, shift)| (Just(whole), Just(shift), 1..=whole - shift)),
        ) {
            let values = Vec::from_iter(words.iter().map(|word| word >> (64 - whole)));
            let [a, b] = ends.map(|end| end.index(values.len() + 1));
            let (fields, part) = (a.min(b)..a.max(b), Subfield { shift, width });
            let plain = values[fields.clone()].iter().map(|&it| (u128::from(it >> shift) % (1 << width)) as u64);
            let (plain, mut all) = (Vec::from_iter(plain), Bits::default());
            values.iter().for_each(|&value| all.push(value, whole));
            let (mut unpacked, mut packed, mut expected) = (Vec::new(), Bits::default(), Bits::default());
            all.unpack_parts(fields.clone(), whole, part, &mut unpacked);
            packed.push_parts(&all, fields, whole, part);
            plain.iter().for_each(|&value| expected.push(value, width));
            prop_assert_eq!((unpacked, packed), (plain, expected));
        }

        #[test]
        fn spans_equal_the_plain_version(
            before in prop::collection::vec(any::<bool>(), 0..130),
            other in prop::collection::vec(any::<bool>(), 0..400),
            ends: [prop::sample::Index; 2],
        ) {
            let [a, b] = ends.map(|end| end.index(other.len() + 1));
            let positions = a.min(b)..a.max(b);
            let mut bits: Bits = before.iter().copied().collect();
            bits.push_range(&other.iter().copied().collect(), positions.clone());
            prop_assert_eq!(bits, before.iter().chain(&other[positions]).copied().collect::<Bits>());
        }
    }
}
