//! As much of a source's first outputs as its figures need.

use crate::stream::Range;

/// The outputs that the scatter plots draw.
pub const POINTS: usize = 3000;
/// The bitmap is about this many bits wide and high.
pub const BITMAP_SIDE: usize = 128;
const MOST_BINS: u128 = 32;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Sample {
    /// The first outputs.
    pub first: Vec<u64>,
    /// The counts of a longer stretch, in bins as equal as the range allows.
    pub histogram: Vec<u64>,
    /// How often each bit is 1 in that stretch, the lowest bit first.
    pub ones: Vec<u64>,
}

impl Sample {
    /// How many of the first outputs are kept.
    pub fn most_outputs(range: Range) -> usize {
        // The bitmap passes over up to half the outputs of a range that is no power of two.
        let spare = if range.fair_bits() < range.width() { 2 } else { 1 };
        POINTS.max(spare * BITMAP_SIDE * BITMAP_SIDE / range.fair_bits() as usize)
    }

    pub fn new(outputs: &[u64], range: Range) -> Self {
        let kept = Self::most_outputs(range);
        let edges = bin_edges(range);
        let mut histogram = vec![0; edges.len() - 1];
        for &output in outputs {
            histogram[edges[1..edges.len() - 1].partition_point(|&edge| edge <= output.into())] +=
                1;
        }
        let ones = |bit| outputs.iter().map(|output| output >> bit & 1).sum();
        Self {
            first: outputs[..kept.min(outputs.len())].to_vec(),
            histogram,
            ones: (0..range.width()).map(ones).collect(),
        }
    }

    /// The number of outputs in `histogram` and `ones`.
    #[cfg(feature = "html")]
    pub fn counted(&self) -> u64 {
        self.histogram.iter().fold(0, |sum, &count| sum.saturating_add(count))
    }
}

/// The least output of each bin, and then M.
pub fn bin_edges(range: Range) -> Vec<u128> {
    let bins = range.size().min(MOST_BINS);
    (0..=bins).map(|bin| (bin * range.size()).div_ceil(bins)).collect()
}

/// The binary digits of `outputs`, each one's highest first.
pub fn bits(outputs: impl Iterator<Item = u64>, width: u32) -> impl Iterator<Item = bool> {
    outputs.flat_map(move |output| (0..width).rev().map(move |bit| output >> bit & 1 == 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_ends_of_any_range_are_counted() {
        for size in [2, 13, 1000, 1 << 64] {
            let range = Range::new(size).unwrap();
            let Sample { histogram, ones, .. } = Sample::new(&[0, range.max(), range.max()], range);
            assert_eq!((histogram[0], histogram[histogram.len() - 1]), (1, 2));
            assert_eq!(ones.last(), Some(&2));
        }
    }
}
