//! Shows a run's events: a progress bar, and with `--until` a line for each doubling.

use crate::cli::interrupt::{self, HeldSignals};
use crate::cli::progress::Progress;
use crate::cli::{print, tell};
use crate::export::numbers::short_evidence;
use crate::export::text::fit;
use crate::platform::Instant;
use crate::spec::human::{self, counted};
use crate::{Event, Report, Row, TextStyle, Verdict};
use std::ops::ControlFlow;

pub struct RunDisplay {
    /// `None` keeps standard output free of text.
    pub style: Option<TextStyle>,
    /// How many parts the run had, once it has said so.
    pub parts: usize,
    is_open_ended: bool,
    is_resumed: bool,
    progress: Option<Progress>,
    /// When the table of the current source began, if one has.
    table_started: Option<Instant>,
    held_signals: Option<HeldSignals>,
}

impl RunDisplay {
    pub fn new(is_open_ended: bool, is_resumed: bool) -> Self {
        Self {
            style: None,
            parts: 0,
            is_open_ended,
            is_resumed,
            progress: None,
            table_started: None,
            held_signals: None,
        }
    }

    pub fn show(&mut self, event: Event) -> ControlFlow<()> {
        self.held_signals = None;
        match event {
            Event::Command { place, line } => tell(&format!("{place} runs: {line}")),
            Event::Sizing { source, bytes } => self.bar().show_bytes(source, bytes, None),
            Event::Progress { source, bytes, total } => self.bar().show_bytes(source, bytes, total),
            Event::Started { source } if self.is_open_ended => {
                self.end_table();
                let heading = "    length      time  verdict  strongest evidence";
                self.print(&format!("{}\n{heading}\n", fit(source, 80).trim_end()));
                self.table_started = Some(Instant::now());
            }
            Event::Started { .. } => {}
            Event::Stretch { bytes, report } => {
                // From now on there is something to save.
                interrupt::ask_first();
                self.print(&self.table_line(bytes, report));
            }
            Event::Resumed { source, bytes: 0 } => {
                tell(&format!(
                    "resumed: nothing of {source} was saved, so it starts from the beginning"
                ));
            }
            Event::Resumed { source, bytes } => {
                interrupt::ask_first();
                tell(&format!("resumed: {source} goes on after {}", human::bytes(bytes)));
            }
            Event::Parts { count, kept, kept_tests } => {
                (self.parts, self.progress) = (count, None);
                if self.is_resumed {
                    let tests = match kept_tests {
                        0 => String::new(),
                        _ => format!(", and {} of the next", counted(kept_tests, "test")),
                    };
                    let parts = counted(count, "part");
                    tell(&format!("resumed: {kept} of {parts} had been finished{tests}"));
                }
            }
            Event::Writing => {
                self.end_table();
                self.held_signals = Some(interrupt::hold_signals());
            }
            // The verdicts are shown even when the disk is full.
            Event::Unsaved(report) => self.print(&report.to_text(self.style.unwrap_or_default())),
        }
        if interrupt::is_requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn bar(&mut self) -> &mut Progress {
        self.progress.get_or_insert_with(Progress::new)
    }

    fn end_table(&mut self) {
        self.progress = None;
        if self.table_started.take().is_some() {
            self.print("\n");
        }
    }

    fn table_line(&self, bytes: u64, report: &Report) -> String {
        let evidence = |row: &Row| {
            let mark = match row.verdict() {
                Verdict::Fail => "!",
                Verdict::Suspect => "?",
                _ => "",
            };
            format!("{:<8} {}", short_evidence(row) + mark, row.test())
        };
        let worst = report.worst_row().map(evidence).unwrap_or_default();
        let seconds = self.table_started.map_or(0.0, |started| started.elapsed().as_secs_f64());
        format!("{:>10} {seconds:>7.1} s  {:<7}  {worst}\n", human::bytes(bytes), report.verdict())
    }

    /// A failure to print shows again, and is reported, when the results are printed.
    fn print(&self, text: &str) {
        let write = || drop(self.style.map(|_| print(text)));
        self.progress.as_ref().map_or_else(write, |progress| progress.suspend(write));
    }
}
