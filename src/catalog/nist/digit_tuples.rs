//! Counts the overlapping tuples of digits in a block that is read as a circle.

use crate::catalog::split_counts::SplitCounts;
use crate::stream::Bits;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct DigitTuples {
    tuple_bits: u32,
    digit_bits: u32,
    counts: SplitCounts,
    /// The digits before the first whole tuple, and the latest ones, once a chunk has come.
    ends: Option<(u64, u64)>,
    #[serde(skip)]
    digits: Vec<u64>,
}

impl DigitTuples {
    pub fn reset(&mut self, tuple_bits: u32, digit_bits: u32) {
        let counts = SplitCounts::new(1 << tuple_bits);
        *self = Self { tuple_bits, digit_bits, counts, ..Self::default() };
    }

    /// The first chunk must hold a whole tuple.
    pub fn add(&mut self, bits: &Bits) {
        let lead = self.tuple_bits - self.digit_bits;
        let first = if self.ends.is_some() { 0 } else { lead / self.digit_bits };
        let (opening, mut latest) = self.ends.unwrap_or((bits.field(0, lead), bits.field(0, lead)));
        let all = bits.len() / self.digit_bits as usize;
        for start in (first as usize..all).step_by(2048) {
            self.digits.clear();
            bits.unpack(start..all.min(start + 2048), self.digit_bits, &mut self.digits);
            latest = self.roll(latest);
        }
        self.ends = Some((opening, latest));
    }

    /// Closes the circle and gives the count of each tuple.
    pub fn close(&mut self) -> &[u64] {
        if let Some((opening, latest)) = self.ends.take() {
            let (bits, places) = (self.digit_bits, self.tuple_bits / self.digit_bits - 1);
            self.digits =
                (0..places).rev().map(|place| (opening >> (bits * place)) % (1 << bits)).collect();
            self.roll(latest);
        }
        self.counts.totals()
    }

    /// Counts the tuples that end in each of the waiting digits.
    fn roll(&mut self, mut latest: u64) -> u64 {
        let (digit_bits, mask) = (self.digit_bits, (1 << self.tuple_bits) - 1);
        for digit in &mut self.digits {
            latest = latest << digit_bits | *digit;
            *digit = latest & mask;
        }
        self.counts.add_all(&self.digits);
        latest
    }
}
