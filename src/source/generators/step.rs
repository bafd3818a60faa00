//! The short way to write a generator: a state, and one step.

use super::{Generator, Period, Walk, period};
use crate::math::Recurrence;
use crate::spec::ArgError;
use crate::stream::{Bits, Range};

/// A state that gives one output per step. Other methods mean what those of [`Generator`] mean.
pub trait SteppedState: Clone + PartialEq + Send + 'static {
    fn range(&self) -> Range;

    fn step(&mut self) -> u64;

    /// Appends the binary digits of `count` outputs.
    #[inline(always)]
    fn push_steps(&mut self, count: usize, bits: &mut Bits) {
        bits.push_drawn(count, self.range().width(), || self.step());
    }

    fn period(&self) -> Period;

    fn jumped(&self) -> Option<Self> {
        None
    }

    fn recurrence(&self) -> Option<Recurrence> {
        None
    }

    fn heap_bytes(&self) -> usize {
        0
    }

    /// Whether a step leaves the state as it is.
    fn is_stuck(&self) -> bool {
        let mut next = self.clone();
        next.step();
        next == *self
    }

    fn built(self) -> Result<Box<dyn Generator>, ArgError> {
        Ok(Box::new(Stepped(self)))
    }
}

struct Stepped<S>(S);

impl<S: SteppedState> Stepped<S> {
    /// A small state is copied for the `work`, so that it stays in registers.
    #[inline(always)]
    fn in_registers(&mut self, work: impl FnOnce(&mut S)) {
        if const { std::mem::needs_drop::<S>() || size_of::<S>() > 64 } {
            return work(&mut self.0);
        }
        let mut state = self.0.clone();
        work(&mut state);
        self.0 = state;
    }
}

impl<S: SteppedState> Generator for Stepped<S> {
    fn range(&self) -> Range {
        self.0.range()
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        self.in_registers(|state| outputs.fill_with(|| state.step()));
    }

    fn fill_packed(&mut self, count: usize, bits: &mut Bits) {
        self.in_registers(|state| state.push_steps(count, bits));
    }

    fn recurrence(&self) -> Option<Recurrence> {
        self.0.recurrence()
    }

    fn period(&self) -> Option<Period> {
        Some(self.0.period())
    }

    fn walk(&self, limit: u64) -> Walk {
        period::walk(&self.0, limit, |state| _ = state.step())
    }

    fn jumped(&self) -> Option<Box<dyn Generator>> {
        self.0.jumped()?.built().ok()
    }

    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}
