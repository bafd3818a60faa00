//! The table of NIST STS's finalAnalysisReport.txt, which scripts and auditors read.

use super::text::{paragraph, printable};
use crate::catalog::{NistLine, built_in};
use crate::math::real::exp;
use crate::math::{binomial, distinct, gamma, pearson};
use crate::report::{Report, RunReport, Series};
use crate::verdict::histogram;
use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};

/// A block passes at this p-value or more.
const LEVEL: f64 = 0.01;
/// The uniformity p-value gets a star below this.
const UNIFORMITY_LEVEL: f64 = 0.0001;
/// With fewer blocks the table gives no uniformity p-value.
const LEAST_FOR_UNIFORMITY: u64 = 10;

/// One line of the table.
struct NistRow<'a> {
    name: &'a str,
    is_of_excursions: bool,
    bins: Vec<u64>,
    blocks: u64,
    passed: u64,
}

impl<'a> NistRow<'a> {
    fn new(series: &'a Series) -> Self {
        let line = built_in(&series.test).and_then(|kind| kind.traits.nist_line);
        Self {
            name: line
                .map_or(&series.test, |(NistLine::Usual(name) | NistLine::OfExcursions(name))| {
                    name
                }),
            is_of_excursions: matches!(line, Some(NistLine::OfExcursions(_))),
            bins: histogram(series.p_values(), 10),
            blocks: series.p_values().count() as u64,
            passed: series.p_values().filter(|&p| p >= LEVEL).count() as u64,
        }
    }

    fn uniformity(&self) -> Option<f64> {
        (self.blocks >= LEAST_FOR_UNIFORMITY)
            .then(|| gamma::chi_square(pearson::statistic(&self.bins, &[0.1; 10]), 9.0).p())
    }

    /// The stars on the uniformity and on the proportion.
    fn stars(&self) -> [bool; 2] {
        let (least, most) = passing_range(self.blocks);
        [
            self.uniformity().is_some_and(|p| p < UNIFORMITY_LEVEL),
            !(least..=most).contains(&self.passed),
        ]
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let [uneven, too_few] = self.stars().map(|star| if star { '*' } else { ' ' });
        self.bins.iter().try_for_each(|count| write!(out, "{count:3} "))?;
        match self.uniformity() {
            Some(p) => write!(out, " {p:8.6} {uneven} ")?,
            None => write!(out, "    ----    ")?,
        }
        match self.blocks {
            0 => writeln!(out, " ------     {}", self.name),
            blocks => writeln!(out, "{:4}/{blocks:<4} {too_few}  {}", self.passed, self.name),
        }
    }
}

/// 0.99 of the blocks, within three standard deviations, both rounded down as NIST's program does.
fn passing_range(blocks: u64) -> (u64, u64) {
    let (mean, margin) =
        ((1.0 - LEVEL) * blocks as f64, 3.0 * (LEVEL * (1.0 - LEVEL) * blocks as f64).sqrt());
    ((mean - margin) as u64, (mean + margin) as u64)
}

/// One table for each source. Tests that were skipped have no lines.
pub fn write(run: &RunReport, out: &mut dyn Write) -> io::Result<()> {
    let (rule, dashes) = ("-".repeat(78), "- ".repeat(41).trim_end().to_owned());
    for report in &run.reports {
        writeln!(
            out,
            "{rule}\nRESULTS FOR THE UNIFORMITY OF P-VALUES AND THE PROPORTION OF PASSING SEQUENCES\n{rule}"
        )?;
        writeln!(out, "   generator is <{}>\n{rule}", printable(&report.name))?;
        writeln!(
            out,
            " C1  C2  C3  C4  C5  C6  C7  C8  C9 C10  P-VALUE  PROPORTION  STATISTICAL TEST\n{rule}"
        )?;
        let lines: Vec<NistRow> = report.series.iter().map(NistRow::new).collect();
        lines.iter().try_for_each(|line| line.write(out))?;
        writeln!(out, "\n\n{dashes}")?;
        write_pass_rates(&lines, out)?;
        let tested: HashSet<_> = report.series.iter().map(|series| &series.test).collect();
        let skipped = report.rows.iter().filter(|row| !tested.contains(&row.test));
        for (test, reason) in BTreeMap::from_iter(skipped.map(|row| (&row.test, &row.note))) {
            write!(out, "{}", paragraph("", &format!("Skipped {test}: {reason}.")))?;
        }
        writeln!(out, "{}{dashes}", explain_stars(report))?;
    }
    Ok(())
}

