//! The page of an entropy assessment.

use super::plots;
use super::templates::{fill, style};
use crate::entropy::{Assessment, EntropyReport};
use crate::export::entropy::words::{self, CAVEAT, figure};
use crate::export::text::printable;
use crate::report::MOST_SAMPLES;
use minijinja::value::Serde;
use minijinja::{Value, context};

pub fn render(report: &EntropyReport) -> String {
    let all = &report.assessments;
    let headline = match &all[..] {
        [only] => words::headline(only),
        _ => format!("The min-entropy of {} sources", all.len()),
    };
    let line = |it: &Assessment| {
        context! {
            name => printable(&it.name),
            samples => it.samples(),
            bits => it.width,
            figure => figure(it.min_entropy),
            shortcoming => report.shortcoming(it),
        }
    };
    fill(
        "entropy.html",
        context! {
            headline,
            caveat => CAVEAT,
            version => env!("CARGO_PKG_VERSION"),
            lines => Value::from_iter(all.iter().map(line)),
            sections => Value::from_iter(all.iter().take(MOST_SAMPLES).map(section)),
            style => style(),
        },
    )
}

fn section(assessment: &Assessment) -> Value {
    let estimates = assessment.estimates.iter().map(|estimate| {
        let figure = assessment.per_sample(estimate).map_or("–".into(), figure);
        context! { name => estimate.estimator(), form => estimate.form.words(), figure, note => estimate.note() }
    });
    let checks = words::checks(assessment).map(|(name, check)| {
        context! { name, outcome => words::outcome(check.passed), note => check.note.as_str() }
    });
    context! {
        name => printable(&assessment.name),
        headline => words::headline(assessment),
        reading => words::reading(assessment),
        notices => Value::from_iter(assessment.notices().iter().map(|it| printable(&it.to_string()))),
        sentences => Value::from_iter([words::explanation(assessment), words::consequences(assessment)].concat()),
        figures => Value::from(Serde(plots::of_assessment(assessment))),
        estimates => Value::from_iter(estimates),
        checks => Value::from_iter(checks),
    }
}
