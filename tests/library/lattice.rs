//! `lattice` on generators that arrive as bare outputs, written here from their definitions.

use rngauge::{Battery, Range, Row, Source, Verdict};

fn lattice(source: Source) -> Row {
    let report = Battery::from_toml("[[test]]\nkind = 'lattice'").unwrap().run(source).unwrap();
    report.rows()[0].clone()
}

#[track_caller]
fn assert_caught(name: &str, source: Source) {
    let row = lattice(source);
    assert!(row.log10_p().unwrap() < -80.0 && row.note().contains("relation"), "{name}: {row:?}");
}

#[test]
fn catches_truncated_and_prime_lcgs() {
    for spec in [
        "lcg(m=2^96,a=0xdc879768d2d2e1b5a1f3c7ad,c=1,shift=64)",
        "lcg(m=2^128,a=0x2360ed051fc65da44385df649fccf645,c=1,shift=96)",
        "lcg(m=2^64,a=6364136223846793005,c=1,shift=48)",
        "lcg(m=2^32,a=69069,c=1,shift=24)",
        "lcg(m=2^61-1,a=437799614237992725)",
        "lcg(m=10^18+3,a=437799614237992725,c=5)",
        "lcg(m=2^128-159,a=0x2360ed051fc65da44385df649fccf645)",
    ] {
        assert_caught(spec, Source::from_spec(spec, 7));
    }
}

#[test]
fn catches_the_presets() {
    for spec in [
        "randu",
        "minstd",
        "ansi-c",
        "drand48",
        "java",
        "lcg64",
        "lcg128",
        "wichmann-hill",
        "mwc128",
        "mwc256",
    ] {
        assert_caught(spec, Source::from_spec(spec, 7));
    }
    for seed in 1..=5 {
        assert_caught("mrg32k3a", Source::from_spec("mrg32k3a", seed));
    }
}

#[test]
fn catches_ranecu() {
    let (m1, m2) = (2_147_483_563, 2_147_483_399);
    let (mut x, mut y) = (12_345u64, 67_890u64);
    let ranecu = Source::from_fn(|| {
        (x, y) = (x * 40_014 % m1, y * 40_692 % m2);
        (x + (m1 - 1) - y) % (m1 - 1)
    });
    assert_caught("ranecu", ranecu.with_range(Range::new((m1 - 1).into()).unwrap()));
}

#[test]
fn catches_a_64_bit_mwc_that_comes_as_bytes() {
    let mut state = 0x1234_5678_9abc_def1_u128;
    let bytes = std::iter::repeat_with(|| {
        state = (state as u64 as u128) * 0xffeb_b71d_94fc_daf9 + (state >> 64);
        (state as u64).to_le_bytes()
    });
    assert_caught("mwc", Source::from_values(bytes.flatten()));
}

#[test]
fn finds_nothing_in_generators_without_a_lattice() {
    for spec in ["pcg32", "pcg64", "sfc64", "xoshiro256++", "splitmix64", "mt19937", "chacha20"] {
        let row = lattice(Source::from_spec(spec, 7));
        assert!(row.verdict() < Verdict::Fail && row.note().is_empty(), "{spec}: {row:?}");
    }
}