/// STS's footer, with its words and line breaks, since scripts parse it. Where rows differ in their
/// number of blocks, as they cannot in STS, there is a sentence for each number, the largest first.
fn write_pass_rates(lines: &[NistRow], out: &mut dyn Write) -> io::Result<()> {
    const GENERAL: &str = "The minimum pass rate for each statistical test with the exception of \
        the\nrandom excursion (variant) test";
    const EXCURSIONS: &str = "The minimum pass rate for the random excursion (variant) test";
    for (subject, is_excursion) in [(GENERAL, false), (EXCURSIONS, true)] {
        let meant = lines.iter().filter(|line| line.is_of_excursions == is_excursion);
        let sizes = distinct(meant.map(|line| line.blocks));
        if sizes.last() == Some(&0) {
            writeln!(out, "{subject} is undefined.\n")?;
        }
        let (before_rate, before_size) = if is_excursion { ('\n', ' ') } else { (' ', '\n') };
        for &blocks in sizes.iter().rev().filter(|&&blocks| blocks > 0) {
            let least = passing_range(blocks).0;
            writeln!(
                out,
                "{subject}{before_rate}is approximately = {least} for a{before_size}\
                 sample size = {blocks} binary sequences.\n"
            )?;
        }
    }
    Ok(())
}

/// How many stars the source has in NIST's table, against how many a good one gets by chance.
pub fn explain_stars(report: &Report) -> String {
    let lines: Vec<NistRow> =
        report.series.iter().map(NistRow::new).filter(|line| line.blocks > 0).collect();
    let count = lines.len();
    let finding = if lines.iter().all(|line| line.blocks == 1) {
        let below = lines.iter().filter(|line| line.passed == 0).count();
        format!(
            "{below} of {count} p-values are below 0.01, where a good source has {:.1} on average.",
            count as f64 * LEVEL
        )
    } else {
        let starred = lines.iter().filter(|line| line.stars().contains(&true)).count();
        let probability = |line: &NistRow| {
            exp(binomial::tails(passing_range(line.blocks).0, line.blocks, 1.0 - LEVEL).ln_below)
                + UNIFORMITY_LEVEL
        };
        let expected: f64 = lines.iter().map(probability).sum();
        format!(
            "NIST's table stars {starred} of {count} rows, where a good source gets {expected:.1} on average."
        )
    };
    let moral = "Each row is judged alone, so among many a few stars are normal; the verdict allows for their number.";
    if count == 0 {
        String::new()
    } else {
        paragraph("", &format!("{}: {finding} {moral}", report.name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn footer(rows: &[(&'static str, u64)]) -> String {
        let line = |&(name, blocks): &(&'static str, u64)| NistRow {
            name,
            is_of_excursions: name.starts_with("Random"),
            bins: Vec::new(),
            blocks,
            passed: 0,
        };
        let mut text = Vec::new();
        write_pass_rates(&rows.iter().map(line).collect::<Vec<_>>(), &mut text).unwrap();
        String::from_utf8(text).unwrap()
    }

    /// The texts and numbers are from published outputs of STS.
    #[test]
    fn the_footer_is_that_of_sts() {
        let general = |least, size| {
            format!(
                "The minimum pass rate for each statistical test with the exception of the\n\
                 random excursion (variant) test is approximately = {least} for a\n\
                 sample size = {size} binary sequences.\n\n"
            )
        };
        assert_eq!(footer(&[("Runs", 1000), ("FFT", 1000)]), general(980, 1000));
        assert_eq!(
            footer(&[("Runs", 100), ("RandomExcursions", 8), ("RandomExcursionsVariant", 8)]),
            general(96, 100)
                + "The minimum pass rate for the random excursion (variant) test\n\
                   is approximately = 7 for a sample size = 8 binary sequences.\n\n"
        );
        assert_eq!(
            footer(&[("Runs", 110), ("RandomExcursions", 0)]),
            general(105, 110)
                + "The minimum pass rate for the random excursion (variant) test is undefined.\n\n"
        );
    }
}
