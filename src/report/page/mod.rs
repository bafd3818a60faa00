//! report.html: one file that needs no network, of bounded size whatever the run.

mod findings;
pub mod ranking;

use super::json::MOST_SAMPLES;
use super::plots::{self, Figure};
use super::saved::{Saved, SavedRow, SavedSource};
use super::text::{fit, printable};
use crate::spec::human::{bytes, counted};
use crate::verdict::Verdict;
use findings::RowView;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, Value, context};
use ranking::{Level, Place, Ranking};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::f64::consts::LN_10;

/// The sources that the verdicts and the comparison list, the worst first.
const MOST_LISTED: usize = 100;
/// The rows and the p-value histograms that the sources' sections share between them.
const MOST_ROWS: usize = 1600;
const MOST_HISTOGRAMS: usize = 192;
/// More histograms than this for one source help nobody.
const MOST_HISTOGRAMS_OF_ONE: usize = 24;
/// More columns than this do not fit a printed page.
const MOST_COLUMNS: usize = 8;

const TEMPLATES: [(&str, &str); 6] = [
    ("page.html", include_str!("page.html")),
    ("source.html", include_str!("source.html")),
    ("figure.html", include_str!("figure.html")),
    ("rows.html", include_str!("rows.html")),
    ("drawing.svg", include_str!("drawing.svg")),
    ("standalone.svg", include_str!("standalone.svg")),
];
const FIGURE_STYLE: &str = include_str!("figure.css");

pub fn render(saved: &Saved) -> String {
    let ranking = Ranking::new(saved);
    let mut listed: Vec<&Place> = ranking.places.iter().collect();
    listed.sort_by_key(|place| (Reverse(place.source.verdict), place.number));
    listed.truncate(MOST_LISTED);
    let is_listed = |place: &&Place| listed.iter().any(|other| other.number == place.number);
    let ranked: Vec<&Place> = ranking.places.iter().filter(is_listed).collect();
    let detailed = &listed[..listed.len().min(MOST_SAMPLES)];
    let name = |place: &Place| {
        let has_section = detailed.iter().any(|other| other.number == place.number);
        context! {
            name => printable(&place.source.name),
            verdict => place.source.verdict.to_string(),
            section => has_section.then_some(place.number),
        }
    };
    let verdicts = listed
        .iter()
        .map(|place| context! { source => name(place), why => findings::why(place.source) });
    let level = |level: &Level| {
        let width = level.tests.len().div_ceil(level.tests.len().div_ceil(MOST_COLUMNS));
        let panel = |tests: &[&str]| {
            let line = |place: &&Place| {
                let cells = tests.iter().map(|test| cell(level.cell(place.source, test)));
                context! { source => name(place), rank => place.rank_text(), speed => place.speed_text(), cells => Value::from_iter(cells) }
            };
            context! { tests => Value::from_iter(tests.iter().copied()), lines => Value::from_iter(ranked.iter().map(line)) }
        };
        context! { title => level.title(), panels => Value::from_iter(level.tests.chunks(width).map(panel)) }
    };
    let sections: Vec<Value> =
        detailed.par_iter().map(|place| section(saved, place, detailed.len())).collect();
    let battery = &saved.battery;
    let settings = format!(
        "{} mode · alpha {:?} · {:.2} s on {} · rngauge {}",
        battery.mode,
        battery.alpha,
        saved.seconds,
        counted(saved.threads, "thread"),
        saved.program_version
    );
    fill(
        "page.html",
        context! {
            battery => printable(&battery.name),
            headline => findings::headline(saved),
            settings,
            total => saved.sources.len(),
            verdicts => Value::from_iter(verdicts),
            levels => Value::from_iter(ranking.levels.iter().map(level)),
            legend => ranking::LEGEND,
            band => plots::BAND_CAPTION,
            sections,
            style => Value::from_safe_string([include_str!("page.css"), FIGURE_STYLE].concat()),
            script => Value::from_safe_string(include_str!("turn.js").into()),
        },
    )
}

