//! Sorting and counting repeats among millions of keys, a cache-sized bucket at a time.
//!
//! Both are linear for keys that are spread evenly, and O(n log n) for any.

use crate::platform::pages::zeroed_table;
use crate::platform::simd::{kernel, prefetch};

/// log₂ of the keys that a bucket should hold at least: with its scratch it then fits the L2 cache.
const BUCKET_BITS: u32 = 14;
/// Writing to more buckets than 2^this at once misses the TLB.
const MOST_SPLIT_BITS: u32 = 10;
/// The keys in a line of the cache.
const LINE: usize = 8;
/// Insertion sort is left to order at most this many keys with the same leading bits.
const MOST_TIES: u32 = 24;
/// 2⁶⁴/φ. Being odd it permutes the keys, and it carries every bit into the leading ones.
const SCRAMBLER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The bytes that a [`Sorter`] or a [`RepeatCounter`] needs for `len` keys, with a margin for
/// buckets that overflow.
pub fn memory(len: u64) -> u64 {
    len.saturating_mul(12).saturating_add(1 << 20)
}

/// Keys, filed by their leading bits.
#[derive(Default)]
struct Buckets {
    /// `room` places for each bucket.
    table: Vec<u64>,
    /// The places of each bucket that are in use.
    lens: Vec<u32>,
    /// The earlier keys of the buckets that ran out of room.
    overflows: Vec<Vec<u64>>,
    bits: u32,
    room: usize,
}

impl Buckets {
    fn reset(&mut self, len: u64) {
        self.bits = len.max(1).ilog2().saturating_sub(BUCKET_BITS).min(MOST_SPLIT_BITS);
        let mean = (len >> self.bits) as usize;
        // With an odd number of cache lines each, the buckets do not compete for the same ones.
        self.room = ((mean + 6 * mean.isqrt()).div_ceil(LINE) | 1) * LINE;
        if self.table.len() != self.room << self.bits {
            self.table = zeroed_table(self.room << self.bits);
        }
        (self.lens, self.overflows) = (vec![0; 1 << self.bits], vec![Vec::new(); 1 << self.bits]);
    }

    #[inline(always)]
    fn extend(&mut self, keys: impl Iterator<Item = u64>) {
        let (table, lens, room, shift) =
            (&mut self.table[..], &mut self.lens[..], self.room, 63 - self.bits);
        keys.for_each(|key| {
            let bucket = (key >> 1 >> shift) as usize;
            let (start, mut len) = (bucket.wrapping_mul(room), lens[bucket] as usize);
            if len == room {
                set_aside(&table[start..][..room], &mut self.overflows[bucket]);
                len = 0;
            }
            let place = start.wrapping_add(len);
            (table[place], lens[bucket]) = (key, (len as u32).wrapping_add(1));
            // No processor follows so many streams of writes by itself.
            prefetch(table.as_ptr().wrapping_add(place).wrapping_add(LINE));
        });
    }

    /// Visits and empties each bucket in order. One that overflowed gives its memory back.
    fn drain(&mut self, mut visit: impl FnMut(&mut [u64])) {
        let buckets = self.table.chunks_exact_mut(self.room.max(1)).zip(&mut self.lens);
        for ((places, len), overflow) in buckets.zip(&mut self.overflows) {
            let keys = &mut places[..std::mem::take(len) as usize];
            if !overflow.is_empty() {
                set_aside(keys, overflow);
                visit(&mut std::mem::take(overflow));
            } else if !keys.is_empty() {
                visit(keys);
            }
        }
    }

    fn is_overfull(room: usize, keys: &[u64]) -> bool {
        keys.len() > 2 * room
    }
}

#[cold]
fn set_aside(keys: &[u64], overflow: &mut Vec<u64>) {
    overflow.extend_from_slice(keys);
}

/// Sorts keys that are spread over all 64-bit values.
#[derive(Default)]
pub struct Sorter {
    buckets: Buckets,
    places: Vec<u32>,
    sorted: Vec<u64>,
}

impl Sorter {
    /// Makes room for `len` keys.
    pub fn reset(&mut self, len: u64) {
        self.buckets.reset(len);
    }

    pub fn extend(&mut self, keys: impl Iterator<Item = u64>) {
        self.buckets.extend(keys);
    }

    /// Hands over all keys in ascending order, a piece at a time, and is then empty.
    pub fn drain(&mut self, mut visit: impl FnMut(&[u64])) {
        let Buckets { bits, room, .. } = self.buckets;
        self.buckets.drain(|keys| {
            if !Buckets::is_overfull(room, keys)
                && sort_spread(keys, bits, &mut self.places, &mut self.sorted)
            {
                visit(&self.sorted);
            } else {
                keys.sort_unstable();
                visit(keys);
            }
        });
    }
}

