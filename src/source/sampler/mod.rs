//! A sampler's values as uniform outputs, so that every test applies to them.

mod dealt;
mod drawn;
mod head;
mod independent;
mod mapping;
mod pointed;
mod sampled;

pub use drawn::Drawn;
pub use head::SamplerHead;
pub use sampled::Sampled;
