//! JUnit XML for CI servers: a suite for each source and a case for each row.

use super::numbers::full_p;
use super::terminal::describe_stream;
use super::text::printable;
use crate::report::{Criteria, Report, RunReport, StreamChange};
use crate::verdict::{Row, Verdict};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use std::io::{self, Write};

struct Case {
    name: String,
    /// The element that marks the case: `failure` or `skipped`.
    mark: Option<&'static str>,
    message: String,
}

pub fn write(run: &RunReport, out: &mut dyn Write) -> io::Result<()> {
    let mut xml = Writer::new_with_indent(&mut *out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let suites =
        xml.create_element("testsuites").with_attribute(("name", &*printable(&run.battery.name)));
    suites.write_inner_content(|xml| {
        run.reports.iter().try_for_each(|report| {
            let cases = cases(report, run.criteria);
            write_suite(xml, &printable(&report.name), report.timings.total, &cases)
        })
    })?;
    writeln!(out)
}

/// The baseline and the `criteria` count too, so that the file agrees with the exit status.
fn cases(report: &Report, criteria: Criteria) -> Vec<Case> {
    let comparison = report.comparison();
    let of_row = |(index, row): (usize, &Row)| {
        let is_known =
            comparison.is_some_and(|old| old.before.get(index) == Some(&Some(Verdict::Fail)));
        let (mark, lead) = match row.verdict {
            Verdict::Fail if is_known => (Some("skipped"), "known failure".to_owned()),
            Verdict::Fail if criteria.ignores(report) => {
                (Some("skipped"), "ignored structure".to_owned())
            }
            Verdict::Fail => (Some("failure"), row.verdict.to_string()),
            Verdict::Skipped => {
                (Some(if criteria.strict { "failure" } else { "skipped" }), row.verdict.to_string())
            }
            _ => (None, row.verdict.to_string()),
        };
        let p = row.p.map(|p| format!("p = {}", full_p(p)));
        let parts = [Some(lead), p, Some(row.note.clone()).filter(|note| !note.is_empty())];
        Case {
            name: row.title(),
            mark,
            message: parts.into_iter().flatten().collect::<Vec<_>>().join("; "),
        }
    };
    let stream = comparison.filter(|_| criteria.expect_same_stream).map(|comparison| Case {
        name: "same stream".into(),
        mark: (comparison.stream != StreamChange::Same).then_some("failure"),
        message: describe_stream(report, comparison),
    });
    report.rows.iter().enumerate().map(of_row).chain(stream).collect()
}

fn write_suite(
    xml: &mut Writer<impl Write>,
    name: &str,
    seconds: f64,
    cases: &[Case],
) -> io::Result<()> {
    let count = |mark| cases.iter().filter(|case| case.mark == Some(mark)).count().to_string();
    let suite = xml.create_element("testsuite").with_attributes([
        ("name", name),
        ("tests", &cases.len().to_string()),
        ("failures", &count("failure")),
        ("errors", "0"),
        ("skipped", &count("skipped")),
        ("time", &format!("{seconds:.3}")),
    ]);
    suite
        .write_inner_content(|xml| cases.iter().try_for_each(|case| write_case(xml, name, case)))
        .map(drop)
}

fn write_case(xml: &mut Writer<impl Write>, suite: &str, case: &Case) -> io::Result<()> {
    let message = printable(&case.message);
    let element = xml
        .create_element("testcase")
        .with_attributes([("classname", suite), ("name", &printable(&case.name))]);
    element
        .write_inner_content(|xml| match case.mark {
            // Some servers show the attribute, and GitLab only the content.
            Some(mark) => xml
                .create_element(mark)
                .with_attribute(("message", &*message))
                .write_text_content(BytesText::new(&message))
                .map(drop),
            None => xml
                .create_element("system-out")
                .write_text_content(BytesText::new(&message))
                .map(drop),
        })
        .map(drop)
}
