//! Batteries and configs: TOML in, a validated plan out.

mod builtin;
mod catalog;
mod config;
mod definition;
mod document;
mod entry;
mod layout;
mod plan;
mod second_level;
mod size_limits;

#[cfg(feature = "cli")]
pub use builtin::BUILT_IN;
pub use catalog::Catalog;
pub use config::Config;
pub use definition::Battery;
pub use entry::TestEntry;
pub use layout::{ItemLayout, StepKind};
pub use plan::{Plan, Planned, Share, Slot, SourceInfo};
pub use second_level::SecondLevel;
