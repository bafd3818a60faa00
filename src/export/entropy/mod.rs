//! The forms in which an entropy assessment is written.

mod data;
mod files;
mod text;
pub mod words;

pub use files::EntropyFolder;
