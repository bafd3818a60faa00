//! What holds for all generators, and helpers for the tests of each.

use super::modulus::Modulus;
use super::{REGISTRY, build};
use crate::source::{Bits, Stream};
use crate::testing::seeded;
use proptest::prelude::*;
use proptest::sample::select;

/// The first `count` outputs, read in pieces of growing length.
pub fn outputs(spec: &str, seed: u128, count: usize) -> Vec<u64> {
    let mut generator = build(spec, seed).unwrap();
    let mut outputs = vec![0; count];
    let (mut start, mut length) = (0, 0);
    while start < count {
        start += generator.read(&mut outputs[start..count.min(start + length)]).unwrap();
        length += length / 2 + 1;
    }
    outputs
}

/// Moduli up to 2^`most_bits`: 2^k, 2^k − 1, 2^(k−1) + 1 and any other.
pub fn any_modulus(most_bits: u32) -> impl Strategy<Value = Modulus> {
    let width = prop_oneof![1..=most_bits, select(vec![32, 33, 64, most_bits.min(65), most_bits])];
    let top = prop_oneof![select(vec![0, 1]), any::<u128>()];
    (width, top, any::<bool>()).prop_map(|(width, gap, just_above)| {
        let full = u128::MAX >> (128 - width);
        Modulus { max: if just_above && gap > 1 { full / 2 + 1 } else { (full & !gap).max(1) } }
    })
}

#[test]
fn outputs_match_the_reference_table() {
    let table = include_bytes!("../../../tests/data/generators.csv");
    let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(&table[..]);
    let rows: Vec<(String, Option<u128>, usize, String)> =
        reader.deserialize().map(Result::unwrap).collect();
    assert!(!rows.is_empty());
    for (spec, seed, skip, expected) in rows {
        let expected: Vec<u64> = expected.split(' ').map(|value| value.parse().unwrap()).collect();
        assert_eq!(
            outputs(&spec, seed.unwrap_or(0), skip + expected.len())[skip..],
            expected,
            "{spec}"
        );
    }
}

#[test]
fn packed_reads_equal_plain_ones() {
    for spec in ["xorg", "pi", "mt19937", "chacha20", "lcg(m=13,a=1,c=5)"] {
        let mut generator = build(spec, 3).unwrap();
        let (mut packed, mut plain) = (Bits::default(), Bits::default());
        for count in [0, 128, 1, 63, 70, 9738] {
            assert_eq!(generator.read_packed(count, &mut packed).unwrap(), count);
        }
        plain.push_all(&outputs(spec, 3, 10_000), Stream::range(&generator).width());
        assert_eq!(packed, plain, "{spec}");
    }
}

#[test]
fn no_seed_gives_a_dead_state() {
    for spec in
        ["glcg(2,[1,1])", "glcg(4,[3,7,68],1)", "lfg(2,[1,2])", "lfg(4,[1,2],xor)", "rc4(2)"]
    {
        for seed in 0..200 {
            let late = &outputs(spec, seed, 100)[50..];
            assert!(late.iter().any(|&output| output != late[0]), "{spec}, seed {seed}");
        }
    }
}

#[test]
fn refusals_give_the_reason() {
    let zeros = |name, count| format!("{name}(state={:?})", vec![0; count]);
    for (spec, reason) in [
        ("lcg(m=1,a=1)", "from 2 to 2^128"),
        ("lcg(m=2^128+1,a=3)", "from 2 to 2^128"),
        ("lcg(m=2^32,a=69069)", "X0 = 0 is a fixed point"),
        ("lcg(m=2^128,a=6)", "falls to a fixed point"),
        ("lcg(m=2^128,a=5,c=1,shift=63)", "from 64 to 127"),
        ("lcg(m=8,a=5,c=1,shift=3)", "from 0 to 2"),
        ("lcg(m=8,a=5,c=1,state=8)", "from 0 to 7"),
        ("glcg(m=8,a=[])", "give 1 to 256"),
        ("glcg(m=8,a=[2,4])", "from every state"),
        ("glcg(m=7,a=[3,5],state=[2,2])", "fixed point"),
        ("glcg(m=7,a=[3,5],state=[2])", "give 2"),
        ("lfg(m=8,lags=[2,2])", "two different lags"),
        ("lfg(m=8,lags=[0,2])", "two different lags"),
        ("lfg(m=8,lags=[1,2^40])", "two different lags"),
        ("lfg(m=9,lags=[1,2],op=xor)", "power of two"),
        ("lfg(m=8,lags=[1,2],state=[0,0])", "all zeros"),
        ("rc4(key=[])", "give 1 to 256"),
        ("rc4(m=2^40)", "from 2 to 2^20"),
        ("rc4(m=2,state=[1,1])", "repeats"),
        ("mt19937", "below 2^32"),
        (&zeros("mt19937", 624), "all zeros"),
        (&zeros("xorg", 127), "all zeros"),
    ] {
        let message = build(spec, 1 << 32).err().expect(spec).to_string();
        assert!(message.contains(reason), "{message}");
    }
}

/// A generator with its own parameters, their values often at a limit or of the wrong kind.
fn spec_like() -> impl Strategy<Value = String> {
    let number = || {
        let edges = "0 1 2 3 -1 64 127 2^31-1 2^32 2^64-1 2^64 2^64+1 2^128-1 2^128 2^999";
        select(Vec::from_iter(edges.split(' '))).prop_map(String::from)
    };
    let list =
        prop::collection::vec(number(), 0..4).prop_map(|items| format!("[{}]", items.join(",")));
    let value = prop_oneof![8 => number(), 3 => list, 1 => "true|sub|xor|\\[1,2\\]|[ -~é]{0,5}"];
    let values = prop::collection::vec((value, prop::bool::weighted(0.25)), 6);
    (select(REGISTRY.iter().map(|kind| (kind.name, kind.params)).collect::<Vec<_>>()), values)
        .prop_map(|((name, params), values)| {
            let given =
                params.iter().zip(values).filter(|(param, (_, keep))| param.required || *keep);
            let given: Vec<_> =
                given.map(|(param, (value, _))| format!("{}={value}", param.name)).collect();
            format!("{name}({})", given.join(","))
        })
}

proptest! {
    #![proptest_config(seeded(10_000))]

    #[test]
    fn any_spec_is_refused_or_stays_in_range(spec in spec_like(), seed in prop_oneof![0..3u128, any::<u128>()]) {
        if let Ok(mut generator) = build(&spec, seed) {
            let mut outputs = [0; 70];
            generator.fill(&mut outputs);
            prop_assert!(outputs.iter().all(|&output| output <= Stream::range(&generator).max()));
        }
    }
}
