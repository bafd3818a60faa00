//! What the kinds of plug-in have in common.

use serde::{Deserialize, Serialize};

/// The calls of one kind of plug-in.
pub trait PluginCalls {
    fn fill(&mut self, outputs: &mut [u64]);
    fn facts(&self) -> PluginFacts;
    /// Starts over from `seed`. It is called only if the facts say that there is one.
    fn restart(&mut self, seed: u64);

    /// The first outputs of each seed, in rows of equal length.
    fn starts(&mut self, seeds: &[u64], outputs: &mut [u64]) {
        for (row, &seed) in outputs.chunks_mut(outputs.len() / seeds.len()).zip(seeds) {
            self.restart(seed);
            self.fill(row);
        }
    }
}

/// What a plug-in that has started says of itself.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct PluginFacts {
    /// The width of its words, if it states that. Fewer bits then lie at their top.
    pub width: Option<u32>,
    pub is_seeded: bool,
    pub is_mixer: bool,
    /// It has a `fill` beside the `next` that is called.
    pub has_other_fill: bool,
}

/// What the user gave for a plug-in.
#[derive(Clone)]
pub struct PluginSettings {
    pub seed: Option<u64>,
    pub param: Option<String>,
    /// Of a plug-in with both `next` and `mix`, the latter is called.
    pub wants_mixer: bool,
    /// Of one with both `next` and `fill`, the latter is called.
    pub wants_fill: bool,
}
