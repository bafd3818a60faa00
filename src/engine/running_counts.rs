//! What one counting test carries through an open-ended run.

use crate::catalog::{Chunk, Counts, CountsMaker};
use crate::stream::Bits;
use serde::{Deserialize, Serialize};

#[derive(Clone)]
pub struct RunningCounts {
    /// The steps in `counts` and `pending` together.
    pub steps: u64,
    pub(super) counts: Counts,
    /// The start of the next chunk, which a look takes as the block's last.
    pub(super) pending: Chunk,
}

/// A [`RunningCounts`] as it is written to a file.
#[derive(Serialize, Deserialize)]
pub struct SavedCounts {
    steps: u64,
    counts: Vec<u8>,
    outputs: Vec<u64>,
    uniforms: Vec<f64>,
    bits: Vec<bool>,
}

impl RunningCounts {
    pub fn new(maker: CountsMaker) -> Self {
        Self { steps: 0, counts: (maker.empty)(), pending: Chunk::default() }
    }

    pub fn save(&self) -> Option<SavedCounts> {
        let Chunk { outputs, uniforms, bits } = self.pending.clone();
        let (steps, counts) = (self.steps, self.counts.to_bytes()?);
        Some(SavedCounts { steps, counts, outputs, uniforms, bits: bits.iter().collect() })
    }

    pub fn restore(saved: SavedCounts, maker: CountsMaker) -> Option<Self> {
        let SavedCounts { steps, counts, outputs, uniforms, bits } = saved;
        let pending = Chunk { outputs, uniforms, bits: Bits::from_iter(bits) };
        Some(Self { steps, counts: (maker.from_bytes)(&counts)?, pending })
    }
}
