//! `--dry-run`: the data and memory that a battery needs.

use super::sources::{self, Declared};
use crate::battery::{Battery, Plan, SourceInfo};
use crate::engine::memory;
use crate::error::Result;
use crate::report::text::paragraph;
use crate::source::Supply;
use crate::spec::human::{bytes, counted};
use crate::stream::Range;

/// Describes each source's plan. No program is started and no pipe is read.
pub fn describe(
    declared: Vec<Declared>,
    choose: impl Fn(bool) -> Result<Battery>,
) -> Result<String> {
    let assumed = |name: &str| {
        (format!("{name}, taken as endless with 32-bit outputs"), SourceInfo::endless(Range::U32))
    };
    let mut infos = Vec::new();
    for (source, place) in declared {
        let can_be_read_again = match &source.supply {
            Supply::File(path) => path.is_file() || !path.exists(),
            supply => matches!(supply, Supply::Generator(_)),
        };
        infos.push(if can_be_read_again {
            let opened = sources::measure(sources::open((source, place))?)?;
            (opened.name.clone(), SourceInfo::of(&opened))
        } else {
            assumed(&source.name)
        });
    }
    if infos.is_empty() {
        infos.push(assumed("a source"));
    }
    let battery = choose(infos.iter().any(|(_, info)| info.len.is_some()))?;
    let describe =
        |(name, info): (String, SourceInfo)| Ok(render(&name, &Plan::new(&battery, &info)?));
    Ok(infos.into_iter().map(describe).collect::<Result<Vec<_>>>()?.join("\n"))
}

fn render(name: &str, plan: &Plan) -> String {
    let mut out = paragraph(
        "",
        &format!(
            "Battery {} on {name}: needs {} in [0, {}), which is {}, and at most {} of memory on {}.",
            plan.battery.name,
            counted(plan.outputs(), "output"),
            plan.range,
            bytes(plan.bytes(plan.outputs())),
            bytes(memory::estimate(plan)),
            counted(rayon::current_num_threads(), "thread"),
        ),
    );
    out += "\n      data     memory  test\n";
    for slot in &plan.slots {
        let title = format!("{} {}", slot.entry.kind.name, slot.entry.params(slot.sizes));
        out += &match &slot.planned {
            Ok(test) => paragraph(
                &format!(
                    "{:>10} {:>10}  ",
                    bytes(plan.bytes(test.outputs())),
                    bytes(memory::of_test(test))
                ),
                &title,
            ),
            Err(reason) => {
                paragraph(&format!("{:>21}  ", "SKIPPED"), &format!("{title}: {reason}"))
            }
        };
    }
    out
}
