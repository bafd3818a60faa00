//! A report is plain data, which survives its folder and serde.

use crate::run::{generator, small};
use rngauge::{ReportFiles, RunReport, TableFormat};
use tempfile::TempDir;

fn report() -> RunReport {
    small().sources(["randu", "pcg64", "lcg(m=13,a=2)"].map(generator)).execute().unwrap()
}

#[test]
fn a_saved_report_loads_as_it_was() {
    let (folder, report) = (TempDir::new().unwrap(), report());
    report.save(folder.path()).unwrap();
    let loaded = RunReport::load(folder.path()).unwrap();
    assert_eq!(loaded.reports(), report.reports());
    assert_eq!((loaded.to_string(), loaded.folder()), (report.to_string(), Some(folder.path())));
}

#[test]
fn a_report_survives_json() {
    let report = report();
    let json = serde_json::to_string(&report).unwrap();
    assert_eq!(serde_json::from_str::<RunReport>(&json).unwrap(), report);
}

#[test]
fn every_format_is_written() {
    let folder = TempDir::new().unwrap();
    let path = |name: &str| folder.path().join(name);
    let files = ReportFiles::in_folder(path("out")).tables([TableFormat::Md]);
    files.junit(path("junit.xml")).nist_report(path("nist.txt")).write(&report()).unwrap();
    for name in ["out/summary.csv", "out/blocks.csv", "out/comparison.md", "junit.xml", "nist.txt"]
    {
        assert!(std::fs::read_to_string(path(name)).unwrap().contains("randu"), "{name}");
    }
}
