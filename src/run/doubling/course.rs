//! What an open-ended run has found on one source so far.

use crate::battery::{Plan, Slot};
use crate::engine::Measured;
use crate::math::real::ln;
use crate::report::{AmountRead, Look, Report};
use crate::run::findings::Findings;
use crate::spec::human;
use crate::stream::Notice;
use crate::verdict::{Verdict, ln_failing_level};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};
use std::f64::consts::LN_10;

/// A look records no smaller a p-value than 10 to the minus this.
const MOST_DIGITS: f64 = 999.0;

/// Why a source's run is over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    NoFailure,
    Failure,
    Interrupted,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Course {
    /// The rows of all finished stretches, once there is one.
    pub report: Option<Report>,
    /// For each row, the index of its test in the battery.
    entries: Vec<usize>,
    pub looks: u32,
    /// The time spent up to the last save.
    pub seconds: f64,
    pub under_way: Option<OpenStretch>,
}

/// A stretch that has been planned, and not yet scored.
#[derive(Serialize, Deserialize)]
pub struct OpenStretch {
    /// The output before which it ends.
    pub end: u64,
    /// The steps that each test had counted when it began.
    pub counted: Vec<u64>,
    /// What its passes have found, if there has been one.
    pub measured: Option<Measured>,
    /// The time that those passes took.
    pub seconds: f64,
}

impl Course {
    /// The outputs in the finished stretches.
    pub fn outputs(&self) -> u64 {
        self.report.as_ref().map_or(0, |report| report.outputs_read)
    }

    /// Joins the findings of the next stretch, and returns them as a report of their own.
    /// A test is SKIPPED only if no stretch could feed it.
    pub fn add(&mut self, plan: &Plan, findings: Findings) -> Report {
        let entries: Vec<usize> = findings.rows.iter().map(|row| row.entry).collect();
        let scored = findings.rows.iter().filter(|row| row.row.verdict != Verdict::Skipped);
        let scored: HashSet<usize> = scored.map(|row| row.entry).collect();
        let next = findings.into_report();
        let whole = match &mut self.report {
            Some(whole) => {
                whole.count_in(&next);
                whole.series.extend(next.series.iter().cloned());
                whole.p_histograms.extend(next.p_histograms.clone());
                (whole.format, whole.notices) = (next.format.clone(), next.notices.clone());
                whole.portrait.clone_from(&next.portrait);
                whole
            }
            none => {
                let tests_read = plan.slots.iter().map(nothing_read).collect();
                none.insert(Report { rows: Vec::new(), tests_read, ..next.clone() })
            }
        };
        let earlier = self.entries.drain(..).zip(whole.rows.drain(..));
        let mut rows: Vec<_> = earlier.filter(|(_, row)| row.verdict != Verdict::Skipped).collect();
        let have_run: HashSet<usize> = rows.iter().map(|&(entry, _)| entry).collect();
        // A row of impossible values belongs to no test.
        let new = entries.into_iter().chain([usize::MAX]).zip(next.rows.iter().cloned());
        rows.extend(
            new.filter(|(entry, row)| row.verdict != Verdict::Skipped || !have_run.contains(entry)),
        );
        (self.entries, whole.rows) = rows.into_iter().unzip();

        for (index, (amount, slot)) in whole.tests_read.iter_mut().zip(&plan.slots).enumerate() {
            if let (Ok(test), true) = (&slot.planned, scored.contains(&index)) {
                let before = if amount.accumulated { 0 } else { amount.outputs };
                amount.outputs = before + test.outputs_seen();
            }
        }
        whole.looks.push(Look {
            bytes: whole.bytes_read,
            digits: next
                .worst_row()
                .map_or(0.0, |row| (-row.log10_evidence()).clamp(0.0, MOST_DIGITS)),
            failing_digits: (ln(plan.alpha_shares.into()) - ln_failing_level(plan)) / LN_10,
        });
        whole.adopt_diagnosis(&next);
        self.looks += 1;
        next
    }

    /// The report, with a notice of how the run ended and then the `remarks`.
    pub fn into_report(self, ending: Ending, remarks: Vec<Notice>) -> Report {
        let mut report = self.report.expect("the first stretch is always tested");
        let ending = match ending {
            Ending::NoFailure => "No failure in",
            Ending::Failure => "The first FAIL came at",
            Ending::Interrupted => "Interrupted, with no failure in",
        };
        let length = human::bytes(report.bytes_read);
        let amounts = AmountRead::summary(&report.tests_read, report.outputs_read);
        report.notices.push(Notice::info(format!("{ending} {length}. {amounts}")));
        report.notices.extend(remarks);
        report
    }
}

impl Report {
    /// Takes the diagnosis of the `last` look, whose failing rows are all that this report has.
    fn adopt_diagnosis(&mut self, last: &Self) {
        let failing = |report: &Self| {
            Vec::from_iter(
                (0..report.rows.len()).filter(|&row| report.rows[row].verdict == Verdict::Fail),
            )
        };
        let places: HashMap<usize, usize> = failing(last).into_iter().zip(failing(self)).collect();
        (self.diagnosis, self.fails_from_bytes) = (last.diagnosis.clone(), last.fails_from_bytes);
        self.diagnosis
            .iter_mut()
            .flat_map(|flaw| &mut flaw.rows)
            .for_each(|row| *row = places[row]);
    }
}

fn nothing_read(Slot { entry, .. }: &Slot) -> AmountRead {
    AmountRead {
        test: entry.kind.name.into(),
        settings: entry.settings().join(" "),
        outputs: 0,
        accumulated: entry.counts().is_some(),
    }
}
