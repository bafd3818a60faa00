//! A large table of counts that is quick to add to.

use crate::platform::pages::zeroed_table;
use crate::platform::simd::prefetch;
use serde::{Deserialize, Serialize};

/// Each count in two parts, so that the part that changes often stays in the cache.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct SplitCounts {
    low: Vec<u8>,
    carried: Vec<u64>,
}

impl SplitCounts {
    pub const BYTES_PER_CELL: u64 = 9;

    pub fn new(cells: usize) -> Self {
        Self { low: zeroed_table(cells), carried: zeroed_table(cells) }
    }

    /// A function that adds 1 to a cell.
    #[inline(always)]
    pub fn adder(&mut self) -> impl FnMut(usize) {
        let (low, carried) = (&mut self.low[..], &mut self.carried[..]);
        move |cell| {
            low[cell] = low[cell].wrapping_add(1);
            if low[cell] == 0 {
                carried[cell] += 1 << u8::BITS;
            }
        }
    }

    /// Adds 1 to each of these cells, which is the quicker way in a table that outgrows the cache.
    pub fn add_all(&mut self, cells: &[u64]) {
        const AHEAD: usize = 32;
        let (table, mut add) = (self.low.as_ptr(), self.adder());
        for (&cell, &coming) in cells.iter().zip(cells.get(AHEAD..).unwrap_or_default()) {
            prefetch(table.wrapping_add(coming as usize));
            add(cell as usize);
        }
        cells[cells.len().saturating_sub(AHEAD)..].iter().for_each(|&cell| add(cell as usize));
    }

    pub fn totals(&mut self) -> &[u64] {
        for (total, low) in self.carried.iter_mut().zip(&mut self.low) {
            *total += u64::from(std::mem::take(low));
        }
        &self.carried
    }
}
