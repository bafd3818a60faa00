//! Opens, seeds, interleaves and views what outputs come from. Nothing here knows a test.

mod dealt;
mod lookahead;
mod opened;
mod origin;
mod parallel;
mod perfect;
mod plugin;
mod program;
mod recipe;
mod replay;
mod running;
mod sampled;
mod seeds;
mod source_options;
mod truncated;
mod values;
pub mod view;

pub use lookahead::LOOKAHEAD_BYTES;
pub use opened::Opened;
pub use origin::Origin;
#[cfg(feature = "html")]
pub use origin::Supplier;
pub use parallel::{Parallel, Split};
pub use perfect::Perfect;
pub use recipe::{Source, Supply};
pub use replay::Replay;
pub use seeds::Seeds;
pub use source_options::SourceOptions;
pub use truncated::Length;
pub use values::Output;
