//! Relations mod 1 among successive outputs: the search for them, and their planes.

mod lll;
mod planes;
mod search;

pub use planes::{Planes, spell_sum};
pub use search::{Relation, Search, plane_distance, shortest, weighted_sum};
