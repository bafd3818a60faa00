//! All that `rngauge run` does, done through `Run`.

use rngauge::{
    Battery, Error, Event, Format, Limit, ReportFiles, Run, RunReport, Shard, Source,
    SourceOptions, Status, StreamChange, Verdict, View,
};
use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;
use std::{cell::Cell, fs};
use tempfile::TempDir;

pub fn small() -> Run<'static> {
    let tests =
        "test = [{ kind = 'chi2', n = 2000, r = 30 }, { kind = 'bit-frequency', n = 5000 }]";
    Run::new().battery(Battery::from_toml(tests).unwrap())
}

pub fn generator(spec: &str) -> Source<'static> {
    Source::from_spec(spec, 1)
}

fn verdicts(run: &RunReport) -> Vec<(&str, Verdict)> {
    run.reports().iter().map(|report| (report.name(), report.verdict())).collect()
}

#[test]
fn a_config_runs_and_is_overridden() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("config.toml");
    let source = |spec| format!("[[source]]\ngenerator = '{spec}'\n");
    fs::write(
        &path,
        format!("battery = 'quick'\n{}", ["randu", "pcg64", "pcg64"].map(source).concat()),
    )
    .unwrap();
    let run = || Run::from_config(&path).unwrap().only(["bit-frequency"]).threads(1);
    let report = run().execute().unwrap();
    let expected =
        [("randu", Verdict::Fail), ("pcg64", Verdict::Pass), ("pcg64 #2", Verdict::Pass)];
    assert_eq!((verdicts(&report), report.status()), (expected.into(), Status::Failed));
    assert!(report.reports()[0].rows().iter().all(|row| row.test() == "bit-frequency"));
    let other = run().source(generator("sfc64")).execute().unwrap();
    assert_eq!(verdicts(&other), [("sfc64", Verdict::Pass)]);
}

