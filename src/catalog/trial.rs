//! Runs one test on one block, for the unit tests of the catalog.

use super::{Mode, Score, Setup, Test, Unfit};
use crate::distribution::Model;
use crate::spec::Call;
use crate::stream::{Bits, Range};
use rand_core::{Rng, SeedableRng};

/// Builds `T` for blocks of `len` items, with arguments as in a SPEC: `bins=4`.
pub fn build<T: Test>(args: &str, mode: Mode, range: Range, len: usize) -> Result<T, Unfit> {
    let args = Call::parse(&format!("test({args})")).unwrap().bind(T::PARAMS)?;
    T::new(&Setup {
        model: &Model::of_outputs(range.into()).into(),
        args: &args,
        unit: "items",
        len: len as u64,
        range,
        mode,
        recurrence: None,
        items_per_word: 1,
        is_consecutive: false,
    })
}

/// The scores of a block fed as `chunks`. A discrete p-value is P(X ≥ x).
pub fn scores<T: Test>(test: &T, chunks: &[&T::Input]) -> Vec<Result<Score, String>> {
    let mut state = T::State::default();
    test.reset(&mut state);
    chunks.iter().for_each(|chunk| test.feed(&mut state, chunk));
    test.finish(&mut state).into_iter().map(|outcome| outcome.score(1.0)).collect()
}

/// The first score of a block fed in one piece.
pub fn score<T: Test>(test: &T, block: &T::Input) -> Score {
    scores(test, &[block]).remove(0).unwrap()
}

/// The first score of a test of bits.
pub fn score_bits<T: Test<Input = Bits>>(args: &str, mode: Mode, block: &Bits) -> Score {
    score(&build::<T>(args, mode, Range::BIT, block.len()).unwrap(), block)
}

/// Bits from the characters `0` and `1`.
pub fn bits(text: &str) -> Bits {
    text.chars().filter(|c| !c.is_whitespace()).map(|c| c == '1').collect()
}

/// Words of `width` bits from ChaCha20.
pub fn good_words(width: u32, count: usize) -> Vec<u64> {
    let mut rng = rand_chacha::ChaCha20Rng::seed_from_u64(0);
    (0..count).map(|_| rng.next_u64() >> (64 - width)).collect()
}

/// The first 100 bits of π, the worked example of NIST SP 800-22.
pub fn pi_100() -> Bits {
    bits(
        "11001001000011111101101010100010001000010110100011
         00001000110100110001001100011001100010100010111000",
    )
}

/// Asserts by enumerating all blocks of `len` bits that the `exact` p-value is exactly uniform:
/// the steps [P(X > x), P(X ≥ x)] must together cover (0, 1) evenly.
pub fn assert_exactly_uniform<T: Test<Input = Bits>>(args: &str, len: u32) {
    let test = build::<T>(args, Mode::Exact, Range::BIT, len as usize).unwrap();
    let steps: Vec<(f64, f64)> = (0..1u64 << len)
        .map(|value| {
            let mut block = Bits::default();
            block.push(value, len);
            let score = score(&test, &block);
            (1.0 - libm::exp(score.ln_at_most), libm::exp(score.ln_at_least))
        })
        .collect();
    for level in [1e-4, 0.003, 0.01, 0.1, 0.37, 0.5, 0.8, 0.999] {
        let share = |&(low, high): &(f64, f64)| ((level - low) / (high - low)).clamp(0.0, 1.0);
        let below = steps.iter().map(share).sum::<f64>() / steps.len() as f64;
        assert!((below - level).abs() < 1e-9, "{}: P(p ≤ {level}) = {below}", T::NAME);
    }
}
