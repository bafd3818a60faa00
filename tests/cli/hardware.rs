//! The batteries `fips140-2` and `ent`, against Debian's `rngtest` 5 and `ent` 1.2.

use crate::support::{Sandbox, number, splitmix};

/// Bytes whose bits repeat so often that many pieces are on the edge of failing, with a few stuck stretches.
fn sandbox() -> Sandbox {
    let mut last = 0;
    let bits = Vec::from_iter(splitmix(8 * 2_000_003).map(|word| {
        last = if word % 100 < 3 { last } else { u8::from((word >> 32) % 1000 < 505) };
        last
    }));
    let mut bytes =
        Vec::from_iter(bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)));
    (0..40).for_each(|index| bytes[index * 40_001..][..3 + index % 7].fill(0));
    let sandbox = Sandbox::new();
    sandbox.write("data", bytes);
    sandbox
}

fn values(sandbox: &Sandbox, battery: &str) -> Vec<f64> {
    sandbox.run(&format!("run -b {battery} -i data --format u8 -o out")).exits(1);
    sandbox.csv("out/summary.csv").iter().map(|row| number(row, "value")).collect()
}

#[test]
fn the_failure_counts_are_rngtests() {
    assert_eq!(values(&sandbox(), "fips140-2"), [375, 6, 65, 348, 37, 3].map(f64::from));
}

#[test]
fn the_five_figures_are_ents() {
    for (ours, theirs) in values(&sandbox(), "ent").into_iter().zip([
        7.994653,
        14951.357792,
        128.762847,
        3.079371,
        0.000402,
    ]) {
        assert!((ours - theirs).abs() < 1e-6, "{ours} for {theirs}");
    }
}

#[test]
fn a_good_source_passes_although_some_of_its_pieces_fail() {
    let sandbox = Sandbox::new();
    sandbox.run("run -b fips140-2 -g chacha20 --length 32MiB -o out").exits(0);
    assert!(number(&sandbox.csv("out/summary.csv")[0], "value") > 0.0);
}
