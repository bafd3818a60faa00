//! The rate of `--until` against PractRand's: `PRACTRAND=path/to/RNG_test cargo bench --bench until`.
//!
//! Each program makes its own outputs of sfc64, so that no pipe slows either.

mod support;

use support::{Bench, peer};

const GIB: u32 = 16;

fn main() {
    let bench = Bench::new();
    let rate = |command: &str| f64::from(GIB << 10) / bench.time(1, command).seconds;
    let ours = rate(&format!("rngauge run -g sfc64 --until {GIB}GiB --threads 2 -o out"));
    println!("rngauge: {ours:.0} MiB/s on 2 threads");

    let Some(program) = peer("PRACTRAND") else { return };
    let theirs = rate(&format!("{program:?} sfc64 -multithreaded -tlmin {GIB}GB -tlmax {GIB}GB"));
    println!("PractRand: {theirs:.0} MiB/s with -multithreaded, so {:.1}x", ours / theirs);
}
