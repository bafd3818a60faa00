//! The batteries `seeding` and `mixer` on a program's own functions.

use rand_chacha::ChaCha20Rng;
use rand_core::{Rng, SeedableRng};
use rngauge::{
    Battery, Event, Format, Generation, Limit, Report, ReportFiles, Run, Shard, Source,
    SourceOptions, Verdict,
};
use std::ops::ControlFlow;

fn cipher(seed: u64) -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(seed)
}

/// A good mixer: that of SipHash-1-3.
fn hashed(word: u64) -> u64 {
    std::hash::BuildHasher::hash_one(
        &std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::new(),
        word,
    )
}

fn seeding(source: Source) -> Report {
    Battery::load("seeding").unwrap().run(source).unwrap()
}

/// A good generator after `change` has been applied to its seed and to the place of each output.
fn changed(change: impl Fn(u64, u64) -> (u64, u64) + Copy + 'static) -> Report {
    seeding(Source::from_seeded(move |seed| {
        let mut places = (0..).map(move |place| change(seed, place));
        move || places.next().map(|(seed, place)| hashed(hashed(seed).wrapping_add(place))).unwrap()
    }))
}

#[track_caller]
fn assert_tells(report: &Report, cause: &str, words: &str) {
    let flaw = report.diagnosis().iter().find(|flaw| flaw.cause() == cause);
    assert!(flaw.is_some_and(|flaw| flaw.text().contains(words)), "{report}");
    assert!(flaw.unwrap().rows().iter().all(|&row| report.rows()[row].verdict() == Verdict::Fail));
}

#[test]
fn a_cipher_passes_and_so_does_a_generator_that_ignores_the_top_of_its_seed() {
    seeding(Source::from_seedable::<ChaCha20Rng>()).assert_pass();
    let narrow = changed(|seed, place| (seed & 0xffff_ffff, place));
    narrow.assert_pass();
    assert!(narrow.to_string().contains("Only the low 32 bits of the seed matter."), "{narrow}");
}

#[test]
fn a_permutation_of_seeds_of_16_bits_passes() {
    seeding(Source::from_seeded(|seed| {
        let mut keys = (0..).map(hashed);
        move || {
            let key = keys.next().unwrap();
            let round = |[left, right]: [u8; 2], round: u64| {
                [right, left ^ hashed(key ^ round << 8 ^ u64::from(right)) as u8]
            };
            u16::from_le_bytes((0..8).fold((seed as u16).to_le_bytes(), round))
        }
    }))
    .assert_pass();
}

#[test]
fn each_fault_of_seeding_is_told_with_its_figures() {
    assert_tells(
        &changed(|seed, place| (seed | 1, place)),
        "same-stream",
        "seeds 2k and 2k+1 give the same stream",
    );
    let slow = changed(|seed, place| (if place < 9 { seed >> 4 } else { seed }, place));
    assert_tells(
        &slow,
        "related-seeds",
        "stay related for 9 outputs; discard 12, or hash the seed",
    );
    let shifted = changed(|seed, place| if seed == 7 { (5, place + 3) } else { (seed, place) });
    assert_tells(
        &shifted,
        "same-stream",
        "seed 7 starts with the 8 outputs that seed 5 gives after its first 3",
    );
    let stuck = changed(|seed, place| (seed, if seed == u64::MAX { 0 } else { place }));
    assert_tells(&stuck, "bad-seed", "the stream of seed 0xffffffffffffffff");
    let late = changed(|seed, place| (if place >= 100 { seed >> 4 } else { seed }, place));
    assert_tells(&late, "related-streams", "interleaved streams");
    assert_eq!(late.diagnosis().len(), 1);
}

#[test]
fn a_split_that_adds_up_fails_and_one_that_draws_a_new_key_passes() {
    let rekeyed = Source::from_splittable(cipher, ChaCha20Rng::from_rng, Rng::next_u64);
    seeding(rekeyed).assert_pass();
    // As Julia's tasks once did: a child adds weights to its parent's xoshiro256++ state. They
    // depend on a fifth word, which both step alike.
    let split = |(state, forks): &mut ([u64; 4], u64)| {
        let weighted = std::array::from_fn(|it| state[it].wrapping_add(hashed(*forks ^ it as u64)));
        *forks = forks.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(1);
        (weighted, *forks)
    };
    let next = |(state, _): &mut ([u64; 4], u64)| {
        let bytes = bytemuck::cast(state.map(u64::to_le_bytes));
        let output = rand_xoshiro::Xoshiro256PlusPlus::from_seed(bytes).next_u64();
        *state = state.map(hashed);
        output
    };
    let make = |seed| (std::array::from_fn(|it| hashed(hashed(seed) ^ it as u64)), hashed(!seed));
    let added = seeding(Source::from_splittable(make, split, next));
    assert_tells(&added, "related-streams", "children that are split in four");
}