kernel! {
    /// A counting sort on the bits after the first `shared`, which leaves little for an insertion
    /// sort to do. Gives up, with `false`, on keys that crowd.
    fn sort_spread(keys: &[u64], shared: u32, places: &mut Vec<u32>, sorted: &mut Vec<u64>) -> bool {
        let digit_bits = keys.len().ilog2() + 2;
        let digit = |key: u64| (key << shared >> (64 - digit_bits)) as usize;
        places.clear();
        places.resize(1 << digit_bits, 0);
        sorted.resize(keys.len(), 0);
        let (places, sorted) = (&mut places[..], &mut sorted[..]);
        keys.iter().for_each(|&key| places[digit(key)] += 1);
        if places.iter().fold(0, |most, &count| count.max(most)) > MOST_TIES {
            return false;
        }
        let mut start = 0;
        for place in places.iter_mut() {
            (*place, start) = (start, start + *place);
        }
        for &key in keys {
            let place = &mut places[digit(key)];
            sorted[*place as usize] = key;
            *place += 1;
        }
        // Each key passes its neighbour without a branch; only the few that go further take one.
        let (mut second, mut largest) = (0, sorted[0]);
        for index in 1..sorted.len() {
            let key = sorted[index];
            sorted[index - 1] = key.min(largest);
            if key < second {
                let mut place = index - 1;
                while place > 0 && sorted[place - 1] > key {
                    sorted[place] = sorted[place - 1];
                    place -= 1;
                }
                sorted[place] = key;
            }
            (second, largest) = (second.max(key.min(largest)), largest.max(key));
        }
        sorted[keys.len() - 1] = largest;
        true
    }
}

/// Counts the keys that equal an earlier one.
#[derive(Default)]
pub struct RepeatCounter {
    buckets: Buckets,
    marks: Vec<u8>,
}

impl RepeatCounter {
    /// Makes room for `len` keys.
    pub fn reset(&mut self, len: u64) {
        self.buckets.reset(len);
    }

    pub fn extend(&mut self, keys: impl Iterator<Item = u64>) {
        self.buckets.extend(keys.map(|key| key.wrapping_mul(SCRAMBLER)));
    }

    /// The number of keys less the number of distinct ones. The counter is then empty.
    pub fn drain(&mut self) -> u64 {
        let Buckets { bits, room, .. } = self.buckets;
        let mut repeats = 0;
        self.buckets.drain(|mut keys| {
            let mut used = bits;
            while keys.len() > 16 && used < 48 && !Buckets::is_overfull(room, keys) {
                let (before, slot_bits) = (keys.len(), keys.len().ilog2() + 4);
                let suspects = keep_suspects(keys, used, slot_bits, &mut self.marks);
                (keys, used) = (&mut keys[..suspects], used + slot_bits);
                if suspects > before / 2 {
                    break;
                }
            }
            keys.sort_unstable();
            repeats += keys.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64;
        });
        repeats
    }
}

kernel! {
    /// Moves to the front, and counts, the keys that share with another key the `slot_bits` bits
    /// after the first `used`.
    fn keep_suspects(keys: &mut [u64], used: u32, slot_bits: u32, marks: &mut Vec<u8>) -> usize {
        let slot = |key: u64| (key << used >> (64 - slot_bits)) as usize;
        marks.clear();
        marks.resize(1 << slot_bits, 0);
        let marks = &mut marks[..];
        for &key in keys.iter() {
            let mark = &mut marks[slot(key)];
            *mark = *mark << 1 | 1;
        }
        let mut kept = 0;
        for index in 0..keys.len() {
            let key = keys[index];
            keys[kept] = key;
            kept += usize::from(marks[slot(key)] > 1);
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::words;

    #[test]
    fn both_agree_with_the_standard_sort_on_even_and_crowded_keys() {
        let (mut sorter, mut counter) = (Sorter::default(), RepeatCounter::default());
        for len in [0, 1, 2, 17, 1000, 70_000] {
            for mask in [u64::MAX, u64::MAX << 44, u64::MAX << 50, 0xf_ffff, 1 << 63 | 0xff, 0] {
                let mut keys: Vec<u64> = words(len, 64).iter().map(|key| key & mask).collect();
                sorter.reset(len as u64);
                counter.reset(len as u64);
                sorter.extend(keys.iter().copied());
                counter.extend(keys.iter().copied());
                let mut sorted = Vec::new();
                sorter.drain(|piece| sorted.extend_from_slice(piece));
                keys.sort_unstable();
                assert!(sorted == keys, "{len} keys under {mask:x}");
                keys.dedup();
                assert_eq!(counter.drain() as usize, len - keys.len(), "{len} keys under {mask:x}");
            }
        }
    }
}
