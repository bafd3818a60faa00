//! Values that do not follow their distribution, told in the user's own units.

use super::failure::Failure;
use super::inquiry::Inquiry;
use crate::catalog::clue::{Clue, ValueFault, ValuesSeen};
use crate::report::{Cause, Flaw, Harm};

/// A mean, a variance or a word's width says more than a count, so it is told unless it takes
/// this many times the data to show.
const HEAD_START: f64 = 8.0;

fn seen<'p>(failure: &Failure<'p>) -> Option<&'p ValuesSeen> {
    if let Clue::Values(seen) = failure.clue()? { Some(seen) } else { None }
}

/// The data from which a failure shows, less for one that tells more.
fn delay(failure: &Failure) -> Option<f64> {
    let is_count = matches!(
        seen(failure)?.fault,
        ValueFault::Frequencies | ValueFault::Tail | ValueFault::TooRegular
    );
    Some(failure.outputs_needed() / if is_count { 1.0 } else { HEAD_START })
}

/// Whether a test of values has seen a flaw about as soon as any other test.
pub fn show_soon(failures: &[&Failure]) -> bool {
    let soonest = failures.iter().map(|it| it.outputs_needed()).fold(f64::INFINITY, f64::min);
    failures.iter().filter_map(|it| delay(it)).any(|delay| delay <= soonest)
}

/// Adds the most telling flaw, which explains every failure of a test of values.
pub fn describe(inquiry: &mut Inquiry) {
    let delays = inquiry.open.iter().filter_map(|it| Some((delay(it)?, *it)));
    let Some((_, told)) = delays.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
    let flaw = seen(told).map(|seen| {
        let cause = match seen.fault {
            ValueFault::Frequencies => Cause::WrongFrequencies,
            ValueFault::Mean => Cause::WrongMean,
            ValueFault::Variance => Cause::WrongVariance,
            ValueFault::Tail => Cause::WrongTail,
            ValueFault::LowDigits => Cause::LowDigits,
            ValueFault::ScaledWord => Cause::ScaledWord,
            ValueFault::FewValues => Cause::FewValues,
            ValueFault::Rows => Cause::UnfairRows,
            ValueFault::TooRegular => Cause::TooRegular,
        };
        Flaw::new(
            cause,
            &format!("{}{}", told.lead(true), seen.finding),
            Harm::Bias,
            told.clue().cloned(),
        )
    });
    inquiry.add(flaw, |it| it.slot.entry.kind.takes_values);
    // The row that the sentence rests on comes first.
    inquiry
        .flaws
        .last_mut()
        .into_iter()
        .for_each(|flaw| flaw.rows.sort_unstable_by_key(|&row| (row != told.place, row)));
}
