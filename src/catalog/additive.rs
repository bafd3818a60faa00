//! States that threads can fill side by side, from different chunks of one block.

use std::any::Any;

/// Counts in which neither the order of the chunks matters, nor what came before a chunk.
pub trait Additive: 'static {
    fn absorb(&mut self, other: &Self);
}

/// [`Additive::absorb`] for two states of a type that is known where this is made.
pub type Absorb = fn(&mut dyn Any, &dyn Any);

pub const fn absorb<S: Additive>() -> Absorb {
    |own, other| {
        let both = own.downcast_mut::<S>().zip(other.downcast_ref());
        let (own, other) = both.expect("states stay with the kind of test that made them");
        own.absorb(other);
    }
}

impl Additive for Vec<u64> {
    fn absorb(&mut self, other: &Self) {
        self.iter_mut().zip(other).for_each(|(own, other)| *own += other);
    }
}

impl Additive for u128 {
    fn absorb(&mut self, other: &Self) {
        *self += other;
    }
}

impl<S: Additive, const N: usize> Additive for [S; N] {
    fn absorb(&mut self, other: &Self) {
        self.iter_mut().zip(other).for_each(|(own, other)| own.absorb(other));
    }
}
