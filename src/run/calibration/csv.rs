//! A calibration as CSV.

use super::Calibration;
use super::tally::{LEVELS, Rate};
use crate::export::numbers::{full, full_p_of_ln};
use crate::export::text::{as_label, as_text};
use std::io::{self, Write};

fn rate_fields(rate: Rate) -> [String; 3] {
    let [low, high] = rate.interval();
    [rate.share(), low, high].map(|share| format!("{share:.3e}"))
}

impl Calibration {
    pub(crate) fn write_rows(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        let tails = ["below", "above"]
            .into_iter()
            .flat_map(|tail| LEVELS.map(|level| format!("{tail}_{level:e}")));
        let rates =
            tails.flat_map(|name| [name.clone(), format!("{name}_low"), format!("{name}_high")]);
        let first = "test,params,statistic,level,count,distance,declared_error,uniformity_p"
            .split(',')
            .map(String::from);
        csv.write_record(first.chain(rates).chain(["calibrated".into(), "note".into()]))?;
        for ((_, statistic, level), line) in
            self.lines.iter().filter(|(_, line)| line.tally.count > 0)
        {
            let (tally, fault) = (&line.tally, self.fault(line));
            let names = [&*as_text(&line.test), &line.params, &as_label(statistic), level]
                .map(String::from);
            let uniformity = [
                tally.count.to_string(),
                full(tally.distance()),
                full(line.declared_error),
                full_p_of_ln(tally.uniformity(0.0).ln_p),
            ];
            let judgement = [
                fault.is_none().to_string(),
                fault.or_else(|| line.overstatement()).unwrap_or_default(),
            ];
            csv.write_record(
                names
                    .into_iter()
                    .chain(uniformity)
                    .chain(tally.rates().flat_map(rate_fields))
                    .chain(judgement),
            )?;
        }
        csv.flush()
    }

    pub(crate) fn write_verdicts(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "verdict,runs,count,promised,rate,rate_low,rate_high,calibrated")?;
        self.verdict_rates().into_iter().try_for_each(|(name, rate)| {
            let (Rate { events, trials, promised }, fields) = (rate, rate_fields(rate).join(","));
            writeln!(
                out,
                "{name},{trials},{events},{},{fields},{}",
                full(promised),
                !self.is_excessive(rate)
            )
        })
    }
}