/// `figure` as an SVG file, with its source's name and its caption.
pub fn standalone(figure: &Figure, source: &str) -> String {
    let caption = textwrap::wrap(&figure.caption, 60);
    // XML allows neither control characters nor these two.
    let line = |text: &str| {
        fit(&text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}"), 46).trim_end().to_owned()
    };
    fill(
        "standalone.svg",
        context! {
            figure => Value::from(Serde(figure)),
            source => line(source),
            title => line(&figure.title),
            caption => Value::from_iter(caption.iter().map(|line| &**line)),
            style => Value::from_safe_string(FIGURE_STYLE.into()),
        },
    )
}

fn fill(template: &str, values: Value) -> String {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_loader(|name| {
        Ok(TEMPLATES
            .iter()
            .find(|template| template.0 == name)
            .map(|template| template.1.to_owned()))
    });
    let text = environment.get_template(template).and_then(|template| template.render(values));
    text.expect("the embedded templates render any report") + "\n"
}

fn cell(row: Option<&SavedRow>) -> Value {
    let Some(row) = row else {
        return context! { class => "SKIPPED", text => "–", about => "skipped" };
    };
    let is_overwhelming = row.merit().is_none() && row.ln_evidence < -100.0 * LN_10;
    context! {
        class => format!("{}{}", row.verdict, if is_overwhelming { " strong" } else { "" }),
        text => ranking::cell_text(row),
        about => format!("{}: {}", row.verdict, findings::title(row)),
    }
}

/// One of the `sections` that the page has.
fn section(saved: &Saved, place: &Place, sections: usize) -> Value {
    let source = place.source;
    let histograms =
        plots::p_histograms(source, (MOST_HISTOGRAMS / sections).min(MOST_HISTOGRAMS_OF_ONE));
    let most_rows = MOST_ROWS / sections;
    let rows = if source.rows.len() > most_rows {
        source.worst_first()
    } else {
        source.rows.iter().collect()
    };
    let rows: Vec<_> = rows.into_iter().take(most_rows).map(RowView::new).collect();
    context! {
        number => place.number,
        name => printable(&source.name),
        verdict => source.verdict.to_string(),
        about => describe(source),
        remarks => Value::from_iter(source.remarks.iter().map(|remark| printable(remark))),
        findings => Value::from(Serde(findings::of(source, &saved.rerun))),
        reads_stdin => source.config.get("input").is_some_and(|path| path == "-"),
        figures => Value::from(Serde(plots::of_outputs(source))),
        histograms => Value::from(Serde(histograms)),
        all_histograms => source.p_histograms.len(),
        rows => Value::from(Serde(rows)),
        all_rows => source.rows.len(),
        tally => tally(source),
    }
}

fn describe(source: &SavedSource) -> String {
    let mut keys: Vec<_> =
        source.config.iter().map(|(key, value)| format!("{key} {value}")).collect();
    if !source.config.contains_key("generator") && !source.config.contains_key("format") {
        keys.push(format!("read as {}", source.format));
    }
    let (outputs, size) = (counted(source.outputs_read, "output"), bytes(source.bytes_read));
    keys.push(format!("{outputs} in [0, {}), {size}", source.range));
    keys.push(format!("fingerprint {}", source.fingerprint));
    printable(&keys.join(" · "))
}

fn tally(source: &SavedSource) -> String {
    let verdicts = [Verdict::Fail, Verdict::Suspect, Verdict::Pass, Verdict::Skipped];
    let present = verdicts.into_iter().filter(|&verdict| source.count(verdict) > 0);
    let counts: Vec<_> =
        present.map(|verdict| format!("{} {verdict}", source.count(verdict))).collect();
    format!("{}: {}", counted(source.rows.len(), "row"), counts.join(", "))
}
