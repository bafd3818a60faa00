//! Tests of different types behind one interface, at one virtual call per chunk.

use super::input::SealedInput;
use super::{Approximation, Chunk, Counts, Outcome, Test};

/// A [`Test`] of any type.
pub trait AnyTest: Send + Sync {
    fn tally(&self) -> Box<dyn Tally + '_>;
    fn statistics(&self) -> Vec<String>;
    fn granule(&self) -> u64;
    fn memory(&self) -> u64;
    fn approximation(&self) -> Option<Approximation>;
}

/// A test with a state of its own, good for one block after another.
pub trait Tally: Send {
    fn reset(&mut self);
    fn feed(&mut self, chunk: &Chunk);
    /// Spares a test of outputs the copy into a chunk.
    fn feed_outputs(&mut self, outputs: &[u64]);
    fn finish(&mut self) -> Vec<Outcome>;
    /// Exchanges the state with `counts`, which must come from the same kind of test.
    fn swap_state(&mut self, counts: &mut Counts);
}

pub(super) struct Erased<T>(pub T);

impl<T: Test> AnyTest for Erased<T> {
    fn tally(&self) -> Box<dyn Tally + '_> {
        Box::new(WithState { test: &self.0, state: T::State::default() })
    }

    fn statistics(&self) -> Vec<String> {
        self.0.statistics()
    }

    fn granule(&self) -> u64 {
        self.0.granule()
    }

    fn memory(&self) -> u64 {
        self.0.memory()
    }

    fn approximation(&self) -> Option<Approximation> {
        self.0.approximation()
    }
}

struct WithState<'a, T: Test> {
    test: &'a T,
    state: T::State,
}

impl<T: Test> Tally for WithState<'_, T> {
    fn reset(&mut self) {
        self.test.reset(&mut self.state);
    }

    fn feed(&mut self, chunk: &Chunk) {
        self.test.feed(&mut self.state, T::Input::of(chunk));
    }

    fn feed_outputs(&mut self, outputs: &[u64]) {
        self.test.feed(&mut self.state, T::Input::of_outputs(outputs).expect("a test of outputs"));
    }

    fn finish(&mut self) -> Vec<Outcome> {
        self.test.finish(&mut self.state)
    }

    fn swap_state(&mut self, counts: &mut Counts) {
        std::mem::swap(&mut self.state, counts.state());
    }
}
