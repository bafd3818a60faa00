//! The table of a sweep: a line for each run, and one verdict.

use super::style::TextStyle;
use crate::export::advice;
use crate::export::numbers::short_evidence;
use crate::export::text::{fit, paragraph, printable};
use crate::math::distinct;
use crate::report::{Report, RunReport};
use crate::spec::human::counted;
use crate::verdict::Verdict;
use unicode_width::UnicodeWidthStr;

/// The widest that the first column gets.
const NAME_COLUMNS: usize = 26;

/// `None` unless every source is a run of a sweep.
pub fn render(run: &RunReport, style: TextStyle) -> Option<String> {
    let values = run.reports.iter().map(|report| Some(&*report.origin.swept.as_ref()?.values));
    let mut names: Vec<&str> = values.collect::<Option<_>>()?;
    if distinct(names.iter().copied()).len() < names.len() {
        names = run.reports.iter().map(Report::name).collect();
    }
    let width = names.iter().map(|name| printable(name).width()).max()?.clamp(3, NAME_COLUMNS);
    let mut out = format!("{} verdict  least p        fails from  flaw\n", fit("run", width));
    for (name, report) in names.iter().zip(&run.reports) {
        let p = report.worst_row().map_or("-".into(), short_evidence);
        let soon = advice::fails_from(report).unwrap_or_default();
        let flaw = report.diagnosis.first().map_or("", |flaw| flaw.cause.headline());
        let (name, badge) = (fit(name, width), style.badge(report.verdict()));
        out += format!("{name} {badge} {p:>8}  {soon:>16}  {flaw}").trim_end();
        out.push('\n');
    }
    let verdict = run.reports.iter().map(Report::verdict).max()?;
    let (runs, alike) =
        (run.reports.len(), run.reports.iter().filter(|it| it.verdict() == verdict));
    let share = format!("{} of {}", alike.count(), counted(runs, "run"));
    let allowance = format!("The verdicts allow for all {runs} runs together.");
    let summary = match verdict {
        Verdict::Skipped => "No run could be tested.".into(),
        _ => format!("in {share}. {allowance}"),
    };
    Some(
        out + "\n"
            + &paragraph(&format!("{} ", style.paint(verdict, &verdict.to_string())), &summary),
    )
}
