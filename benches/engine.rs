//! The engine's speed, scaling and memory: `cargo bench --bench engine`.

mod support;

use rngauge::{Battery, Source};
use std::hint::black_box;
use std::time::Instant;
use support::Bench;

fn main() {
    let bench = Bench::new();
    let config = concat!(env!("CARGO_MANIFEST_DIR"), "/configs/coursework.toml");
    let coursework = bench.time(5, &format!("rngauge run '{config}' --threads 2 -o out"));
    println!("coursework config, 2 threads: {:.2} s", coursework.seconds);

    bench.write(
        "bound.toml",
        "[[test]]\nkind='dft'\nbits='2^15'\nr=8000\n[[test]]\nkind='ks'\nn=4096\nr=2000",
    );
    let [one, two] = [1, 2].map(|threads| {
        bench
            .time(5, &format!("rngauge run -b bound.toml -g mt19937 --threads {threads} -o out"))
            .seconds
    });
    println!("test-bound battery: {one:.2} s on 1 thread, {two:.2} s on 2: {:.2}x", one / two);

    for blocks in [100, 1000] {
        let test = |kind| format!("[[test]]\nkind='{kind}'\nn=1e5\nr={blocks}\n");
        bench.write("long.toml", &["monobit", "chi2", "ks"].map(test).concat());
        let usage = bench.time(3, "rngauge run -b long.toml -g mt19937 --threads 2 -o out");
        println!("peak memory at R = {blocks}: {:.1} MiB", usage.peak_mib);
    }
    for job in ["-b standard", "--until 16GiB"] {
        bench.time(1, &format!("rngauge run {job} -g sfc64 --threads 1 -o out"));
        print!("{job}: ");
        bench.print_serial_share("out");
    }
    monobit_in_memory();
}

/// Through the whole engine on one thread, against a plain loop over the same bytes.
fn monobit_in_memory() {
    let data: Vec<u8> = (0..1u64 << 25)
        .flat_map(|index| index.wrapping_mul(0x9e37_79b9_7f4a_7c15).to_le_bytes())
        .collect();
    let battery = Battery::from_toml("[[test]]\nkind='monobit'\nn='1MiB'\nr=256").unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let best_rate = |work: &(dyn Fn() + Sync)| {
        let once = |_| {
            let started = Instant::now();
            pool.install(work);
            data.len() as f64 / started.elapsed().as_secs_f64() / 1e9
        };
        (0..7).map(once).fold(0.0, f64::max)
    };
    let engine = best_rate(&|| {
        drop(battery.run(Source::from_reader(&data[..]).with_format("u64le")).unwrap())
    });
    let plain = best_rate(&|| {
        let words = black_box(&data).as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes));
        black_box(words.map(|word| u64::from(word.count_ones())).sum::<u64>());
    });
    println!(
        "monobit in memory, 1 thread: {engine:.1} GB/s, {:.2}x a plain count_ones loop",
        engine / plain
    );
}
