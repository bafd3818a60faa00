//! What a counting test carries from one stretch of an open-ended run to the next.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::any::Any;

/// The state of a test, apart from the test.
pub struct Counts(Box<dyn AnyState>);

trait AnyState: Any + Send {
    fn duplicate(&self) -> Counts;
    fn to_bytes(&self) -> Option<Vec<u8>>;
}

impl<S: Clone + Serialize + Send + 'static> AnyState for S {
    fn duplicate(&self) -> Counts {
        Counts(Box::new(self.clone()))
    }

    fn to_bytes(&self) -> Option<Vec<u8>> {
        postcard::to_stdvec(self).ok()
    }
}

impl Counts {
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        self.0.to_bytes()
    }

    /// The state, which must be an `S`.
    pub(super) fn state<S: 'static>(&mut self) -> &mut S {
        let state: &mut dyn Any = &mut *self.0;
        state.downcast_mut().expect("counts stay with the kind of test that made them")
    }
}

impl Clone for Counts {
    fn clone(&self) -> Self {
        self.0.duplicate()
    }
}

/// Makes the [`Counts`] of one kind of test.
#[derive(Clone, Copy, Debug)]
pub struct CountsMaker {
    pub empty: fn() -> Counts,
    pub from_bytes: fn(&[u8]) -> Option<Counts>,
}

impl CountsMaker {
    pub(super) const fn of<S>() -> Self
    where
        S: Default + Clone + Serialize + DeserializeOwned + Send + 'static,
    {
        Self {
            empty: || Counts(Box::new(S::default())),
            from_bytes: |bytes| Some(Counts(Box::new(postcard::from_bytes::<S>(bytes).ok()?))),
        }
    }
}
