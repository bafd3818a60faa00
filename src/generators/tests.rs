//! What holds for all generators, and helpers for the tests of each.

use super::modulus::Modulus;
use super::{REGISTRY, build};
use crate::stream::{Bits, Recurrence, Stream};
use crate::testing::seeded;
use proptest::prelude::*;
use proptest::sample::select;
use std::iter::successors;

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

/// The rows of a table: a SPEC, a seed, a count and some outputs.
fn rows(table: &str) -> Vec<(String, u128, usize, Vec<u64>)> {
    let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(table.as_bytes());
    let parse = |(spec, seed, count, outputs): (String, Option<u128>, usize, String)| {
        let outputs = outputs.split(' ').map(|value| value.parse().unwrap());
        (spec, seed.unwrap_or(0), count, outputs.collect())
    };
    let rows: Vec<_> = reader.deserialize().map(Result::unwrap).map(parse).collect();
    assert!(!rows.is_empty());
    rows
}

#[test]
fn outputs_match_the_reference_tables() {
    let reference = rows(include_str!("../../tests/data/generators.csv"));
    let peers = rows(include_str!("../../tests/data/generator-peers.csv"));
    for (spec, seed, skip, expected) in reference.into_iter().chain(peers) {
        assert_eq!(outputs(&spec, seed, skip + expected.len())[skip..], expected, "{spec}");
    }
}

#[test]
fn jumps_match_the_reference_table() {
    for (spec, seed, jumps, expected) in rows(include_str!("../../tests/data/generator-jumps.csv"))
    {
        let mut generator =
            (0..jumps).fold(build(&spec, seed).unwrap(), |at, _| at.jumped().unwrap());
        let mut found = vec![0; expected.len()];
        generator.fill(&mut found);
        assert_eq!(found, expected, "{spec}");
    }
}

#[test]
fn outputs_follow_the_recurrence() {
    for spec in ["randu", "minstd", "drand48", "wichmann-hill", "glcg(2^13-1,[3,-7,68],5)"] {
        let recurrence = Stream::recurrence(&build(spec, 1).unwrap()).unwrap();
        for window in outputs(spec, 1, 50).windows(recurrence.multipliers.len() + 1) {
            let terms = recurrence.multipliers.iter().zip(window.iter().rev().skip(1));
            let sum = terms.fold(recurrence.increment.clone(), |sum, (a, &x)| sum + a * x);
            assert_eq!(sum % &recurrence.modulus, window[window.len() - 1].into(), "{spec}");
        }
    }
}

#[test]
fn carry_generators_are_the_leading_digits_of_their_lcg() {
    for spec in ["mwc(6,10)", "mwc(5,10,2)", "mwc(7,10,2,complement=true)", "swb(10,[1,3])"] {
        let Recurrence { modulus, multipliers, .. } =
            Stream::recurrence(&build(spec, 1).unwrap()).unwrap();
        let [m, a] = [&modulus, &multipliers[0]].map(|value| u64::try_from(value).unwrap());
        let digits = &outputs(spec, 1, 40)[10..];
        let from = |x| successors(Some(x), |x| Some(a * x % m)).map(|x| 10 * x / m).take(30);
        assert!((0..m).any(|x| from(x).eq(digits.iter().copied())), "{spec}");
    }
}

#[test]
fn mrg32k3a_has_the_published_equivalent() {
    // L'Ecuyer, Operations Research 47 (1999).
    let recurrence = Stream::recurrence(&build("mrg32k3a", 1).unwrap()).unwrap();
    let published =
        [18_169_668_471_252_892_557_u64, 3_186_860_506_199_273_833, 8_738_613_264_398_222_622];
    assert_eq!(recurrence.multipliers, published.map(Into::into));
    assert_eq!(recurrence.modulus, 18_446_645_023_178_547_541_u64.into());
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
    for spec in [
        "glcg(2,[1,1])",
        "glcg(4,[3,7,68],1)",
        "lfg(2,[1,2])",
        "lfg(4,[1,2],xor)",
        "rc4(2)",
        "mwc(3,3)",
    ] {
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
        ("lfsr(16,[14,13])", "with 16"),
        ("lfsr(16,[16,14])", "all zeros"),
        ("mwc(6,10,state=[9],carry=5)", "fixed point"),
        ("mwc(6,10,carry=6)", "from 0 to 5"),
        ("swb(10,[1,2],[0,0],0)", "become constant"),
        ("xorshift128([1,2,32])", "from 1 to 31"),
        ("xoshiro256++(state=[0,0,0,0])", "all zeros"),
        ("mrg32k3a(state=[1,1,1,0,0,0])", "all zeros"),
        ("mt19937(set_bits=[0])", "all zeros"),
        ("mt19937(set_bits=[19968])", "below 19968"),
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
