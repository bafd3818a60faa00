//! The table of a dry run.

use crate::export::text::paragraph;
use crate::report::Needs;
use crate::spec::human::{bytes, counted};
use std::fmt::{self, Display};

impl Display for Needs {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { battery, source, range, outputs, .. } = self;
        let headline = format!(
            "Battery {battery} on {source}: needs {} in [0, {range}), which is {}, and at most {} of memory on {}.",
            counted(*outputs, "output"),
            bytes(range.bytes(*outputs)),
            bytes(self.memory),
            counted(self.threads, "thread"),
        );
        writeln!(f, "{}\n      data     memory  test", paragraph("", &headline))?;
        self.tests.iter().try_for_each(|(title, needs)| {
            f.write_str(&match needs {
                Ok(needs) => {
                    let [data, memory] = [range.bytes(needs.outputs), needs.memory].map(bytes);
                    paragraph(&format!("{data:>10} {memory:>10}  "), title)
                }
                Err(why) => paragraph(&format!("{:>21}  ", "SKIPPED"), &format!("{title}: {why}")),
            })
        })
    }
}
