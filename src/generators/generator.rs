//! What every built-in generator is.

use super::period::{Period, Walk};
use crate::error::Result;
use crate::spec::{ArgError, Args, Param};
use crate::stream::{Bits, Range, Recurrence, Stream};

/// A family of generators, as `list`, `explain` and a SPEC know it.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "for `list` and `explain`"))]
pub struct GeneratorKind {
    pub name: &'static str,
    /// One line for `list`.
    pub summary: &'static str,
    /// For `explain`: the recurrence, how the seed fills the state, known flaws, the paper.
    pub about: &'static str,
    pub params: &'static [Param],
    pub(super) build: Build,
}

/// Makes a generator from its arguments and a seed.
type Build = fn(&Args, u128) -> Result<Box<dyn Generator>, ArgError>;

/// A running generator. Its methods mean what those of [`Stream`] mean.
pub trait Generator: Send {
    fn range(&self) -> Range;

    /// Writes the next outputs; never called for more than `remaining`.
    fn fill(&mut self, outputs: &mut [u64]);

    /// Appends the binary digits of the next `count` outputs; never called for more than
    /// `remaining`. Generators that make packed bits override it.
    fn fill_packed(&mut self, count: usize, bits: &mut Bits) {
        bits.push_filled(count, self.range().width(), |batch| self.fill(batch));
    }

    fn remaining(&self) -> Option<u64> {
        None
    }

    fn reserve(&mut self, _count: u64) {}

    fn recurrence(&self) -> Option<Recurrence> {
        None
    }

    /// The period or a bound on it, where theory gives one at little cost.
    fn period(&self) -> Option<Period> {
        None
    }

    /// Searches a fresh generator's states for their cycle, for `limit` steps.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "for `period`"))]
    fn walk(&self, _limit: u64) -> Walk {
        Walk::NotTried
    }

    /// A copy of a fresh generator that starts far ahead, if it can jump.
    fn jumped(&self) -> Option<Box<dyn Generator>> {
        None
    }

    /// Starts over from `seed` where that is quicker than a new build, and says whether it did.
    fn reseed(&mut self, _seed: u128) -> bool {
        false
    }

    /// The memory that the state holds outside the value itself.
    fn heap_bytes(&self) -> usize {
        0
    }

    fn is_reproducible(&self) -> bool {
        true
    }

    /// Fails if the outputs so far are not all real, which only a device can bring about.
    fn check(&self) -> Result<()> {
        Ok(())
    }
}

impl Stream for Box<dyn Generator> {
    fn range(&self) -> Range {
        (**self).range()
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let count = (**self).remaining().unwrap_or(u64::MAX).min(outputs.len() as u64) as usize;
        self.fill(&mut outputs[..count]);
        self.check().map(|()| count)
    }

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let count = (**self).remaining().unwrap_or(u64::MAX).min(count as u64) as usize;
        self.fill_packed(count, bits);
        self.check().map(|()| count)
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
