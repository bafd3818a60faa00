//! The estimators that guess each symbol from those before it: SP 800-90B §6.3.7 to §6.3.10.

mod contexts;
mod followers;
mod lags;
mod record;
mod scoreboard;
mod windows;

pub use contexts::{lz78y, multi_mmc};
pub use lags::lag;
pub use record::Record;
pub use windows::multi_mcw;

/// The guesses at 64 symbols, the first in the lowest bit. Where none was made, neither is set.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Guesses {
    right: u64,
    wrong: u64,
}

/// The guesses at all `places`; `is_right` is asked for each in turn.
#[inline(always)]
fn guess_each(
    places: std::ops::Range<usize>,
    mut is_right: impl FnMut(usize) -> Option<bool>,
) -> Vec<Guesses> {
    let mut all = vec![Guesses::default(); places.end.div_ceil(64)];
    for (guesses, start) in all.iter_mut().zip((0..).step_by(64)) {
        let (mut right, mut made) = (0, 0);
        for place in places.start.max(start)..places.end.min(start + 64) {
            let outcome = is_right(place);
            right |= u64::from(outcome == Some(true)) << (place % 64);
            made |= u64::from(outcome.is_some()) << (place % 64);
        }
        *guesses = Guesses { right, wrong: made & !right };
    }
    all
}
