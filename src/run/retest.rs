//! Settles SUSPECT rows on fresh, larger data.

use super::findings::Findings;
use crate::battery::{Battery, Plan, SourceInfo, TestEntry};
use crate::engine::{Threads, memory};
use crate::error::Result;
use crate::export::numbers::short_p;
use crate::source::Opened;
use crate::stream::OnProgress;
use crate::verdict::{self, ScoredRow, Verdict};

/// By how much a retest is larger, if the source, the test and the memory allow; else the next.
const GROWTHS: [u64; 3] = [4, 2, 1];

impl Findings {
    /// Runs the tests of the SUSPECT rows again on what follows in `source`, and replaces those
    /// rows. `first` is the plan that this report came from.
    pub fn retest(
        &mut self,
        first: &Plan,
        source: &mut Opened,
        threads: &Threads,
        progress: OnProgress,
    ) -> Result<()> {
        let is_suspect = |scored: &ScoredRow| scored.row.verdict == Verdict::Suspect;
        let mut entries: Vec<usize> =
            self.rows.iter().filter(|row| is_suspect(row)).map(|row| row.entry).collect();
        entries.dedup();
        if entries.is_empty() {
            return Ok(());
        }
        let planned = entries.iter().flat_map(|&index| &first.slots[index].planned);
        // A block may end within an output, or start within a word.
        let wanted = planned.map(|test| (test.outputs() + 64).saturating_mul(GROWTHS[0])).max();
        // The first pass may have read on: to the length of a baseline, or to where its tests would
        // have ended had none stopped early.
        let planned_end = if first.battery.layout.is_shared() { 0 } else { first.outputs() };
        let asked = first.fingerprint_at.unwrap_or(0).max(planned_end);
        let asked = asked.min(source.len.unwrap_or(u64::MAX));
        let taken = self.report.outputs_read.max(asked);
        let len = source.left(taken, wanted.unwrap_or(0), progress)?;
        let rest = SourceInfo { len, ..SourceInfo::of(source) };
        let with_tests = |tests| Battery { tests, ..first.battery.clone() };
        let fits = |entry: &TestEntry| {
            Plan::new(&with_tests(vec![entry.clone()]), &rest)
                .is_ok_and(|plan| plan.outputs() > 0 && memory::check(&plan, threads).is_ok())
        };
        let enlarged = |&index: &usize| {
            let slot = &first.slots[index];
            GROWTHS
                .into_iter()
                .map(|growth| slot.entry.enlarged(slot.sizes, growth))
                .find(fits)
                .map(|entry| (index, entry))
        };
        let (entries, tests): (Vec<usize>, Vec<TestEntry>) =
            entries.iter().filter_map(enlarged).unzip();
        let battery = with_tests(tests);
        let mut plan = Plan::new(&battery, &rest)?;
        plan.continue_after(taken);
        let mut fresh = Self::measure(&plan, source, threads, progress)?;

        fresh.rows.iter_mut().for_each(|row| row.entry = entries[row.entry]);
        self.settle(fresh.rows, &plan);
        // The amount read and the fingerprint stay those of the first pass, to suit a baseline.
        self.report.series.append(&mut fresh.report.series);
        self.report.timings.total += fresh.report.timings.total;
        Ok(())
    }

    /// Replaces the SUSPECT rows with their `fresh` ones, and any other row that FAILs there.
    fn settle(&mut self, fresh: Vec<ScoredRow>, plan: &Plan) {
        let is_same = |old: &ScoredRow, new: &ScoredRow| {
            (old.entry, &old.row.statistic, &old.row.level)
                == (new.entry, &new.row.statistic, &new.row.level)
        };
        let was = |new: &ScoredRow, verdict| {
            self.rows.iter().any(|old| old.row.verdict == verdict && is_same(old, new))
        };
        let scored = fresh.into_iter().filter(|new| new.score.is_some());
        let (mut settled, others): (Vec<ScoredRow>, Vec<ScoredRow>) =
            scored.partition(|new| was(new, Verdict::Suspect));
        verdict::give_verdicts(&mut settled, plan);
        settled.extend(
            others
                .into_iter()
                .filter(|new| new.row.verdict == Verdict::Fail && !was(new, Verdict::Fail)),
        );
        for old in &mut self.rows {
            if let Some(new) = settled.iter().find(|new| is_same(old, new)) {
                let before = short_p(std::mem::replace(old, new.clone()).ln_evidence());
                old.row.add_note(&format!(
                    "retested on fresh data, after evidence of {before} at first"
                ));
            } else if old.row.verdict == Verdict::Suspect {
                old.row.add_note("not retested: the source has too little fresh data");
            }
        }
    }
}
