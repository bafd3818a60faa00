//! The battery `nist` against Fast NIST STS: `FAST_NIST_STS=path/to/assess cargo bench --bench nist`.
//!
//! The peer runs in its own folder, where it needs its `templates` and `experiments` folders.

mod support;

use support::{Bench, peer};

const BLOCKS: usize = 100;

fn main() {
    let bench = Bench::new();
    bench.time(
        1,
        &format!("rngauge generate chacha20 --format u8 --count {}B > data", BLOCKS * 125_000),
    );
    let ours = |threads| {
        bench.time(
            7,
            &format!("rngauge run -b nist -i data --threads {threads} -o out --nist-report table"),
        )
    };
    let (two, one) = (ours(2).seconds, ours(1).seconds);
    bench.print_test_times("out");
    println!("rngauge: {one:.2} s on 1 thread, {two:.2} s on 2");

    let Some(assess) = peer("FAST_NIST_STS") else { return };
    let (folder, data) = (assess.parent().unwrap(), bench.0.path().join("data"));
    let call = |output: &str| {
        let flags = format!(
            "-fast -binary -streams {BLOCKS} -tests {} -defaultpar {output}",
            "1".repeat(15)
        );
        format!("cd {folder:?} && {assess:?} 1000000 -file {data:?} {flags}; true")
    };
    let theirs = bench.time(3, &call("-onlymem")).seconds;
    println!(
        "Fast NIST STS: {theirs:.2} s, which is {:.1}x and {:.1}x",
        theirs / one,
        theirs / two
    );

    bench.time(1, &call("-fileoutput"));
    let table = std::fs::read_to_string(
        folder.join("experiments/AlgorithmTesting/finalAnalysisReport.txt"),
    )
    .unwrap();
    let counts = |table: &str| {
        table.lines().skip(7).take(188).map(|line| line[..40].to_owned()).collect::<Vec<_>>()
    };
    let equal = counts(&table)
        .iter()
        .zip(counts(&bench.read("table")))
        .filter(|(theirs, ours)| *theirs == ours)
        .count();
    println!("{equal} of 188 rows have the same ten bin counts");
}
