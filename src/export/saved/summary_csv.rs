//! summary.csv: one line for each source, test, statistic and level.

use super::cells;
use super::run_json::RowDetails;
use crate::export::text::{as_label, as_text, from_cell};
use crate::math::real::ln_complement;
use crate::report::{Report, RunReport};
use crate::verdict::{Real, Row, Verdict};
use std::collections::HashMap;
use std::error::Error;
use std::f64::consts::LN_10;
use std::io::{self, Read, Write};

pub fn write(run: &RunReport, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(
        "source,test,params,statistic,level,n,r,value,p_value,log10_p,verdict,note".split(','),
    )?;
    for report in &run.reports {
        for row in &report.rows {
            let [value, p_value, log10_p] = cells::write(row.value, row.p);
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

#[derive(serde::Deserialize)]
struct SummaryLine {
    source: String,
    test: String,
    params: String,
    statistic: String,
    level: String,
    n: u64,
    r: u64,
    value: Option<f64>,
    p_value: Option<f64>,
    log10_p: Option<f64>,
    verdict: Verdict,
    note: String,
}

/// Gives each of `reports` its rows, of which run.json has the `details`.
pub fn read(
    csv: impl Read,
    reports: &mut [Report],
    details: &[RowDetails],
) -> Result<(), Box<dyn Error>> {
    let mut owners: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, report) in reports.iter().enumerate() {
        owners.entry(as_text(&report.name).into()).or_default().push(index);
    }
    for line in csv::Reader::from_reader(csv).deserialize() {
        let line: SummaryLine = line?;
        // `=a` and `'=a` are spelled alike here, and then their order tells them apart.
        let has_room = |&&owner: &&usize| reports[owner].rows.len() < details[owner].evidence.len();
        let owner = owners.get(&line.source).and_then(|owners| owners.iter().find(has_room));
        let owner = *owner.ok_or("it has a row that run.json lacks")?;
        let (rows, details) = (&mut reports[owner].rows, &details[owner]);
        let from_p = || Real(line.log10_p.map_or(0.0, |p| ln_complement(p * LN_10) / LN_10));
        rows.push(Row {
            test: from_cell(&line.test).into(),
            statistic: from_cell(&line.statistic).into(),
            note: from_cell(&line.note).into(),
            value: line.value.map(Real),
            p: cells::probability(line.p_value, line.log10_p),
            log10_complement: details.complements.get(rows.len()).copied().unwrap_or_else(from_p),
            log10_evidence: details.evidence[rows.len()],
            facts: details.facts.get(rows.len()).cloned().unwrap_or_default(),
            params: line.params,
            level: line.level,
            n: line.n,
            r: line.r,
            verdict: line.verdict,
        });
    }
    let is_whole = |(report, details): (&Report, &RowDetails)| {
        report.rows.len() >= details.evidence.len().max(1)
    };
    if reports.iter().zip(details).all(is_whole) {
        Ok(())
    } else {
        Err("a source lacks rows".into())
    }
}
