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

#[cfg(test)]
mod tests {
    use crate::catalog::classic::{chi2::Chi2, monobit::Monobit};
    use crate::catalog::words::bit_frequency::BitFrequency;
    use crate::catalog::{Mode, Test, trial};
    use crate::math::real::exp;
    use crate::math::wald_wolfowitz;
    use crate::stream::Range;

    fn p_value<T: Test>(args: &str, range: Range, len: u64, mut state: T::State) -> f64 {
        let test = trial::build::<T>(args, Mode::Exact, range, len as usize).unwrap();
        test.finish(&mut state).remove(0).score(0.5).unwrap().p.p()
    }

    /// At such lengths the exact distributions equal their limits, whose values are in any table.
    #[test]
    fn the_nulls_hold_at_huge_counts() {
        let (n, root) = (1u64 << 50, 1u64 << 25);
        for (z, two_sided) in [(2, 0.045_500_264), (6, 1.973_175_3e-9)] {
            let ones = n / 2 + z * root / 2;
            let runs = wald_wolfowitz::tails((1 << 43) + (z << 21), 1 << 43, 1 << 43);
            // X² = z² with 2 degrees of freedom has p = exp(−z²/2), and so X² = 2z² has exp(−z²).
            let counts = vec![n + z * root, n - z * root, n];
            for (found, expected) in [
                (p_value::<Monobit>("", Range::BIT, n, ones), two_sided),
                (p_value::<BitFrequency>("", Range::BIT, n, vec![ones]), two_sided),
                (exp(runs.ln_at_least()), two_sided),
                (
                    p_value::<Chi2>("bins=3", Range::new(3).unwrap(), 3 * n, counts),
                    exp(-((z * z) as f64)),
                ),
            ] {
                assert!((found / expected - 1.0).abs() < 1e-3, "{found} for {expected}");
            }
        }
    }
}
