//! Each figure as a file of its own.

use super::plots::{self, Figure, slug};
use super::templates::{FIGURE_STYLE, fill};
use crate::export::text::fit;
use crate::report::RunReport;
use minijinja::value::Serde;
use minijinja::{Value, context};

/// The p-value histograms of one source that become files, the most evidence first.
const MOST_HISTOGRAM_FILES: usize = 200;

/// Each figure's file name and SVG.
pub fn svg_files(run: &RunReport) -> impl Iterator<Item = (String, String)> {
    let sampled = run.reports.iter().zip(1..).filter(|(source, _)| source.sample.is_some());
    sampled.flat_map(|(source, number)| {
        let histograms = plots::p_histograms(source, MOST_HISTOGRAM_FILES);
        plots::most_telling_first(source).into_iter().chain(histograms).map(move |figure| {
            let name = format!("{number:02}-{}-{}.svg", slug(&source.name), figure.name);
            (name, standalone(&figure, &source.name))
        })
    })
}

/// `figure` as an SVG file, with its source's name and its caption.
pub fn standalone(figure: &Figure, source: &str) -> String {
    let caption = textwrap::wrap(&figure.caption, 60);
    let line = |text: &str| fit(text, 46).trim_end().to_owned();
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
