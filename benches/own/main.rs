//! A user's generator beside the same one built in: `cargo bench --bench own`.

#[path = "../support/mod.rs"]
mod support;

use rand_core::SeedableRng;
use rngauge::{Battery, Run, Source};
use std::time::Instant;
use support::{Bench, OWN_GENERATORS};

const JOBS: [(&str, usize); 2] = [("-b smallcrush", 7), ("-b standard", 3)];

fn main() {
    let bench = Bench::new();
    for generator in ["mt19937", "sfc64"] {
        for (job, runs) in JOBS {
            let sources =
                [format!("-g {generator}"), format!("--plugin {OWN_GENERATORS}/{generator}.c")];
            let [built_in, own] = sources.map(|source| {
                bench.time(runs, &format!("rngauge run {job} {source} --threads 2 -o out")).seconds
            });
            println!(
                "{generator} {job}: {built_in:.2} s built in, and as a C file {:.2} times that",
                own / built_in
            );
        }
    }

    let of_rand = || Source::from_rng(rand_pcg::Pcg64::seed_from_u64(1));
    let [built_in, own] = [Source::from_spec("pcg64", 1), of_rand()].map(|source| {
        let (run, started) =
            (Run::new().battery(Battery::load("standard").unwrap()), Instant::now());
        run.source(source).threads(2).execute().unwrap();
        started.elapsed().as_secs_f64()
    });
    println!(
        "pcg64 -b standard: {built_in:.2} s built in, and from_rng {:.2} times that",
        own / built_in
    );

    bench.time(1, "rngauge generate sfc64 --format u64le --count 1GiB > data");
    for format in ["u64le", "u32le", "u16le", "u8"] {
        let call = format!(
            "cat data | rngauge run --until 1GiB -i - --format {format} --threads 2 -o out"
        );
        println!("--until 1GiB from a pipe of {format}: {:.2} s", bench.time(3, &call).seconds);
    }
}
