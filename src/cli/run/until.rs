//! `--until`: a line for each doubling, and a report even after Ctrl-C.

use crate::battery::Battery;
use crate::cli::progress::Progress;
use crate::cli::{interrupt, print};
use crate::error::{Error, Result};
use crate::report::doubling::{self, Limit, Observer};
use crate::report::text::fit;
use crate::report::{Report, matrix};
use crate::source::Opened;
use crate::spec::human;
use std::time::Instant;

/// With `quiet`, standard output is kept free of the lines.
pub fn run(
    battery: &Battery,
    sources: Vec<Opened>,
    limit: Limit,
    quiet: bool,
) -> Result<Vec<Report>> {
    if !battery.follows_the_data() {
        return Err(Error::invalid(format!(
            "--until needs a battery whose sizes follow the data, and those of {} are fixed; \
             leave out --battery, or use --fail-fast",
            battery.name
        )));
    }
    let print: fn(&str) -> Result<()> = if quiet { |_| Ok(()) } else { print };
    let mut reports = Vec::new();
    for mut source in sources {
        if interrupt::is_requested() {
            break;
        }
        print(&format!(
            "{}\n    length      time  verdict  strongest evidence\n",
            fit(&source.name, 80).trim_end()
        ))?;
        let progress = match limit {
            Limit::Bytes(bytes) => Progress::for_source(&source.name, bytes),
            Limit::Time(_) => Progress::open_ended(&source.name),
        };
        let mut lines = Lines { print, progress, started: Instant::now() };
        match doubling::run(battery, &mut source, limit, &mut lines) {
            // The sources that are done still get their report.
            Err(_) if interrupt::is_requested() && !reports.is_empty() => break,
            report => reports.push(report?),
        }
        print("\n")?;
    }
    Ok(reports)
}

struct Lines {
    print: fn(&str) -> Result<()>,
    progress: Progress,
    started: Instant,
}

impl Observer for Lines {
    fn reached(&mut self, bytes: u64) -> bool {
        self.progress.reach(bytes);
        !interrupt::is_requested()
    }

    fn looked(&mut self, bytes: u64, stretch: &Report) {
        // From now on there is something to save.
        interrupt::ask_first();
        let worst = matrix::worst(stretch.rows().iter())
            .map(|row| format!("{:<8} {}", matrix::cell_text(row), row.test()));
        let (length, seconds) = (human::bytes(bytes), self.started.elapsed().as_secs_f64());
        let line = format!(
            "{length:>10} {seconds:>7.1} s  {:<7}  {}\n",
            stretch.verdict(),
            worst.unwrap_or_default()
        );
        // A failure to print shows again, and is reported, when the results are printed.
        let _ = self.progress.suspend(|| (self.print)(&line));
    }
}
