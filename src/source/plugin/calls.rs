//! What the kinds of plug-in have in common.

/// The calls of one kind of plug-in.
pub trait PluginCalls {
    fn next(&mut self) -> u64;
    /// The width of the outputs, if the plug-in states it.
    fn width(&self) -> Option<u32>;
    fn is_seeded(&self) -> bool;
}

/// What the user gave for a plug-in.
pub struct PluginSettings<'a> {
    pub seed: Option<u64>,
    pub param: Option<&'a str>,
}
