//! A calibration as text.

use super::tally::LEVELS;
use super::{CalibratedRow, Calibration};
use crate::export::numbers::short_p;
use crate::export::text::paragraph;
use crate::spec::human::counted;
use std::fmt;

/// With more lines than this, the text lists only the miscalibrated ones.
const MOST_LISTED: usize = 40;

impl Calibration {
    fn write_line(
        &self,
        f: &mut fmt::Formatter,
        statistic: &str,
        level: &str,
        line: &CalibratedRow,
    ) -> fmt::Result {
        let tally = &line.tally;
        let rates: Vec<f64> =
            tally.rates().step_by(LEVELS.len()).map(|rate| 100.0 * rate.share()).collect();
        let uniformity = short_p(tally.uniformity(0.0).ln_p);
        let lead =
            format!("{:>9} {uniformity:>8} {:>6.2}% {:>6.2}%  ", tally.count, rates[0], rates[1]);
        let fault = self.fault(line).map(|fault| format!("MISCALIBRATED: {fault}"));
        let words = [
            &format!("{}/{level}", line.test),
            statistic,
            &line.params,
            &fault.unwrap_or_default(),
        ];
        f.write_str(&paragraph(
            &lead,
            &words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "),
        ))
    }
}

/// The rates of the verdicts, and the rows: all of them, or if they are many the miscalibrated ones.
impl fmt::Display for Calibration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<_> = self.lines.iter().filter(|(_, line)| line.tally.count > 0).collect();
        let faulty: Vec<_> =
            lines.iter().copied().filter(|(_, line)| self.fault(line).is_some()).collect();
        let headline = if self.is_sound() {
            "CALIBRATED"
        } else if lines.is_empty() {
            "UNTESTED"
        } else {
            "MISCALIBRATED"
        };
        let Self { battery, mode, range, .. } = self;
        let (runs, rows) = (counted(self.runs, "run"), counted(lines.len(), "row"));
        f.write_str(&paragraph("", &format!("{headline} {battery}, {mode} mode: {runs} on ChaCha20 in [0, {range}); {} of {rows} off.", faulty.len())))?;
        for (name, rate) in self.verdict_rates() {
            let [low, high] = rate.interval().map(|share| 100.0 * share);
            let (share, mark) =
                (100.0 * rate.share(), if self.is_excessive(rate) { ": too often" } else { "" });
            writeln!(
                f,
                "{name}: {} ({share:.2}%, 95% interval {low:.2} to {high:.2}%){mark}",
                counted(rate.events, "run")
            )?;
        }
        let listed = if lines.len() <= MOST_LISTED { &lines } else { &faulty };
        if !listed.is_empty() {
            writeln!(f, "\n p-values  uniform  < 0.01  > 0.99  row")?;
        }
        listed.iter().take(MOST_LISTED).try_for_each(|((_, statistic, level), line)| {
            self.write_line(f, statistic, level, line)
        })?;
        self.skipped.iter().try_for_each(|reason| f.write_str(&paragraph("SKIPPED ", reason)))
    }
}