#[test]
fn a_split_that_xors_a_hash_into_the_key_fails() {
    // As JAX's `unsafe_rbg` folds a number in.
    let step = |(key, count): &mut (u64, u64)| {
        *count += 1;
        *key ^ hashed(*count)
    };
    let make = |seed| (hashed(seed), 0);
    let source =
        Source::from_splittable(make, move |it| (step(it), 0), move |it| hashed(!step(it)));
    assert_tells(&seeding(source), "related-streams", "children");
}

#[test]
fn a_seeded_closure_gives_one_stream_or_several_or_first_outputs() {
    let outputs = |options: SourceOptions| {
        let source = Source::from_seeded(|seed| {
            let mut output = 100 * seed as u32;
            move || {
                output += 1;
                output
            }
        });
        let mut text = Vec::new();
        Generation::new(source.with_options(options.seed(5)), Format::Dec)
            .count(4)
            .write_to(&mut text)
            .unwrap();
        String::from_utf8(text).unwrap().replace('\n', " ")
    };
    assert_eq!(outputs(SourceOptions::new()), "501 502 503 504 ");
    assert_eq!(outputs(SourceOptions::new().streams(2)), "501 601 502 602 ");
    assert_eq!(outputs(SourceOptions::new().first_outputs(true)), "501 601 701 801 ");
}

fn mixer(source: Source<'static>, bytes: u64) -> Run<'static> {
    Run::new().battery(Battery::load("mixer").unwrap()).source(source).until(Limit::Bytes(bytes))
}

/// A good permutation of 32 bits, with 0 as a fixed point.
fn feistel(word: u32) -> u32 {
    let round = |(left, right): (u32, u32), key: u64| {
        (right, left ^ (hashed(u64::from(right) | key << 16) & 0xffff) as u32)
    };
    let [own, of_zero] = [word, 0]
        .map(|it| (0..6).fold((it >> 16, it & 0xffff), round))
        .map(|(left, right)| left << 16 | right);
    own ^ of_zero
}

#[test]
fn neither_a_permutation_nor_a_fixed_zero_is_a_flaw() {
    let run = mixer(Source::from_mixer(feistel), 128 << 10).execute().unwrap();
    run.assert_pass();
    assert!(run.to_string().contains("mix(0) = 0. That is no flaw"), "{run}");
}

#[test]
fn a_faint_flaw_of_one_pattern_is_followed_up_ahead_of_the_others() {
    // On a counter in the top bits, one output in 50 has a bit forced to 1.
    let faint =
        |word: u64| hashed(word) | u64::from(word << 24 == 0 && hashed(!word).is_multiple_of(50));
    let run = mixer(Source::from_mixer(faint), 1 << 30).execute().unwrap();
    let report = &run.reports()[0];
    assert_tells(report, "weak-mixing", "bit 0");
    // Doubling all alike would have read 278 times as much as the pattern that fails.
    let needed = report.worst_row().unwrap().n();
    assert!(needed >= 1 << 17 && report.outputs_read() < 278 * needed / 2, "{report}");
}

#[test]
fn an_interrupted_run_and_shards_give_the_rows_of_a_whole_run() {
    let folder = tempfile::tempdir().unwrap();
    let source = || Source::from_mixer(|word: u32| hashed(word.into()) as u32);
    let saved =
        || mixer(source(), 256 << 10).save_to(ReportFiles::in_folder(folder.path().join("out")));
    let stop = |event: Event| {
        if matches!(event, Event::Stretch { .. }) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let cut = saved().observer(stop).execute().unwrap();
    let (resumed, whole) =
        (saved().resume(true).execute().unwrap(), mixer(source(), 256 << 10).execute().unwrap());
    assert!(cut.reports()[0].outputs_read() < whole.reports()[0].outputs_read());
    assert_eq!(resumed.reports()[0].rows(), whole.reports()[0].rows());

    let fixed = || {
        mixer(source(), 1)
            .until(None)
            .source_options(SourceOptions::new().set("length", "128KiB").unwrap())
    };
    let shard = |name: &str| {
        fixed()
            .execute_shard(name.parse::<Shard>().unwrap(), Some(&folder.path().join(&name[..1])))
            .unwrap()
    };
    let merged = Run::from_shards(["1/2", "2/2"].map(shard)).execute().unwrap();
    assert_eq!(merged.reports()[0].rows(), fixed().execute().unwrap().reports()[0].rows());
}
