//! What has changed since the baseline.

use crate::export::text::paragraph;
use crate::report::{Comparison, Report, StreamChange};
use crate::spec::human::counted;
use crate::verdict::Verdict;

/// Of each kind of change this many rows are listed.
const MOST_LISTED: usize = 12;

pub fn describe_stream(report: &Report, comparison: &Comparison) -> String {
    match comparison.stream {
        StreamChange::Same => match comparison.outputs_before {
            Some(before) if before != report.outputs_read => format!(
                "the stream is the same in the {} that both runs tested",
                counted(before.min(report.outputs_read), "output")
            ),
            _ => "the stream is the same".into(),
        },
        StreamChange::Changed => "the stream changed".into(),
        StreamChange::OtherLength(before) => format!(
            "{} outputs were read, and {before} before, so the stream cannot be shown to be the same",
            report.outputs_read
        ),
        StreamChange::NotInBaseline => "it is not in the baseline".into(),
    }
}

pub fn render(report: &Report, comparison: &Comparison) -> String {
    let known = report.count(Verdict::Fail) - comparison.new_failures;
    let (new, known) =
        (counted(comparison.new_failures, "new failure"), counted(known, "known failure"));
    let headline = format!(
        "Against the baseline, {}: {}; {new}, {known}.",
        report.name,
        describe_stream(report, comparison)
    );
    let mut out = paragraph("", &headline);
    out.extend(new_rows(report, comparison).map(|text| paragraph("", &text)));
    for label in ["worse", "lost", "better"] {
        let changed: Vec<_> = report
            .rows
            .iter()
            .zip(comparison.before.iter().copied())
            .filter(|&(row, before)| change(before, row.verdict) == Some(label))
            .collect();
        for (row, before) in changed.iter().take(MOST_LISTED) {
            let before = before.map_or("absent".to_owned(), |verdict| verdict.to_string());
            out += &paragraph(
                &format!("  {label:<7}"),
                &format!("{before} -> {}: {}", row.verdict, row.title()),
            );
        }
        if changed.len() > MOST_LISTED {
            out +=
                &format!("  {label:<7}and {}\n", counted(changed.len() - MOST_LISTED, "more row"));
        }
    }
    out
}

/// What the rows found that the baseline lacks, as it does when the battery has grown since.
fn new_rows(report: &Report, comparison: &Comparison) -> Option<String> {
    let count = Some(comparison.new_rows())
        .filter(|&count| count > 0 && comparison.outputs_before.is_some())?;
    let rows = report.rows.iter().zip(&comparison.before);
    let failing =
        rows.filter(|(row, before)| before.is_none() && row.verdict == Verdict::Fail).count();
    let rows = format!("The baseline lacks {}", counted(count, "new row"));
    Some(match failing {
        0 => format!("{rows}, with no failure."),
        _ => format!(
            "{rows}, with {} of the new failures. Such a flaw may be old; to accept it, make this report the baseline.",
            failing
        ),
    })
}

fn change(before: Option<Verdict>, now: Verdict) -> Option<&'static str> {
    let earlier = before.unwrap_or(Verdict::Skipped);
    match now {
        _ if now == earlier => None,
        Verdict::Skipped => Some("lost"),
        _ if now < earlier => Some("better"),
        Verdict::Pass => None,
        _ => Some("worse"),
    }
}
