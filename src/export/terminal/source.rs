//! One source's verdict and rows.

use super::amounts;
use super::style::TextStyle;
use crate::export::numbers::{short_evidence, short_p_of};
use crate::export::text::paragraph;
use crate::report::Report;
use crate::spec::human::{bytes, counted};
use crate::stream::Notice;
use crate::verdict::{Row, Verdict};

/// Of each verdict this many rows are listed, unless all are asked for.
const MOST_LISTED: usize = 12;

/// These tests are run for their figures, which their notes give.
const FIGURE_TESTS: [&str; 2] = ["ent", "fips140-2"];

/// One source's verdict and its rows, the worst first.
pub fn details(report: &Report, style: TextStyle) -> String {
    let mut out = paragraph(
        &format!("{} ", style.paint(report.verdict(), &report.verdict().to_string())),
        &report.name,
    );
    out += &paragraph("", &format!("{}.", tally(report)));
    out += &paragraph("", &describe_source(report));
    for verdict in [Verdict::Fail, Verdict::Suspect, Verdict::Pass, Verdict::Skipped] {
        let mut rows: Vec<&Row> = report.rows.iter().filter(|row| row.verdict == verdict).collect();
        if verdict > Verdict::Pass {
            rows.sort_by(|a, b| a.ln_evidence().total_cmp(&b.ln_evidence()));
        }
        let count = rows.len();
        if verdict == Verdict::Skipped && !style.verbose {
            // One line stands for a test's other statistics and levels, and for all that were not reached.
            rows.dedup_by(|row, before| row.note == before.note);
        }
        let listed = match verdict {
            _ if style.verbose => rows.len(),
            Verdict::Pass if rows.len() > MOST_LISTED || report.verdict() > verdict => 0,
            _ => rows.len().min(MOST_LISTED),
        };
        if !rows.is_empty() {
            out.push('\n');
        }
        out.extend(rows[..listed].iter().map(|row| row_lines(row, style)));
        if listed < count {
            let noun = if listed > 0 { "more row" } else { "row" };
            out += &format!(
                "{} {}; --verbose lists them\n",
                style.badge(verdict),
                counted(count - listed, noun)
            );
        }
    }
    out + &amounts::render(report, style)
}

/// `12 rows: 2 FAIL, 10 PASS`.
pub fn tally(source: &Report) -> String {
    let verdicts = [Verdict::Fail, Verdict::Suspect, Verdict::Pass, Verdict::Skipped];
    let present = verdicts.into_iter().filter(|&verdict| source.count(verdict) > 0);
    let counts: Vec<_> =
        present.map(|verdict| format!("{} {verdict}", source.count(verdict))).collect();
    format!("{}: {}", counted(source.rows.len(), "row"), counts.join(", "))
}

/// How several instances of a generator make the source, if they do.
fn parallel(report: &Report) -> Option<String> {
    let origin = &report.origin;
    let streams = origin.streams.map(|(count, split)| format!("{count} streams, split by {split}"));
    streams.or_else(|| origin.first_outputs.then(|| "the first output of each seed".into()))
}

/// What the table of several sources leaves unsaid about a generator.
pub fn generator_note(report: &Report) -> Option<String> {
    let is_long = report.origin.seeds.is_some() || !report.tests_read.is_empty();
    let is_shown = |notice: &&Notice| notice.is_warning() || is_long;
    let notices = report.notices.iter().filter(is_shown).map(Notice::to_string);
    let notes: Vec<_> = parallel(report).map(|how| how + ".").into_iter().chain(notices).collect();
    (report.format.is_none() && !notes.is_empty())
        .then(|| paragraph("", &format!("{}: {}", report.name, notes.join(" "))))
}

/// What was read, and what was decided about it.
pub fn describe_source(report: &Report) -> String {
    let origin = &report.origin;
    let how = [
        origin.seed.map(|seed| format!(" from seed {seed}")),
        origin.seeds.map(|seeds| format!(" from seeds {seeds}")),
        parallel(report).map(|how| format!(" ({how})")),
        report.format.as_ref().map(|format| format!(" as {format}")),
        origin.view.as_ref().map(|view| format!(" through the view {view}")),
    ];
    let how: String = how.into_iter().flatten().collect();
    let (outputs, size) = (counted(report.outputs_read, "output"), bytes(report.bytes_read));
    let notices: Vec<_> = report.notices.iter().map(Notice::to_string).collect();
    format!("Read {outputs} in [0, {}){how}: {size}. {}", report.range, notices.join(" "))
}

fn row_lines(row: &Row, style: TextStyle) -> String {
    let merit = || row.merit().map(|_| format!("merit {}", short_evidence(row)));
    let p = short_p_of(row, '-').map(|p| format!("p = {p}")).or_else(merit);
    let lead =
        format!("{} {:<16} ", style.badge(row.verdict), p.unwrap_or_default().replace("= <", "< "));
    let mut lines = paragraph(&lead, &row.title());
    let is_always_noted = FIGURE_TESTS.contains(&row.test()) || row.note.contains("does not hold");
    if !row.note.is_empty() && (row.verdict != Verdict::Pass || style.verbose || is_always_noted) {
        lines += &paragraph(&" ".repeat(textwrap::core::display_width(&lead) + 2), &row.note);
    }
    lines
}
