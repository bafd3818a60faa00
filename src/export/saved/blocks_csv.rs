//! blocks.csv: one line for each source, test, statistic and block.

use super::cells;
use crate::export::text::{as_label, as_text, from_cell};
use crate::report::{Block, Report, RunReport, Series};
use crate::verdict::Real;
use std::error::Error;
use std::io::{self, Read, Write};

pub fn write(run: &RunReport, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record("source,test,params,statistic,block,value,p_value,log10_p".split(','))?;
    for report in &run.reports {
        for series in &report.series {
            let (source, test) = (as_text(&report.name), as_text(&series.test));
            let (params, statistic) = (&series.params, as_label(&series.statistic));
            for (number, block) in series.blocks.iter().enumerate() {
                let [value, p_value, log10_p] = cells::write(block.value, block.p);
                let number = number.to_string();
                csv.write_record([
                    &*source, &test, params, &statistic, &number, &value, &p_value, &log10_p,
                ])?;
            }
        }
    }
    csv.flush()
}

#[derive(serde::Deserialize)]
struct BlockLine {
    source: String,
    test: String,
    params: String,
    statistic: String,
    block: usize,
    value: Option<f64>,
    p_value: Option<f64>,
    log10_p: Option<f64>,
}

/// Gives each of `reports` its series.
pub fn read(csv: impl Read, reports: &mut [Report]) -> Result<(), Box<dyn Error>> {
    let mut owner = 0;
    for line in csv::Reader::from_reader(csv).deserialize() {
        let line: BlockLine = line?;
        if line.block == 0 {
            let series = Series {
                test: from_cell(&line.test).into(),
                params: line.params,
                statistic: from_cell(&line.statistic).into(),
                blocks: Vec::new(),
            };
            owner = next_owner(reports, owner, &line.source, &series)
                .ok_or("it has a source that run.json lacks")?;
            reports[owner].series.push(series);
        }
        let series = reports.get_mut(owner).and_then(|report| report.series.last_mut());
        let series = series.filter(|series| series.blocks.len() == line.block);
        series.ok_or("its blocks are out of order")?.blocks.push(Block {
            value: line.value.map(Real),
            p: cells::probability(line.p_value, line.log10_p),
        });
    }
    Ok(())
}

/// The first source from `start` on that is spelled `source`. `=a` and `'=a` are spelled alike,
/// and then the second begins where a series comes again.
fn next_owner(reports: &[Report], start: usize, source: &str, series: &Series) -> Option<usize> {
    let is_named = |&index: &usize| as_text(&reports[index].name) == source;
    let first = (start..reports.len()).find(is_named)?;
    let is_again = || reports[first].series.first().is_some_and(|old| old.name() == series.name());
    let twin = is_again().then(|| (first + 1..reports.len()).find(is_named));
    Some(twin.flatten().unwrap_or(first))
}
