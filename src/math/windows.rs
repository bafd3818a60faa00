//! Counts the overlapping m-bit patterns of a bit sequence.

use crate::platform::simd::kernel;
use crate::stream::Bits;
use std::ops::Range;

/// Wider windows are counted when their table stays within this many bits, which fit the cache.
const WIDEST_TABLE: u32 = 14;

/// A histogram of windows.
///
/// One count of a window of m + s − 1 bits stands for s windows of m bits, so short patterns
/// are counted at a stride s and summed out afterwards.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct WindowCounts {
    width: u32,
    stride: u32,
    wide: Vec<u32>,
    /// The windows in `wide`, to empty it before a counter can overflow.
    held: usize,
    counts: Vec<u64>,
}

impl WindowCounts {
    /// Starts afresh, for about `expected` windows of `width` bits.
    pub fn reset(&mut self, width: u32, expected: u64) {
        let pays = |stride: &u32| {
            width + stride - 1 <= WIDEST_TABLE && expected >> (width + stride - 1) >= 16
        };
        self.stride = [4, 2].into_iter().find(pays).unwrap_or(1);
        (self.width, self.held) = (width, 0);
        self.wide.clear();
        self.wide.resize(1 << (width + self.stride - 1), 0);
        self.counts.clear();
        self.counts.resize(1 << width, 0);
    }

    /// Counts the windows that start at each of `starts`. They must lie within `bits`.
    pub fn add(&mut self, bits: &Bits, starts: Range<usize>) {
        let whole = starts.start.next_multiple_of(64).min(starts.end)..starts.end / 64 * 64;
        let whole = whole.start..whole.end.max(whole.start);
        for start in (starts.start..whole.start).chain(whole.end..starts.end) {
            self.counts[bits.field(start, self.width) as usize] += 1;
        }
        if self.held + whole.len() > u32::MAX as usize {
            self.sum_out();
        }
        self.held += whole.len();
        count_wide(bits.words(), whole.start / 64..whole.end / 64, self.stride, &mut self.wide);
    }

    /// The count of each pattern, by its value.
    pub fn counts(&mut self) -> &mut [u64] {
        self.sum_out();
        &mut self.counts
    }

    fn sum_out(&mut self) {
        for trailing in 0..self.stride {
            for part in self.wide.chunks_exact(self.counts.len() << trailing) {
                match trailing {
                    0 => add_groups::<1>(part, &mut self.counts),
                    1 => add_groups::<2>(part, &mut self.counts),
                    2 => add_groups::<4>(part, &mut self.counts),
                    _ => add_groups::<8>(part, &mut self.counts),
                }
            }
        }
        self.wide.fill(0);
        self.held = 0;
    }
}

fn add_groups<const N: usize>(wide: &[u32], counts: &mut [u64]) {
    for (count, group) in counts.iter_mut().zip(wide.as_chunks::<N>().0) {
        *count += u64::from(group.iter().sum::<u32>());
    }
}

kernel! {
    fn count_wide(words: &[u64], span: Range<usize>, stride: u32, table: &mut [u32]) {
        match stride {
            4 => count_at_stride::<4>(words, span, table),
            2 => count_at_stride::<2>(words, span, table),
            _ => count_at_stride::<1>(words, span, table),
        }
    }
}

#[inline(always)]
fn count_at_stride<const STRIDE: usize>(words: &[u64], span: Range<usize>, table: &mut [u32]) {
    let (width, mask) = (table.len().ilog2(), table.len() - 1);
    for index in span {
        let next = words.get(index + 1).copied().unwrap_or(0);
        for half in [words[index], words[index] << 32 | next >> 32] {
            // The window at the half's last start is now lowest.
            let aligned = half >> (33 - width);
            for start in (0..32).step_by(STRIDE) {
                table[(aligned >> (31 - start)) as usize & mask] += 1;
            }
        }
    }
}

/// The windows of a block read as a circle, fed in chunks.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct CircularCounts {
    windows: WindowCounts,
    /// The block's first and latest `width − 1` bits, once a chunk has come.
    ends: Option<(u64, u64)>,
}

impl CircularCounts {
    /// `width` is from 2 to 32, and no more than the first chunk's length.
    pub fn reset(&mut self, width: u32, len: u64) {
        self.windows.reset(width, len);
        self.ends = None;
    }

    pub fn add(&mut self, bits: &Bits) {
        let overlap = self.windows.width - 1;
        let head = (overlap as usize).min(bits.len()) as u32;
        let (first, mut latest) = match self.ends {
            Some((first, latest)) => (first, self.roll(latest, bits.field(0, head), head)),
            None => (bits.field(0, overlap), 0),
        };
        if let Some(starts) = bits.len().checked_sub(overlap as usize) {
            self.windows.add(bits, 0..starts);
            latest = bits.field(starts, overlap);
        }
        self.ends = Some((first, latest));
    }

    /// Closes the circle and gives the count of each pattern.
    pub fn close(&mut self) -> &mut [u64] {
        if let Some((first, latest)) = self.ends.take() {
            self.roll(latest, first, self.windows.width - 1);
        }
        self.windows.counts()
    }

    /// Counts the windows that end in each of `count` further bits.
    fn roll(&mut self, mut window: u64, further: u64, count: u32) -> u64 {
        for place in (0..count).rev() {
            window = (window << 1 | further >> place & 1) & ((1 << self.windows.width) - 1);
            self.windows.counts[window as usize] += 1;
        }
        window
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn circular_counts_equal_the_plain_ones(
            bits in prop::collection::vec(any::<bool>(), 20..700),
            width in 2..17usize,
            chunk_len in 16..300usize,
            expected in prop::sample::select(&[0, 1 << 12, 1 << 30][..]),
        ) {
            let mut plain = vec![0; 1 << width];
            for start in 0..bits.len() {
                plain[(0..width).fold(0, |value, i| 2 * value + usize::from(bits[(start + i) % bits.len()]))] += 1;
            }
            let mut counts = CircularCounts::default();
            counts.reset(width as u32, expected);
            bits.chunks(chunk_len).for_each(|chunk| counts.add(&chunk.iter().copied().collect()));
            prop_assert_eq!(&*counts.close(), &plain[..]);
        }
    }
}
