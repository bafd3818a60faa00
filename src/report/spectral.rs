//! The spectral test of one generator.

use crate::math::spectral::LatticeQuality;
use crate::stream::Recurrence;

/// Knuth's spectral test of a congruential generator. It displays as `rngauge spectral` prints it.
#[derive(Clone, Debug)]
pub struct SpectralReport {
    pub(crate) spec: String,
    pub(crate) recurrence: Recurrence,
    pub(crate) figures: Vec<LatticeQuality>,
}
