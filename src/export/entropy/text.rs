//! An entropy assessment for a terminal.

use super::words::{self, CAVEAT, figure};
use crate::entropy::{Assessment, EntropyReport};
use crate::export::TextStyle;
use crate::export::text::{fit, paragraph};
use std::fmt::{self, Display};

const NAME_COLUMNS: usize = 24;

impl EntropyReport {
    /// Each source's figure and what it means. Several sources get one table, and their details only
    /// in a verbose `style`.
    pub fn to_text(&self, style: TextStyle) -> String {
        let is_verbose = style.is_verbose();
        let mut sections = Vec::from_iter((self.assessments.len() > 1).then(|| table(self)));
        for assessment in &self.assessments {
            let is_whole = is_verbose || self.assessments.len() == 1;
            sections.push(if is_whole {
                details(assessment, style)
            } else {
                summary(assessment, style)
            });
        }
        sections.push(paragraph("", CAVEAT));
        sections.join("\n")
    }
}

impl Display for EntropyReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.to_text(TextStyle::default()))
    }
}

fn indented(sentences: impl IntoIterator<Item = String>) -> String {
    sentences.into_iter().map(|sentence| paragraph("  ", &sentence)).collect()
}

fn summary(assessment: &Assessment, style: TextStyle) -> String {
    let notices = style.notices(assessment.notices()).filter(|notice| notice.is_warning());
    paragraph("", &format!("{}: {}", assessment.name, words::headline(assessment)))
        + &indented(words::explanation(assessment))
        + &indented(words::consequences(assessment))
        + &indented(notices.map(|notice| notice.to_string()))
}

fn details(assessment: &Assessment, style: TextStyle) -> String {
    let (forms, lines) = words::estimates(assessment);
    let mut text = summary(assessment, style) + &format!("\n{:NAME_COLUMNS$}", "bits in a sample");
    text.extend(forms.iter().map(|form| format!("{:>12}", form.words())));
    for (estimator, cells) in lines {
        text += &format!("\n{:NAME_COLUMNS$}", estimator.name());
        text.extend(
            cells.into_iter().map(|bits| format!("{:>12}", bits.map_or("–".into(), figure))),
        );
    }
    text += "\n\n";
    for (name, check) in words::checks(assessment).filter(|_| style.is_verbose()) {
        text += &paragraph(
            &format!("{:8}", words::outcome(check.passed)),
            &format!("{name}: {}", check.note),
        );
    }
    let notices = style.notices(assessment.notices()).filter(|notice| !notice.is_warning());
    let remarks = notices.map(|notice| paragraph("  - ", notice.text()));
    text + &paragraph("", &words::reading(assessment)) + &String::from_iter(remarks)
}

fn table(report: &EntropyReport) -> String {
    let line = |name: &str, [samples, bits, entropy, set_by]: [&str; 4]| {
        format!("{} {samples:>9} {bits:>4} {entropy:>12}  {set_by}\n", fit(name, NAME_COLUMNS + 6))
    };
    let of_source = |it: &Assessment| {
        let set_by = it.set_by().map_or("the restart test", |estimate| estimate.estimator());
        line(
            &it.name,
            [&it.samples().to_string(), &it.width.to_string(), &figure(it.min_entropy), set_by],
        )
    };
    let heading = line("source", ["samples", "bits", "min-entropy", "set by"]);
    [heading].into_iter().chain(report.assessments.iter().map(of_source)).collect()
}
