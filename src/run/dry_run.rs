//! The data and memory that a run would need.

use super::builder::Run;
use super::{kept_results, sources};
use crate::battery::{Plan, Planned, Slot, SourceInfo};
use crate::engine::{Threads, memory};
use crate::error::{Error, Result};
use crate::report::{Needs, TestNeeds};
use crate::source::Seeds;
use crate::stream::Range;

impl Run<'_> {
    /// Tests nothing, and tells what each source would need. No program is started and no pipe is
    /// read: such a source, or a missing one, is taken as endless with 32-bit outputs.
    pub fn dry_run(self) -> Result<Vec<Needs>> {
        let (mut runner, sources) = self.start(&["dry_run"])?;
        if let Some(battery) =
            runner.options.battery.as_ref().filter(|it| !it.pattern_families().is_empty())
        {
            return Err(Error::bad_options(format!(
                "what {} reads depends on the seeds or inputs that a source takes, which only a run finds out; leave out <<dry_run>>",
                battery.name
            )));
        }
        let assumed = |name: &str| {
            (
                format!("{name}, taken as endless with 32-bit outputs"),
                SourceInfo::endless(Range::U32),
            )
        };
        let mut infos = Vec::new();
        for source in sources {
            if source.supply.is_consumed() {
                infos.push(assumed(&source.name));
            } else {
                let checked =
                    sources::check_all(vec![source], true, &runner.threads, &mut runner.observer)?;
                infos.extend(checked.into_iter().map(|source| (source.name, source.info)));
            }
        }
        if infos.is_empty() {
            infos.push(assumed("a source"));
        }
        let battery =
            runner.options.choose_battery(infos.iter().any(|(_, info)| info.len.is_some()))?;
        let seeds = runner.options.checked_seeds()?;
        let of_source =
            |(name, info)| Ok(needs(name, &Plan::new(&battery, &info)?, seeds, &runner.threads));
        infos.into_iter().map(of_source).collect()
    }
}

fn needs(source: String, plan: &Plan, seeds: Option<Seeds>, threads: &Threads) -> Needs {
    let of_test = |test: &Planned| TestNeeds {
        outputs: test.outputs() - test.link.map_or(0, |_| test.output_at(0)),
        memory: memory::of_test(test, threads),
    };
    let of_slot = |slot: &Slot| {
        let title = format!("{} {}", slot.entry.kind.name, slot.entry.params(slot.sizes));
        let number = slot.entry.label.number.map(|number| format!("{number}. "));
        (
            number.unwrap_or_default() + &title,
            slot.planned.as_ref().map(of_test).map_err(ToString::to_string),
        )
    };
    let kept = kept_results::estimate(std::slice::from_ref(plan), seeds);
    Needs {
        battery: plan.battery.name.clone(),
        source,
        range: plan.range,
        outputs: plan.outputs(),
        memory: memory::estimate(plan, threads).saturating_add(kept.bytes),
        threads: threads.count(),
        tests: plan.slots.iter().map(of_slot).collect(),
    }
}
