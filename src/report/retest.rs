//! Settles SUSPECT rows on fresh, larger data.

use super::Report;
use super::numbers::short_p;
use crate::battery::{Battery, Outline, Plan, TestEntry};
use crate::engine::memory;
use crate::error::Result;
use crate::source::Opened;
use crate::verdict::{self, Row, Verdict};

/// By how much a retest is larger, if the source, the test and the memory allow; else the next.
const GROWTHS: [u64; 3] = [4, 2, 1];

impl Report {
    /// Runs the tests of the SUSPECT rows again on what follows in `source`, and replaces those
    /// rows. `first` is the plan that this report came from.
    pub(crate) fn retest(
        &mut self,
        first: &Plan,
        source: &mut Opened,
        progress: &mut dyn FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        let is_suspect = |row: &Row| row.verdict == Verdict::Suspect;
        let mut entries: Vec<usize> =
            self.rows.iter().filter(|row| is_suspect(row)).map(|row| row.entry).collect();
        entries.dedup();
        if entries.is_empty() {
            return Ok(());
        }
        let rest =
            Outline { len: source.len.map(|len| len - self.outputs_read), ..Outline::of(source) };
        let with_tests = |tests| Battery { tests, ..first.battery.clone() };
        let fits = |entry: &TestEntry| {
            Plan::new(&with_tests(vec![entry.clone()]), &rest)
                .is_ok_and(|plan| plan.outputs() > 0 && memory::check(&plan).is_ok())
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
        plan.continue_after(self.outputs_read, 1);
        let mut fresh = Self::measure(&plan, source, progress)?;

        let is_same = |old: &Row, new: &Row| {
            is_suspect(old)
                && (old.entry, &old.statistic, &old.level)
                    == (new.entry, &new.statistic, &new.level)
        };
        fresh.rows.iter_mut().for_each(|row| row.entry = entries[row.entry]);
        fresh
            .rows
            .retain(|new| new.score.is_some() && self.rows.iter().any(|old| is_same(old, new)));
        verdict::give_verdicts(&mut fresh.rows, &plan);
        for old in self.rows.iter_mut().filter(|row| is_suspect(row)) {
            let note = match fresh.rows.iter().find(|new| is_same(old, new)) {
                Some(new) => {
                    let before = std::mem::replace(old, new.clone());
                    format!(
                        "retested on fresh data, after evidence of {} at first",
                        short_p(before.ln_evidence())
                    )
                }
                None => "not retested: the source has too little fresh data".into(),
            };
            old.add_note(&note);
        }
        // The amount read and the fingerprint stay those of the first pass, to suit a baseline.
        self.series.append(&mut fresh.series);
        self.timings.total += fresh.timings.total;
        Ok(())
    }
}