#[test]
fn typed_and_spelled_options_agree() {
    let bytes: Vec<u8> =
        (0..400_000u32).map(|i| (i.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    let rows = |options| {
        let run = small().source(Source::from_reader(&bytes[..])).source_options(options);
        let report = run.execute().unwrap().reports()[0].clone();
        (report.range().size(), report.rows().to_vec())
    };
    let typed = rows(SourceOptions::new().format(Format::U32Le).views([View::Low(12)]));
    let spelled =
        SourceOptions::new().set("format", "u32le").and_then(|it| it.set("view", "low:12"));
    assert_eq!((typed.0, &typed), (4096, &rows(spelled.unwrap())));
}

#[cfg(unix)]
#[test]
fn a_command_is_a_source() {
    let zeros = Source::from_command("cat /dev/zero").with_format("u32le");
    assert_eq!(small().source(zeros).execute().unwrap().verdict(), Verdict::Fail);
}

#[test]
fn blocks_and_warnings_are_data() {
    let run = small().source(generator("lcg(m=2^10,a=5,c=7)")).execute().unwrap();
    let report = &run.reports()[0];
    assert_eq!(report.series()[0].p_values().count(), 30);
    assert!(report.notices().iter().any(|it| it.is_warning() && it.text().contains("1024")));
}

#[test]
fn a_closure_need_not_be_send_even_on_a_pool_of_its_own() {
    let calls = Rc::new(Cell::new(0u32));
    let counter = Source::from_fn(|| calls.replace(calls.get() + 1));
    assert_eq!(small().source(counter).threads(3).execute().unwrap().verdict(), Verdict::Fail);
    assert!(calls.get() >= 60_000);
}

#[test]
fn the_observer_hears_progress_and_cancels() {
    let mut last = None;
    let run = small().source(generator("pcg32")).observer(|event| {
        if let Event::Progress { bytes, total, .. } = event {
            last = Some((bytes, total));
        }
        Continue(())
    });
    run.execute().unwrap();
    assert_eq!(last, Some((240_000, Some(240_000))));
    let cancelled = small().source(generator("pcg32")).observer(|_| Break(())).execute();
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}

#[test]
fn an_open_ended_run_keeps_what_it_had_finished() {
    let mut lengths = Vec::new();
    let run = Run::new().source(generator("pcg64")).only(["monobit"]).until(Limit::Bytes(1 << 40));
    let report = run.observer(|event| {
        if let Event::Stretch { bytes, .. } = event {
            lengths.push(bytes >> 20);
        }
        if lengths.len() == 3 { Break(()) } else { Continue(()) }
    });
    assert_eq!(report.execute().unwrap().status(), Status::Interrupted);
    assert_eq!(lengths, [1, 2, 4]);
}

#[test]
fn fail_fast_skips_and_retest_settles() {
    let tests = "test = [{ kind = 'bit-frequency', n = 1000 }, { kind = 'chi2', n = 1e12 }]";
    let run = Run::new().battery(Battery::from_toml(tests).unwrap()).source(generator("randu"));
    let report = run.fail_fast(true).execute().unwrap();
    assert_eq!(report.reports()[0].rows().last().unwrap().verdict(), Verdict::Skipped);

    // 68 ones in 100 bits have p = 4e-4, and 190 in the next 400 have p = 0.34.
    let bits = (0..100).map(|i| i < 68).chain((0..400).map(|i| i < 190));
    let monobit = Battery::from_toml("test = [{ kind = 'monobit', bits = 100 }]").unwrap();
    let verdict = |retest| {
        let run = Run::new().battery(monobit.clone()).source(Source::from_values(bits.clone()));
        run.retest(retest).execute().unwrap().verdict()
    };
    assert_eq!([false, true].map(verdict), [Verdict::Suspect, Verdict::Pass]);
}

#[test]
fn seeds_give_one_report_whole_saved_or_in_shards() {
    let folder = TempDir::new().unwrap();
    let run = || small().source(generator("pcg32")).seeds(1..=12);
    let rows = |run: Run| run.execute().unwrap().reports()[0].rows().to_vec();
    let shards = [2, 1, 3].map(|number| {
        let place = folder.path().join(format!("shard-{number}"));
        run().execute_shard(Shard::new(number, 3).unwrap(), Some(&place)).unwrap()
    });
    let whole = rows(run());
    assert!(whole.iter().all(|row| row.params().ends_with("seeds=1..12")));
    assert_eq!(rows(Run::from_shards(&shards)), whole);
    assert_eq!(rows(run().save_to(ReportFiles::in_folder(folder.path().join("out")))), whole);
    assert!(matches!(Run::from_shards(&shards[1..]).execute(), Err(Error::Shard(_))));
}

#[test]
fn a_baseline_excuses_old_failures() {
    let folder = TempDir::new().unwrap();
    small().source(generator("randu")).execute().unwrap().save(folder.path()).unwrap();
    let again = |seed| small().source(Source::from_spec("randu", seed)).baseline(folder.path());
    let same = again(1).expect_same_stream(true).execute().unwrap();
    assert_eq!(same.reports()[0].comparison().unwrap().stream(), StreamChange::Same);
    assert_eq!((same.verdict(), same.status()), (Verdict::Fail, Status::Passed));
    assert_eq!(
        again(9).expect_same_stream(true).execute().unwrap().status(),
        Status::StreamChanged
    );
}

#[test]
fn a_dry_run_tells_the_outputs_needed() {
    assert_eq!(small().source(generator("pcg32")).dry_run().unwrap()[0].outputs(), 60_000);
}

#[test]
fn errors_can_be_matched_and_name_no_flags() {
    let good = || small().source(generator("pcg32"));
    let errors = [
        small(),
        good().until(Limit::Bytes(1)),
        good().fail_fast(true).retest(true),
        good().only(["chi"]),
        good().expect_same_stream(true),
        small().source(Source::from_values([1u8]).with_options(SourceOptions::new().streams(2))),
        small().source(Source::from_values([1u8])).seeds(1..=2),
        good().source(Source::from_file("no such file")),
    ]
    .map(|run| run.execute().unwrap_err());
    use Error::{Io, Options, Source as Bad};
    assert!(
        matches!(
            errors,
            [Options(_), Options(_), Options(_), Options(_), Options(_), Bad(_), Bad(_), Io { .. }]
        ),
        "{errors:#?}"
    );
    for text in errors.map(|error| error.to_string()) {
        assert!(!text.contains("--") && !text.contains("<<"), "{text}");
    }
}
