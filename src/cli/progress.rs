//! The progress bar, drawn on standard error when that is a terminal.

use crate::export::text::fit;
use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use std::fmt::Write;
use std::time::Duration;

const BYTES: &str =
    "{msg} {wide_bar} {bytes:>10}/{total_bytes} {bytes_per_sec:>12} {time_left:>3} left";
const OPEN_ENDED: &str = "{msg} {spinner} {bytes:>10} {bytes_per_sec:>12}";
const RUNS: &str = "{wide_bar} {pos}/{len} runs {eta:>3} left";
const LABEL_COLUMNS: usize = 18;

/// It is wiped when dropped.
pub struct Progress {
    bar: ProgressBar,
    template: &'static str,
    source: String,
}

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::new(0).with_finish(ProgressFinish::AndClear);
        Self { bar, template: "", source: String::new() }
    }

    pub fn show_bytes(&mut self, source: &str, bytes: u64, total: Option<u64>) {
        self.show(if total.is_some() { BYTES } else { OPEN_ENDED }, bytes, total.unwrap_or(0));
        if self.source != source {
            self.source = source.into();
            self.bar.set_message(fit(source, LABEL_COLUMNS));
        }
    }

    pub fn show_runs(&mut self, done: u64, total: u64) {
        self.show(RUNS, done, total);
    }

    /// Hides the bar while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }

    fn show(&mut self, template: &'static str, done: u64, total: u64) {
        if self.template != template {
            self.template = template;
            self.bar.set_style(style(template));
        }
        if self.bar.length() != Some(total) {
            self.bar.set_length(total);
        }
        self.bar.set_position(done);
    }
}

/// The time left follows from the rate of the whole run so far, since that of one test says little.
fn style(template: &str) -> ProgressStyle {
    let time_left = |state: &ProgressState, out: &mut dyn Write| {
        let done = f64::from(state.fraction());
        let seconds = state.elapsed().as_secs_f64() * (1.0 - done) / done;
        let left = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        // Writing to a `String` cannot fail.
        let _ = write!(out, "{:#}", HumanDuration(left));
    };
    ProgressStyle::with_template(template).expect("it is valid").with_key("time_left", time_left)
}
