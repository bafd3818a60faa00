//! Where outputs come from. Nothing here knows a test.

mod bits;
pub mod distribution;
pub mod generators;
pub mod input;
mod lookahead;
mod opened;
pub mod output;
mod parallel;
mod perfect;
mod program;
mod range;
mod recipe;
mod recurrence;
mod running;
mod stream;
mod values;
pub mod view;

pub use bits::Bits;
pub use lookahead::LOOKAHEAD_BYTES;
pub use opened::Opened;
pub use parallel::{Parallel, Split};
pub use perfect::Perfect;
pub use range::Range;
pub use recipe::{Origin, Settings, Source, Supply};
pub use recurrence::Recurrence;
pub use stream::{Reading, Stream};
pub use values::Output;
