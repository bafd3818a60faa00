//! The progress bar, drawn on standard error when that is a terminal.

use crate::report::text::fit;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const TEMPLATE: &str =
    "{msg} {wide_bar} {bytes:>10}/{total_bytes} {bytes_per_sec:>12} {eta:>3} left";
const OPEN_ENDED: &str = "{msg} {spinner} {bytes:>10} {bytes_per_sec:>12}";
const RUNS: &str = "{wide_bar} {pos}/{len} runs {eta:>3} left";
const LABEL_COLUMNS: usize = 18;

/// One bar over the bytes of all sources. It is wiped when dropped.
pub struct Progress {
    bar: ProgressBar,
    before_source: u64,
}

impl Progress {
    pub fn new(total_bytes: u64) -> Self {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
        let bar =
            ProgressBar::new(total_bytes).with_style(style).with_finish(ProgressFinish::AndClear);
        Self { bar, before_source: 0 }
    }

    pub fn for_source(name: &str, total_bytes: u64) -> Self {
        let mut progress = Self::new(total_bytes);
        progress.begin_source(name);
        progress
    }

    /// A bar that counts runs.
    pub fn of_runs(runs: u64) -> Self {
        let progress = Self::new(runs);
        progress.bar.set_style(ProgressStyle::with_template(RUNS).expect("the template is valid"));
        progress
    }

    pub fn tick(&self) {
        self.bar.inc(1);
    }

    pub fn set_total(&self, total: u64) {
        self.bar.set_length(total);
    }

    /// Hides the bar while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }

    /// A bar for reading whose end is not known.
    pub fn open_ended(name: &str) -> Self {
        let progress = Self::for_source(name, 0);
        progress
            .bar
            .set_style(ProgressStyle::with_template(OPEN_ENDED).expect("the template is valid"));
        progress
    }

    pub fn begin_source(&mut self, name: &str) {
        self.before_source = self.bar.position();
        self.bar.set_message(fit(name, LABEL_COLUMNS));
    }

    /// `bytes` of the current source have been read.
    pub fn reach(&self, bytes: u64) {
        self.bar.set_position(self.before_source.saturating_add(bytes));
    }
}
