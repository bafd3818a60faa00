//! The built-in generators: one file each, and one line in `REGISTRY`.

mod arithmetic;
mod chacha20;
mod e;
mod expansion;
mod glcg;
mod lcg;
mod lfg;
mod modulus;
mod mt19937;
mod pi;
mod rc4;
mod seeding;
mod sqrt;
#[cfg(test)]
mod tests;
mod xorg;

use super::{Bits, Range, Recurrence, Stream};
use crate::error::{Error, Result};
use crate::spec::{ArgError, Args, Call, Param, quoted, unknown_name};

/// The seed used when none is given.
pub const DEFAULT_SEED: u128 = 1;

/// Outputs are buffered this many at a time, which stay in the fastest cache.
const BATCH: usize = 2048;

pub static REGISTRY: &[&GeneratorKind] = &[
    &lcg::KIND,
    &glcg::KIND,
    &lfg::KIND,
    &rc4::KIND,
    &xorg::KIND,
    &pi::KIND,
    &e::KIND,
    &sqrt::SQRT2,
    &sqrt::SQRT3,
    &mt19937::KIND,
    &chacha20::KIND,
];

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

    /// Appends the binary digits of the next `count` outputs; never called for more than
    /// `remaining`. Generators that make packed bits override it.
    fn fill_packed(&mut self, count: usize, bits: &mut Bits) {
        let width = self.range().width();
        let mut batch = [0; BATCH];
        for start in (0..count).step_by(BATCH) {
            let batch = &mut batch[..BATCH.min(count - start)];
            self.fill(batch);
            bits.push_all(batch, width);
        }
    }

    fn remaining(&self) -> Option<u64> {
        None
    }

    fn reserve(&mut self, _count: u64) {}

    fn recurrence(&self) -> Option<Recurrence> {
        None
    }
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

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let count = (**self).remaining().unwrap_or(u64::MAX).min(count as u64) as usize;
        self.fill_packed(count, bits);
        Ok(count)
    }

    fn remaining(&self) -> Option<u64> {
        (**self).remaining()
    }

    fn reserve(&mut self, count: u64) {
        (**self).reserve(count);
    }

    fn recurrence(&self) -> Option<Recurrence> {
        (**self).recurrence()
    }
}
