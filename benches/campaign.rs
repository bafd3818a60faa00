//! What sharding and merging cost: `cargo bench --bench campaign`.

mod support;

use support::Bench;

fn main() {
    let bench = Bench::new();
    let call = "rngauge run -b quick -g xoshiro256++ --seeds 1..64 --threads 2";
    let whole = bench.time(1, &format!("{call} -o whole")).cpu_seconds;
    let shards = (1..=8).map(|shard| {
        bench.time(1, &format!("{call} --shard {shard}/8 -o shard-{shard}")).cpu_seconds
    });
    let sharded =
        shards.sum::<f64>() + bench.time(1, "rngauge merge shard-* -o merged").cpu_seconds;
    assert_eq!(bench.read("whole/summary.csv"), bench.read("merged/summary.csv"));
    println!(
        "64 seeds of quick: {whole:.1} s of CPU in one run, {sharded:.1} s in 8 shards and a merge: {:.2}x",
        sharded / whole
    );

    // The cost of merging depends on the number of scores, not on how much data gave them.
    bench.write("b.toml", &"[[test]]\nkind = 'chi2'\nn = 200\nr = 10\n".repeat(40));
    for seeds in [100, 1000] {
        for shard in 1..=8 {
            bench.time(1, &format!("rngauge run -b b.toml -g sfc64 --seeds 1..{seeds} --shard {shard}/8 -o of-{seeds}-{shard}"));
        }
        let usage = bench.time(3, &format!("rngauge merge of-{seeds}-* -o merged"));
        println!(
            "merging {seeds} seeds of 80 rows: {:.2} s in {:.0} MiB",
            usage.seconds, usage.peak_mib
        );
    }
}
