//! `rngauge entropy` beside NIST's programs: `SP800_90B=path/to/cpp cargo bench --bench entropy`.
//!
//! The folder holds `ea_non_iid` and `ea_iid`. The number of shuffles depends much on the data, so
//! `--iid` is timed on several files.

mod support;

use support::{Bench, Usage, peer};

const IID_FILES: u64 = 3;

fn main() {
    let (bench, folder) = (Bench::new(), peer("SP800_90B"));
    let generate = |spec: &str, seed: u64, bytes: u64| {
        bench.time(
            1,
            &format!("rngauge generate '{spec}' --seed {seed} --format u8 --count {bytes}B > data"),
        );
    };
    let ours = |flags: &str| {
        bench.time(
            1,
            &format!("rngauge entropy -i data --format u8 --bits 8 --threads 2 -o out {flags}"),
        )
    };
    let theirs = |program: &str| {
        folder.as_ref().map(|folder| {
            bench.time(1, &format!("OMP_NUM_THREADS=2 {:?} data 8", folder.join(program)))
        })
    };
    let show = |what: &str, usage: Usage| {
        println!("{what}: {:.2} s, {:.0} MiB", usage.seconds, usage.peak_mib)
    };
    let compare = |what: &str, ours: Usage, theirs: Option<Usage>| {
        show(what, ours);
        if let Some(theirs) = theirs {
            show(&format!("  NIST, which is {:.1}x", theirs.seconds / ours.seconds), theirs);
        }
    };
    generate("chacha20", 1, 1_000_000);
    compare("a million random bytes", ours(""), theirs("ea_non_iid"));
    for seed in 1..=IID_FILES {
        generate("chacha20", seed, 1_000_000);
        compare(&format!("--iid, seed {seed}"), ours("--iid"), theirs("ea_iid"));
    }
    for bytes in [1_000_000, 10_000_000] {
        for (what, spec) in [("random", "chacha20"), ("periodic", "lcg(m=2^8,a=5,c=7)")] {
            generate(spec, 1, bytes);
            show(&format!("{bytes} {what} bytes"), ours(""));
        }
        bench.write("data", &"U".repeat(bytes as usize));
        show(&format!("{bytes} equal bytes"), ours(""));
    }
}
