//! Tests of different types behind one interface, at one virtual call per chunk.

use super::additive::Absorb;
use super::input::SealedInput;
use super::{Approximation, Chunk, Counts, Outcome, Test, Traits};
use std::any::Any;

/// A [`Test`] of any type.
pub trait AnyTest: Send + Sync {
    fn tally(&self) -> Box<dyn Tally + '_>;
    fn statistics(&self) -> Vec<String>;
    fn traits(&self, statistic: usize) -> Traits;
    fn granule(&self) -> u64;
    fn memory(&self) -> u64;
    fn approximation(&self) -> Option<Approximation>;
    fn stops_early(&self) -> bool;
    /// Whether several tallies may share a block, for one to [absorb](Tally::absorb) the others.
    fn is_divisible(&self) -> bool;
    fn of_sum(&self, statistic: usize, sum: f64, blocks: u64) -> Option<Outcome>;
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
    fn taken(&self) -> Option<u64>;
    fn state(&self) -> &dyn Any;
    /// Adds the counts of another tally of the same divisible test.
    fn absorb(&mut self, other: &dyn Tally);
}

pub(super) struct Erased<T>(pub T, pub Option<Absorb>);

impl<T: Test> AnyTest for Erased<T> {
    fn tally(&self) -> Box<dyn Tally + '_> {
        Box::new(WithState { test: &self.0, state: T::State::default(), absorb: self.1 })
    }

    fn statistics(&self) -> Vec<String> {
        self.0.statistics()
    }

    fn traits(&self, statistic: usize) -> Traits {
        self.0.traits(statistic)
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

    fn stops_early(&self) -> bool {
        T::STOPS_EARLY
    }

    fn is_divisible(&self) -> bool {
        self.1.is_some()
    }

    fn of_sum(&self, statistic: usize, sum: f64, blocks: u64) -> Option<Outcome> {
        self.0.of_sum(statistic, sum, blocks)
    }
}

struct WithState<'a, T: Test> {
    test: &'a T,
    state: T::State,
    absorb: Option<Absorb>,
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

    fn taken(&self) -> Option<u64> {
        self.test.taken(&self.state)
    }

    fn state(&self) -> &dyn Any {
        &self.state
    }

    fn absorb(&mut self, other: &dyn Tally) {
        self.absorb.expect("a divisible test")(&mut self.state, other.state());
    }
}
