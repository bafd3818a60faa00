//! The tests of SP 800-90B §5: are the samples independent and identically distributed (IID)?

mod chi_square;
mod shuffles;
mod statistics;

use super::check::{Check, IID_LEVEL};
use super::samples::Sequence;
use super::tuples::TupleCounts;
use crate::engine::Threads;
use crate::error::Result;
use crate::math::real::{exp, exp_m1, ln, ln_1p};
use crate::spec::human::two_digits;
use crate::stream::OnProgress;

/// Every test's result. The shuffles are left out once another test has failed.
pub fn test(
    sequence: &Sequence,
    seed: u64,
    threads: &Threads,
    progress: OnProgress,
) -> Result<Vec<Check>> {
    let mut checks =
        vec![chi_square::independence(sequence), chi_square::goodness_of_fit(sequence)];
    let longest = TupleCounts::of(&sequence.symbols).longest();
    let match_of_one = sequence.shares().map(|(_, share)| share * share).sum();
    let p = chance_of_repeat(sequence, longest, match_of_one);
    let note = format!("{longest} samples occur twice, p = {}", two_digits(p));
    checks.push(Check::new("longest repeated substring", p >= IID_LEVEL, note));
    if Check::all_pass(&checks) {
        checks.extend(shuffles::test(sequence, seed, threads, progress)?);
    }
    Ok(checks)
}

/// The chance that some stretch of this `length` occurs twice, if two samples match with that chance.
pub fn chance_of_repeat(sequence: &Sequence, length: usize, match_of_one: f64) -> f64 {
    let places = (sequence.len() - length + 1) as f64;
    let match_of_all = exp(length as f64 * ln(match_of_one)).min(1.0);
    0.0 - exp_m1(places * (places - 1.0) / 2.0 * ln_1p(-match_of_all))
}
