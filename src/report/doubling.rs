//! Runs a battery on ever longer stretches of a stream, until it fails.
//!
//! Each stretch is fresh and as long as all before it, so the length tested doubles and memory
//! stays flat. Every look gets an equal share of `alpha`.

use super::Report;
use crate::battery::{Battery, Plan, SourceInfo};
use crate::error::{Error, Result};
use crate::source::{Opened, Reading};
use crate::spec::number::{self, Size};
use crate::spec::{FromValue, Value, human, quoted};
use crate::verdict::{Row, Verdict};
use std::time::{Duration, Instant};

const FIRST_BYTES: u64 = 1 << 20;
/// Enough doublings for 512 PiB.
const MOST_LOOKS: u32 = 40;
const INTERRUPTED: &str = "Interrupted, with no failure in";

/// Where to stop if nothing fails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Bytes(u64),
    Time(Duration),
}

impl FromValue for Limit {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?.trim();
        let units = [("min", 60.0), ("s", 1.0), ("h", 3600.0), ("d", 86_400.0)];
        let time = units.iter().find_map(|(unit, seconds)| {
            Some(number::real(text.strip_suffix(unit)?).ok()? * seconds)
        });
        match (time.map(Duration::try_from_secs_f64), number::size(text)) {
            (Some(Ok(time)), _) if !time.is_zero() => Ok(Self::Time(time)),
            (None, Ok(Size::Bytes(bytes @ 1..))) => Ok(Self::Bytes(bytes)),
            _ => Err(format!(
                "{} is no size such as 1TiB and no time such as 30s, 10min, 2h or 1d",
                quoted(text)
            )),
        }
    }
}

/// Hears how a run goes.
pub trait Observer {
    /// `bytes` have been read in all. Returns false to stop.
    fn reached(&mut self, bytes: u64) -> bool;
    /// A stretch is done, which brings the total to `bytes`.
    fn looked(&mut self, bytes: u64, stretch: &Report);
}

/// The rows of all finished stretches, and a remark on how the run ended.
pub fn run(
    battery: &Battery,
    source: &mut Opened,
    limit: Limit,
    observer: &mut dyn Observer,
) -> Result<Report> {
    let started = Instant::now();
    let width = u128::from(source.stream.range().width());
    let to_outputs = |bytes: u64| u64::try_from(u128::from(bytes) * 8 / width).unwrap_or(u64::MAX);
    let (mut whole, mut last_remark): (Option<Report>, _) = (None, None);
    let (mut done, mut length, mut ending) = (0, 0, "No failure in");
    for _ in 0..MOST_LOOKS {
        let allowed = match limit {
            Limit::Bytes(bytes) => to_outputs(bytes),
            Limit::Time(_) if done == 0 => u64::MAX,
            // What the rate so far allows.
            Limit::Time(time) => (done as f64 * time.div_duration_f64(started.elapsed())) as u64,
        };
        let wanted = allowed.saturating_sub(done).min(done.max(to_outputs(FIRST_BYTES)));
        let len = match source.left(done, wanted, &mut |bytes| observer.reached(length + bytes)) {
            _ if whole.is_some() && !observer.reached(length) => {
                ending = INTERRUPTED;
                break;
            }
            left => left?.unwrap_or(wanted).min(wanted),
        };
        if whole.is_some() && len <= done / 64 {
            break;
        }
        let mut plan =
            Plan::new(battery, &SourceInfo { len: Some(len), ..SourceInfo::of(source) })?;
        plan.continue_after(done, MOST_LOOKS);
        let mut goes_on = true;
        let measured = Report::measure(&plan, source, &mut |outputs| {
            goes_on = observer.reached(plan.bytes(done + outputs));
            if goes_on {
                Ok(())
            } else {
                Err(Error::invalid("interrupted before anything was tested"))
            }
        });
        // Ctrl-C also ends the program that feeds a pipe, which is then no error.
        let stretch = match measured {
            _ if whole.is_some() && !(goes_on && observer.reached(plan.bytes(done))) => {
                ending = INTERRUPTED;
                break;
            }
            measured => measured?,
        };
        let (verdict, mut is_cut_short) =
            (stretch.verdict(), stretch.outputs_read < plan.outputs());
        if is_cut_short && whole.is_some() && verdict != Verdict::Fail {
            let untested = human::bytes(plan.bytes(stretch.outputs_read));
            last_remark = Some(format!(
                "{}the source ended {untested} into the next stretch, which was not tested; a binary file would be tested whole.",
                Reading::WARNING
            ));
            break;
        }
        done += stretch.outputs_read;
        // Where every test has a cap, the rest of the stretch is passed over, to keep doubling.
        let mut unread =
            if verdict == Verdict::Fail || is_cut_short { 0 } else { len - stretch.outputs_read };
        while unread > 0 && observer.reached(plan.bytes(done)) {
            let skipped = source
                .stream
                .skip(unread.min(1 << 20))
                .map_err(|error| error.in_source(&source.name))?;
            is_cut_short = skipped == 0;
            (done, unread) = (done + skipped, if is_cut_short { 0 } else { unread - skipped });
        }
        length = plan.bytes(done);
        observer.looked(length, &stretch);
        whole = Some(match whole {
            Some(earlier) => earlier.followed_by(stretch),
            None => stretch,
        });
        if verdict == Verdict::Fail {
            ending = "The first FAIL came at";
        }
        if verdict == Verdict::Fail || is_cut_short {
            break;
        }
    }
    let mut whole = whole.expect("the first stretch is always tested");
    let (length, tested) = (human::bytes(length), human::bytes(whole.bytes_read));
    let share = if length == tested {
        String::new()
    } else {
        format!(", of which the tests read {tested}")
    };
    whole.reading.remarks.push(format!("{ending} {length}{share}."));
    whole.reading.remarks.extend(last_remark);
    Ok(whole)
}

impl Report {
    /// Joins the report of the next stretch. A test is SKIPPED only if no stretch could feed it.
    fn followed_by(mut self, mut next: Self) -> Self {
        let is_first = self.outputs_read == 0;
        self.count_in(&next);
        self.rows.retain(|row| row.verdict != Verdict::Skipped);
        let has_run = |row: &Row| self.rows.iter().any(|earlier| earlier.entry == row.entry);
        next.rows.retain(|row| row.verdict != Verdict::Skipped || !has_run(row));
        self.rows.extend(next.rows);
        self.series.extend(next.series);
        Self {
            reading: next.reading,
            sample: if is_first { next.sample } else { self.sample },
            ..self
        }
    }
}
