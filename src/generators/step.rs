//! The short way to write a generator: a state, and one step.

use super::{Generator, Period, Walk, period};
use crate::spec::ArgError;
use crate::stream::{Range, Recurrence};

/// A state that gives one output per step. Other methods mean what those of [`Generator`] mean.
pub trait SteppedState: Clone + PartialEq + Send + 'static {
    fn range(&self) -> Range;

    fn step(&mut self) -> u64;

    fn fill(&mut self, outputs: &mut [u64]) {
        if std::mem::needs_drop::<Self>() || size_of::<Self>() > 64 {
            return outputs.fill_with(|| self.step());
        }
        // A small state is copied, so that it stays in registers.
        let mut state = self.clone();
        outputs.iter_mut().for_each(|output| *output = state.step());
        *self = state;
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

impl<S: SteppedState> Generator for Stepped<S> {
    fn range(&self) -> Range {
        self.0.range()
    }

    fn fill(&mut self, outputs: &mut [u64]) {
        self.0.fill(outputs);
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
