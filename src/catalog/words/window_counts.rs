//! Counts the overlapping windows of a sequence of base-3 digits.

use crate::catalog::split_counts::SplitCounts;
use crate::math::ternary;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct WindowCounts {
    /// The newest digit of a window is its lowest.
    pub by_window: SplitCounts,
    /// The last k − 1 digits that were counted, and then those that were not.
    pub recent: Vec<u8>,
}

impl WindowCounts {
    pub fn new(k: u32) -> Self {
        Self { by_window: SplitCounts::new(3usize.pow(k)), recent: Vec::new() }
    }

    /// Counts the windows of `k` that end in the new digits.
    #[inline(always)]
    pub fn count_recent(&mut self, k: usize) {
        let Self { by_window, recent } = self;
        let Some(windows) = recent.len().checked_sub(k - 1) else { return };
        let (mut count, mut cells) = (by_window.adder(), [0u32; ternary::BATCH]);
        for start in (0..windows).step_by(cells.len()) {
            let cells = &mut cells[..ternary::BATCH.min(windows - start)];
            ternary::windows(&recent[start..], k, cells);
            cells.iter().for_each(|&cell| count(cell as usize));
        }
        recent.drain(..windows);
    }
}
