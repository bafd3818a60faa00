//! TestU01's batteries beside TestU01: `TESTU01=path/to/driver cargo bench --bench testu01 -- [BATTERY]...`.
//!
//! The driver runs TestU01's own battery on MT19937 with the seed 5489. Its arguments are
//! `smallcrush`, `crush` or `bigcrush`, or else `rabbit FILE BITS`. With `plugin`, we get the generator as a C file.

mod support;

use support::{Bench, OWN_GENERATORS, peer};

/// Each battery, with the runs of which the median is taken. Those with one run only if named.
const BATTERIES: [(&str, usize); 4] =
    [("smallcrush", 7), ("rabbit", 3), ("crush", 1), ("bigcrush", 1)];
const TWISTER: &str = "mt19937 --seed 5489";
const FILE_BYTES: u64 = 4 << 20;

fn main() {
    let (bench, driver) = (Bench::new(), peer("TESTU01"));
    let is_named = |battery: &str| std::env::args().any(|argument| argument == battery);
    let has_choice = BATTERIES.iter().any(|(battery, _)| is_named(battery));
    bench.time(
        1,
        &format!("rngauge generate {TWISTER} --format u32be --count {FILE_BYTES}B > bits"),
    );
    for (battery, runs) in BATTERIES {
        if !(if has_choice { is_named(battery) } else { runs > 1 }) {
            continue;
        }
        let (source, file) = match battery {
            "rabbit" => ("-i bits".into(), format!("bits {}", 8 * FILE_BYTES)),
            _ if is_named("plugin") => {
                (format!("--plugin {OWN_GENERATORS}/mt19937.c --seed 5489"), String::new())
            }
            _ => (format!("-g {TWISTER}"), String::new()),
        };
        let layouts =
            if battery == "smallcrush" { &["", "--layout consecutive"][..] } else { &[""] };
        let mut ours = Vec::new();
        for layout in layouts {
            for threads in [2, 1] {
                let call = format!("run -b {battery} {layout} --threads {threads}");
                let usage = bench.time(runs, &format!("rngauge {call} {source} -o out"));
                println!("{call}: {:.2} s, {:.0} MiB", usage.seconds, usage.peak_mib);
                ours.push(usage.seconds);
            }
        }
        bench.print_test_times("out");
        bench.print_serial_share("out");
        if let Some(driver) = &driver {
            let theirs = bench.time(runs.min(3), &format!("{driver:?} {battery} {file}")).seconds;
            let ratios = Vec::from_iter(ours.iter().map(|seconds| theirs / seconds));
            println!("TestU01 on 1 thread: {theirs:.2} s, which is {ratios:.1?} times those");
        }
    }
}
