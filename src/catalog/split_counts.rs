//! A large table of counts that is quick to add to.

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
        Self { low: vec![0; cells], carried: vec![0; cells] }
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

    pub fn totals(&mut self) -> &[u64] {
        for (total, low) in self.carried.iter_mut().zip(&mut self.low) {
            *total += u64::from(std::mem::take(low));
        }
        &self.carried
    }
}
