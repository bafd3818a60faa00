//! Generators that are linear modulo an integer.

pub mod counter;
pub mod dotnet;
pub mod glcg;
pub mod glibc;
pub mod lcg;
pub mod lfg;
pub mod mrg32k3a;
pub mod mwc;
pub mod presets;
pub mod swb;
