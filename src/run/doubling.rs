//! Runs a battery on ever longer stretches of a stream, until it fails.
//!
//! Each stretch is fresh and as long as all before it, so the length tested doubles and memory
//! stays flat. Every stretch gets an equal share of `alpha`.

use super::execute::Runner;
use super::findings::Findings;
use super::observer::{Event, Observer};
use super::sources::CheckedSource;
use crate::battery::{Battery, Plan, SourceInfo};
use crate::engine::{Threads, memory};
use crate::error::{Error, Result};
use crate::report::Report;
use crate::source::Opened;
use crate::spec::number::{self, Size};
use crate::spec::{FromValue, Value, human, parse_as_value, quoted};
use crate::stream::Notice;
use crate::verdict::{ScoredRow, Verdict};
use std::collections::HashSet;
use std::time::{Duration, Instant};

const FIRST_BYTES: u64 = 1 << 20;
/// Enough doublings for 512 PiB.
const MOST_STRETCHES: u32 = 40;
const INTERRUPTED: &str = "Interrupted, with no failure in";

/// Where an open-ended run stops if nothing fails. It parses from text such as `1TiB` or `10min`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// After so many bytes of each source.
    Bytes(u64),
    /// After about this time on each source.
    Time(Duration),
}

parse_as_value!(Limit);

impl Limit {
    pub(super) fn check(self) -> Result<()> {
        let is_zero = self == Self::Bytes(0) || self == Self::Time(Duration::ZERO);
        if is_zero { Err(Error::bad_options("<<until>> must be above 0")) } else { Ok(()) }
    }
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

/// A report for each source, or for those that were reached before the run was cancelled.
pub fn run_all(
    runner: &mut Runner,
    battery: &Battery,
    sources: Vec<CheckedSource>,
    limit: Limit,
) -> Result<Vec<Report>> {
    if !battery.follows_the_data() {
        return Err(Error::bad_options(format!(
            "<<until>> needs a battery whose sizes follow the data, and those of {} are fixed; \
             leave out <<battery>>, or use <<fail_fast>>",
            battery.name
        )));
    }
    let Runner { observer, threads, .. } = runner;
    let mut reports = Vec::new();
    for source in sources {
        if observer.is_cancelled {
            break;
        }
        let name = source.name.clone();
        let started = observer.notify(Event::Started { source: &name });
        // Ctrl-C ends a program before the observer has had its say, so it is asked once more.
        let stalled = Event::Progress { source: &name, bytes: 0, total: None };
        match started.and_then(|()| run(battery, &mut source.open()?, limit, threads, observer)) {
            Err(_) if !reports.is_empty() && observer.notify(stalled).is_err() => break,
            report => reports.push(report?),
        }
    }
    Ok(reports)
}

/// The rows of all finished stretches, and a notice of how the run ended.
fn run(
    battery: &Battery,
    source: &mut Opened,
    limit: Limit,
    threads: &Threads,
    observer: &mut Observer,
) -> Result<Report> {
    let (started, name) = (Instant::now(), source.name.clone());
    let total = if let Limit::Bytes(bytes) = limit { Some(bytes) } else { None };
    let progress = |bytes| Event::Progress { source: &name, bytes, total };
    let width = u128::from(source.stream.range().width());
    let to_outputs = |bytes: u64| u64::try_from(u128::from(bytes) * 8 / width).unwrap_or(u64::MAX);
    let (mut whole, mut last_notice): (Option<Findings>, _) = (None, None);
    let (mut done, mut length, mut ending) = (0, 0, "No failure in");
    for _ in 0..MOST_STRETCHES {
        let allowed = match limit {
            Limit::Bytes(bytes) => to_outputs(bytes),
            Limit::Time(_) if done == 0 => u64::MAX,
            // What the rate so far allows.
            Limit::Time(time) => (done as f64 * time.div_duration_f64(started.elapsed())) as u64,
        };
        let wanted = allowed.saturating_sub(done).min(done.max(to_outputs(FIRST_BYTES)));
        let len = match source
            .left(done, wanted, &mut |bytes| observer.notify(progress(length + bytes)))
        {
            _ if whole.is_some() && observer.notify(progress(length)).is_err() => {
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
        plan.continue_after(done, MOST_STRETCHES);
        if let (Some(_), Err(refusal)) = (&whole, memory::check(&plan, threads)) {
            last_notice =
                Some(Notice::warning(format!("the next stretch was not tested: {refusal}.")));
            break;
        }
        let mut reached = length;
        let measured = Findings::measure(&plan, source, threads, &mut |bytes| {
            reached = length + bytes;
            observer.notify(progress(reached))
        });
        // Ctrl-C also ends the program that feeds a pipe, which is then no error.
        let stretch = match measured {
            _ if whole.is_some() && observer.notify(progress(reached)).is_err() => {
                ending = INTERRUPTED;
                break;
            }
            measured => measured?,
        };
        let (verdict, read) = (stretch.verdict(), stretch.report.outputs_read);
        let mut is_short = read < plan.outputs();
        if is_short && whole.is_some() && verdict != Verdict::Fail {
            last_notice = Some(Notice::warning(format!(
                "the source ended {} into the next stretch, which was not tested; a binary file would be tested whole.",
                human::bytes(plan.bytes(read))
            )));
            break;
        }
        done += read;
        // Where every test has a cap, the rest of the stretch is passed over, to keep doubling.
        let mut unread = if verdict == Verdict::Fail || is_short { 0 } else { len - read };
        while unread > 0 && observer.notify(progress(plan.bytes(done))).is_ok() {
            let skipped = match source.stream.skip(unread.min(1 << 20)) {
                Err(_) if observer.notify(progress(plan.bytes(done))).is_err() => break,
                skipped => skipped.map_err(|error| error.in_source(&name))?,
            };
            is_short = skipped == 0;
            (done, unread) = (done + skipped, if is_short { 0 } else { unread - skipped });
        }
        length = plan.bytes(done);
        observer.inform(Event::Stretch { bytes: length, report: &stretch.to_report() });
        match &mut whole {
            Some(earlier) => earlier.append(stretch),
            None => whole = Some(stretch),
        }
        if verdict == Verdict::Fail {
            ending = "The first FAIL came at";
        }
        if verdict == Verdict::Fail || is_short {
            break;
        }
    }
    let mut report = whole.expect("the first stretch is always tested").into_report();
    let (length, tested) = (human::bytes(length), human::bytes(report.bytes_read));
    let share = if length == tested {
        String::new()
    } else {
        format!(", of which the tests read {tested}")
    };
    report.notices.push(Notice::info(format!("{ending} {length}{share}.")));
    report.notices.extend(last_notice);
    Ok(report)
}

impl Findings {
    /// Joins those of the next stretch. A test is SKIPPED only if no stretch could feed it.
    fn append(&mut self, mut next: Self) {
        if self.report.outputs_read == 0 {
            self.report.sample = next.report.sample.take();
        }
        self.count_in(&next);
        let is_scored = |scored: &ScoredRow| scored.row.verdict != Verdict::Skipped;
        self.rows.retain(is_scored);
        let have_run: HashSet<usize> = self.rows.iter().map(|earlier| earlier.entry).collect();
        next.rows.retain(|new| is_scored(new) || !have_run.contains(&new.entry));
        self.rows.extend(next.rows);
        self.report.series.extend(next.report.series);
        (self.report.format, self.report.notices) = (next.report.format, next.report.notices);
    }
}
