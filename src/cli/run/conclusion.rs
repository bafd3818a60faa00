//! The exit status of a run, and the sentence that explains it.

use super::arguments::ResultFlags;
use crate::cli::Status;
use crate::report::Report;
use crate::report::baseline::{Comparison, StreamChange};
use crate::spec::human::counted;
use crate::verdict::Verdict;

/// The status, and why it is not 0. `comparisons` is empty without a baseline.
pub fn conclude(
    reports: &[Report],
    comparisons: &[Comparison],
    flags: &ResultFlags,
) -> (Status, String) {
    let count = |verdict| reports.iter().filter(|report| report.verdict() == verdict).count();
    let which = |count| match reports.len() {
        1 => "The source".to_owned(),
        all => format!("{count} of {all} sources"),
    };
    let (failed, untested) = (count(Verdict::Fail), count(Verdict::Skipped));
    let new_failures: usize = comparisons.iter().map(Comparison::new_failures).sum();
    let changed = comparisons.iter().any(|comparison| comparison.stream != StreamChange::Same);
    let skipped: usize = reports.iter().map(|report| report.count(Verdict::Skipped)).sum();
    if comparisons.is_empty() && failed > 0 {
        (
            Status::Failed,
            format!(
                "{} failed. Exit status 1 reports that finding; it is not an error.",
                which(failed)
            ),
        )
    } else if new_failures > 0 {
        (
            Status::Failed,
            format!("Exit status 1: {} since the baseline.", counted(new_failures, "new failure")),
        )
    } else if flags.expect_same_stream && changed {
        (Status::Failed, "Exit status 1: the stream is not the baseline's.".into())
    } else if untested > 0 {
        (
            Status::Untested,
            format!("{} could not be tested, so the exit status is 3.", which(untested)),
        )
    } else if flags.strict && skipped > 0 {
        (
            Status::Untested,
            format!("Exit status 3: --strict, and {} skipped.", counted(skipped, "row")),
        )
    } else {
        (Status::Success, String::new())
    }
}
