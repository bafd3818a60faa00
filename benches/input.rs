//! How fast files are read, and in how much memory: `cargo bench --bench input`.

mod support;

use support::Bench;

fn main() {
    let bench = Bench::new();
    for (format, outputs, flags) in
        [("u32le", 1 << 28, "--format u32le"), ("bits", 1 << 24, ""), ("dec", 1 << 25, "")]
    {
        bench.time(
            1,
            &format!("rngauge generate mt19937 --count {outputs} --format {format} > data"),
        );
        bench.write("b.toml", &format!("[[test]]\nkind='monobit'\nbits='{outputs}*32'"));
        let ours =
            bench.time(3, &format!("rngauge run -b b.toml -i data {flags} --threads 1 -o out"));
        let cat = bench.time(3, "cat data");
        println!(
            "{format:>5} from a cached file: {:.0} MB/s in {:.0} MiB, {:.2}x the speed of cat",
            bench.size("data") / ours.seconds / 1e6,
            ours.peak_mib,
            cat.seconds / ours.seconds
        );
    }
    for (name, size, bits, supply) in [
        ("a raw pipe", "100 MB", "8e8", "--format u64le"),
        ("a raw pipe", "10 GB", "8e10", "--format u64le"),
        ("text with no line break", "10 MB", "3e7", "| tr '\\n' ' '"),
        ("text with no line break", "1 GB", "3e9", "| tr '\\n' ' '"),
    ] {
        bench.write("b.toml", &format!("[[test]]\nkind='monobit'\nbits={bits}"));
        let usage = bench.time(
            1,
            &format!("rngauge generate mt19937 {supply} | rngauge run -b b.toml -i - -o out"),
        );
        println!("{size} of {name}: {:.1} MiB at the peak", usage.peak_mib);
    }
}
