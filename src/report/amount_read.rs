//! How much of an open-ended run's stream each test read.

use crate::math::StableSort;
use crate::spec::human::{self, counted};
use serde::{Deserialize, Serialize};

/// One test of the battery, and the outputs that went into its scores.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AmountRead {
    pub test: String,
    /// Its parameters and view, without the sizes.
    pub settings: String,
    pub outputs: u64,
    /// They were scored as one block, and not stretch by stretch.
    pub accumulated: bool,
}

impl AmountRead {
    /// Its part of `all` outputs, from 0 to 1. A few that fill no word or block do not count.
    pub fn share(&self, all: u64) -> f64 {
        let share = self.outputs as f64 / all.max(1) as f64;
        if share > 0.9999 { 1.0 } else { share }
    }

    /// `100%`, `6.2%`, `under 0.01%`.
    pub fn percent(&self, all: u64) -> String {
        match 100.0 * self.share(all) {
            0.0 => "0%".into(),
            ..0.01 => "under 0.01%".into(),
            percent @ 10.0.. => format!("{}%", percent.floor()),
            percent => format!("{}%", human::approximately(percent)),
        }
    }

    pub fn title(&self) -> String {
        format!("{} {}", self.test, self.settings).trim_end().into()
    }

    /// A sentence on how much of `all` outputs the tests read.
    pub fn summary(amounts: &[Self], all: u64) -> String {
        let mut partial: Vec<&Self> = amounts.iter().filter(|it| it.share(all) < 1.0).collect();
        partial.order_by_key(|it| it.outputs);
        let (Some(least), Some(most)) = (partial.first(), partial.last()) else {
            return "Every test read all of it.".into();
        };
        let (least, most) = (least.percent(all), most.percent(all));
        let span = if least == most { most } else { format!("from {least} to {most}") };
        match amounts.len() - partial.len() {
            0 => format!(
                "The {} read {span} of it.",
                if amounts.len() == 1 { "test" } else { "tests" }
            ),
            whole => format!(
                "{} read all of it, and {} read {span}.",
                counted(whole, "test"),
                partial.len()
            ),
        }
    }
}
