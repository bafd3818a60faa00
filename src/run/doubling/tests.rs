//! Saving and resuming within a stretch, which the usual pace does only in long runs.

use super::{Limit, Pace, run_at};
use crate::battery::Battery;
use crate::export::ReportFiles;
use crate::report::{Report, Timings};
use crate::run::{Event, Run};
use crate::source::Source;
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;
use std::time::Duration;

const BATTERY: &str = "grow_from = '1MiB'\ntest = [
    { kind = 'runs', bits = 'all' },
    { kind = 'word-frequency', bits = 'all', view = ['every:3', 'low:7'], m = 8 },
    { kind = 'repeats', n = 'all', slots = 10, of = 'difference' },
    { kind = 'permutation', n = 'all', t = 3, view = 'every:5' },
    { kind = 'autocorrelation', n = '2^14..20000', lags = 1000 },
    { kind = 'serial', bits = '2^13..2^16', m = 6 },
    { kind = 'ks', n = '8..1000', r = 3 },
]";

/// The reports, if the run is cancelled once the second source has given `stop` bytes, and the
/// bytes at which it was resumed.
fn run(pace: Pace, folder: &Path, stop: u64, threads: usize) -> (Vec<Report>, u64) {
    let mut resumed_at = 0;
    let run = Run::new()
        .battery(Battery::from_toml(BATTERY).unwrap())
        .sources(["chacha20", "mrg32k3a"].map(|spec| Source::from_spec(spec, 1)))
        .save_to(ReportFiles::in_folder(folder))
        .until(Limit::Bytes(7 << 20))
        .threads(threads)
        .resume(true)
        .observer(|event| match event {
            Event::Progress { source: "mrg32k3a", bytes, .. } if bytes > stop => Break(()),
            Event::Resumed { bytes, .. } => {
                resumed_at = bytes;
                Continue(())
            }
            _ => Continue(()),
        });
    let (mut runner, sources) = run.start(&[]).unwrap();
    let reports = run_at(pace, &mut runner, sources, Limit::Bytes(7 << 20)).unwrap().reports;
    drop(runner);
    let timeless = |report| Report { timings: Timings::default(), ..report };
    (reports.into_iter().map(timeless).collect(), resumed_at)
}

#[test]
fn a_run_resumed_within_a_stretch_gives_the_report_of_an_unbroken_one() {
    let folder = tempfile::TempDir::new().unwrap();
    let (whole, _) = run(Pace::USUAL, &folder.path().join("whole"), u64::MAX, 1);
    let eager = Pace { pass_bytes: 1 << 18, save_after: Duration::ZERO };
    let broken = folder.path().join("broken");
    let (interrupted, _) = run(eager, &broken, 6 << 20, 2);
    assert!(interrupted[1].outputs_read < whole[1].outputs_read);
    let (resumed, resumed_at) = run(eager, &broken, u64::MAX, 3);
    assert!((5 << 20..=6 << 20).contains(&resumed_at), "{resumed_at}");
    assert_eq!(resumed, whole);
    assert!(!folder.path().join("broken.resume").exists());
}

#[test]
fn a_state_goes_on_with_its_own_edition_of_a_built_in_battery() {
    let folder = tempfile::TempDir::new().unwrap();
    let run = |battery: Battery, stop: u64| {
        let limit = Limit::Bytes(4 << 20);
        let run = Run::new().battery(battery).source(Source::from_spec("sfc64", 1)).until(limit);
        let run = run.save_to(ReportFiles::in_folder(folder.path().join("out"))).resume(true);
        let run = run.observer(|event| match event {
            Event::Progress { bytes, .. } if bytes > stop => Break(()),
            _ => Continue(()),
        });
        let (mut runner, sources) = run.start(&[])?;
        run_at(
            Pace { pass_bytes: 1 << 18, save_after: Duration::ZERO },
            &mut runner,
            sources,
            limit,
        )
    };
    let earlier = Battery::from_toml("name = 'auto'\ntest = [{ kind = 'runs', bits = 'all' }]");
    assert!(run(earlier.unwrap(), 3 << 20).unwrap().was_interrupted);
    assert!(run(Battery::load("open-ended").unwrap(), u64::MAX).is_err());
    let resumed = &run(Battery::load("auto").unwrap(), u64::MAX).unwrap().reports[0];
    assert!(resumed.bytes_read == 4 << 20 && resumed.rows.iter().all(|row| row.test == "runs"));
}
