//! Where outputs come from. Nothing here knows a test.

pub mod distribution;
pub mod generators;
pub mod input;
mod lookahead;
mod opened;
pub mod output;
mod parallel;
mod perfect;
mod program;
mod recipe;
mod running;
mod stream;
mod values;
pub mod view;

pub use lookahead::LOOKAHEAD_BYTES;
pub use opened::Opened;
pub use parallel::{Parallel, Split};
pub use perfect::Perfect;
pub use recipe::{Origin, Settings, Source, Supply};
pub use stream::{Reading, Stream};
pub use values::Output;
