//! The built-in generators: one file each, and one line in `REGISTRY`.

use super::{Range, Stream};
use crate::error::{Error, Result};
use crate::spec::{ArgError, Args, Call, Param, quoted, unknown_name};

/// The seed used when none is given.
pub const DEFAULT_SEED: u128 = 1;

pub static REGISTRY: &[&GeneratorKind] = &[];

/// A family of generators, as `list`, `explain` and a SPEC know it.
pub struct GeneratorKind {
    pub name: &'static str,
    /// One line for `list`.
    pub summary: &'static str,
    /// For `explain`: the recurrence, how the seed fills the state, known flaws, the paper.
    pub about: &'static str,
    pub params: &'static [Param],
    build: Build,
}

/// Makes a generator from its arguments and a seed.
type Build = fn(&Args, u128) -> Result<Box<dyn Generator>, ArgError>;

/// A running generator. Its methods mean what those of [`Stream`] mean, and cannot fail.
pub trait Generator: Send {
    fn range(&self) -> Range;

    /// Writes the next outputs; never called for more than `remaining`.
    fn fill(&mut self, outputs: &mut [u64]);

    fn remaining(&self) -> Option<u64> {
        None
    }

    fn reserve(&mut self, _count: u64) {}
}

/// Builds the generator that `spec` describes.
pub fn build(spec: &str, seed: u128) -> Result<Box<dyn Generator>> {
    let call = Call::parse(spec).map_err(Error::invalid)?;
    let kind = REGISTRY.iter().find(|kind| kind.name == call.name).ok_or_else(|| {
        let unknown = unknown_name("generator", &call.name, REGISTRY.iter().map(|kind| kind.name));
        Error::invalid(format!("{unknown} (see `rngauge list generators`)"))
    })?;
    call.bind(kind.params).and_then(|args| (kind.build)(&args, seed)).map_err(|problem| {
        Error::invalid(format!("{}: {problem} (see `rngauge explain {}`)", quoted(spec), kind.name))
    })
}

impl Stream for Box<dyn Generator> {
    fn range(&self) -> Range {
        (**self).range()
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let count = (**self).remaining().unwrap_or(u64::MAX).min(outputs.len() as u64) as usize;
        self.fill(&mut outputs[..count]);
        Ok(count)
    }

    fn remaining(&self) -> Option<u64> {
        (**self).remaining()
    }

    fn reserve(&mut self, count: u64) {
        (**self).reserve(count);
    }
}
