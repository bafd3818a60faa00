//! Long runs, cut into parts that are saved as they finish: for seeds, shards and resuming.
//!
//! A part is one source and seed, or a share of one. It holds raw scores, and verdicts are given
//! only when all parts are joined, so the result does not depend on who computed which.

mod across_seeds;
mod description;
mod division;
mod earlier;
mod join;
mod merge;
mod part;
mod shard;
mod store;
mod worker;

pub use description::{Campaign, SourceSummary};
pub use earlier::{adopt, places_of_saved_work};
pub use merge::merge;
pub use shard::Shard;
pub use store::Store;
pub use worker::Worker;
