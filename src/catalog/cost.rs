//! How a test's time grows with its block, which decides how an open-ended run lengthens it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    /// In proportion to the length, or nearly so, as for a sort.
    Linear,
    /// With the cube of the side of a square matrix that the block fills.
    Elimination,
    Quadratic,
    /// The parameters set the time and the reach, so a longer block gains nothing.
    Fixed,
}

impl Cost {
    /// How often the length may double when the time may double so many `times`.
    pub fn doublings(self, times: u32) -> u32 {
        match self {
            Self::Linear => times,
            Self::Elimination => 2 * times / 3,
            Self::Quadratic => times / 2,
            Self::Fixed => 0,
        }
    }
}
