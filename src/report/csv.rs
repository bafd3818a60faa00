//! summary.csv and blocks.csv.

use super::folder::Exporter;
use super::text::{as_label, as_text};
use super::{Run, numbers};
use crate::catalog::Score;
use std::io::{self, Write};

/// One line for each source, test, statistic and level.
pub struct Summary;

/// One line for each source, test, statistic and block.
pub struct Blocks;

impl Exporter for Summary {
    fn file_name(&self) -> &str {
        "summary.csv"
    }

    fn export(&self, run: &Run, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(
            "source,test,params,statistic,level,n,r,value,p_value,log10_p,verdict,note".split(','),
        )?;
        for report in &run.reports {
            for row in &report.rows {
                let [value, p_value, log10_p] = score_fields(row.score.as_ref());
                csv.write_record([
                    &*as_text(&report.name),
                    &as_text(&row.test),
                    &row.params,
                    &as_label(&row.statistic),
                    &row.level,
                    &row.n.to_string(),
                    &row.r.to_string(),
                    &value,
                    &p_value,
                    &log10_p,
                    &row.verdict.to_string(),
                    &as_text(&row.note),
                ])?;
            }
        }
        csv.flush()
    }
}

impl Exporter for Blocks {
    fn file_name(&self) -> &str {
        "blocks.csv"
    }

    fn export(&self, run: &Run, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record("source,test,params,statistic,block,value,p_value,log10_p".split(','))?;
        for report in &run.reports {
            for series in &report.series {
                let (source, test) = (as_text(&report.name), as_text(series.test));
                let (params, statistic) = (&series.params, as_label(&series.statistic));
                for (block, score) in series.blocks.iter().enumerate() {
                    let [value, p_value, log10_p] = score_fields(score.as_ref().ok());
                    let block = block.to_string();
                    csv.write_record([
                        &*source, &test, params, &statistic, &block, &value, &p_value, &log10_p,
                    ])?;
                }
            }
        }
        csv.flush()
    }
}

fn score_fields(score: Option<&Score>) -> [String; 3] {
    score.map_or_else(Default::default, |score| {
        let p =
            |write: fn(f64) -> String| score.p_value().map(|p| write(p.ln_p)).unwrap_or_default();
        [numbers::full(score.value), p(numbers::full_p), p(numbers::log10)]
    })
}
