//! The binary expansions of constants.

pub mod e;
mod expansion;
pub mod pi;
pub mod sqrt;
