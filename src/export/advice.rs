//! What a verdict means for the user, in a sentence or two.

use crate::engine::CALLED_OFF;
use crate::report::{Harm, Report, RunReport};
use crate::spec::human::bytes;
use crate::verdict::Verdict;

/// Kinds of flaw that a battery may have no test for, with the tests that look for them.
const SPECIALITIES: [(&str, &[&str]); 3] = [
    ("congruential structure", &["lattice", "spectral", "birthday-spacings"]),
    ("linearity mod 2", &["bit-complexity", "coin-complexity", "large-rank", "complexity-jumps"]),
    ("repeats", &["repeats", "duplicates", "collision"]),
];

/// A failing source's flaws, and then how soon it fails and whether that matters.
pub fn diagnosis(report: &Report) -> Vec<String> {
    report.diagnosis.iter().map(|flaw| flaw.text.clone()).chain(conclusion(report)).collect()
}

fn conclusion(report: &Report) -> Option<String> {
    let meaning = match report.harm()? {
        _ if report.diagnosis.iter().all(|flaw| flaw.cause == "bad-start") => {
            "No other flaw was found."
        }
        Harm::Structure if has_stopped_early(report) => {
            "Predictable. The run stopped there, so a worse flaw may have gone unseen."
        }
        Harm::Structure => "Predictable, but nothing was found that would bias a simulation.",
        Harm::Bias => "Can bias a simulation.",
        Harm::Unfit => "Unfit for any use.",
    };
    let soon = report.fails_from_bytes.map(|size| format!("Shows within {}. ", bytes(size)));
    Some(soon.unwrap_or_default() + meaning)
}

/// As `--until` and `--fail-fast` do.
fn has_stopped_early(report: &Report) -> bool {
    !report.looks.is_empty() || report.rows.iter().any(|row| row.note.contains(CALLED_OFF))
}

/// What the sources that did not fail were not tested for, and how to go further.
pub fn beyond_pass(run: &RunReport) -> Option<String> {
    let passed =
        run.reports.iter().filter(|it| matches!(it.verdict(), Verdict::Pass | Verdict::Suspect));
    let source = passed.max_by_key(|it| it.bytes_read)?;
    let (skipped, rows) = (source.count(Verdict::Skipped), source.rows.len());
    if 2 * skipped > rows && source.format.is_some() && run.battery_name() != "auto" {
        return Some(format!(
            "Warning: {skipped} of {rows} rows were skipped, so little was tested. Run it with --battery auto, which fits the tests to the data."
        ));
    }
    let tested = run.tests(|row| row.verdict != Verdict::Skipped);
    let is_open = |(_, tests): &(&str, &[&str])| !tests.iter().any(|test| tested.contains(test));
    let mut gaps =
        Vec::from_iter(SPECIALITIES.into_iter().filter(is_open).map(|it| it.0.to_owned()));
    let is_broad = gaps.is_empty();
    gaps.extend(
        (source.bytes_read > 0)
            .then(|| format!("flaws that need more than {}", bytes(source.bytes_read))),
    );
    let is_generator = source.format.is_none();
    gaps.extend((is_generator && source.origin.seeds.is_none()).then(|| "other seeds".into()));
    let further = match run.battery_name() {
        _ if !source.looks.is_empty() => "raise --until".to_owned(),
        "auto" if !is_generator => "test a longer capture".into(),
        "quick" | "auto" if is_broad => "run it with --battery standard".into(),
        "standard" if is_broad => "run it with --battery deep".into(),
        "deep" | "crush" | "bigcrush" | "collisions" => {
            "run it with --until 1h and no battery".into()
        }
        _ if is_generator => "run it with --battery standard".into(),
        _ => "run it with --battery auto".into(),
    };
    let lead =
        if run.verdict() == Verdict::Fail { "Not tested in those that pass" } else { "Not tested" };
    Some(format!("{lead}: {}. To go further, {further}.", gaps.join("; ")))
}
