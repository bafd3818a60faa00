//! Expected values come from realfft's `f64` transform.

use super::*;
use crate::math::spectrum::lanes::run_fastest;
use crate::math::spectrum::{PeakCounter, PeakScratch};
use crate::stream::Bits;
use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

/// Between them: every radix, odd numbers of rows and of bytes in a row, and part-filled words.
const SAMPLE_LENGTHS: [usize; 9] =
    [1024, 1080, 2744, 3000, 10_240, 30_720, 35_000, 65_536, 100_000];

fn spectrum(bits: &Bits) -> Vec<Complex64> {
    let plan = RealFftPlanner::new().plan_fft_forward(bits.len());
    let mut signs: Vec<f64> = bits.iter().map(|bit| if bit { 1.0 } else { -1.0 }).collect();
    let mut spectrum = plan.make_output_vec();
    plan.process(&mut signs, &mut spectrum).unwrap();
    spectrum
}

fn plain_count(spectrum: &[Complex64], len: usize) -> u64 {
    spectrum[..len / 2].iter().filter(|z| z.norm_sqr() < THRESHOLD * len as f64).count() as u64
}

fn random(len: usize, share_of_ones: f64, seed: u64) -> Bits {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..len).map(|_| f64::from(rng.next_u32()) < share_of_ones * f64::from(u32::MAX)).collect()
}

/// Random, biased, constant and periodic bits, a step, a square wave and a chirp.
fn blocks(len: usize) -> Vec<Bits> {
    let mut blocks = Vec::from([0.5, 0.51, 0.7, 0.999, 0.0].map(|share| random(len, share, 1)));
    for period in [7, 40, 1023, len / 4] {
        let pattern: Vec<bool> = random(period, 0.5, 2).iter().collect();
        blocks.push((0..len).map(|at| pattern[at % period]).collect());
    }
    blocks.push((0..len).map(|at| at % 2 == 1).collect());
    blocks.push((0..len).map(|at| at < len / 3).collect());
    blocks.push((0..len).map(|at| at * 377 % len < len / 2).collect());
    blocks.push((0..len as u64).map(|at| at * at / len as u64 % 2 == 1).collect());
    blocks
}

/// The counts of the fastest and of the portable path.
fn counts(sieve: &Sieve, bits: &Bits) -> [Option<u64>; 2] {
    let (words, scratch) = (bits.words(), &mut GridScratch::default());
    let fastest = run_fastest(sieve.sift(words, scratch));
    [fastest, sieve.sift(words, scratch).run::<PortableLanes>()]
        .map(|sifted| sieve.settle(words, sifted))
}

/// The worst error of an `f32` magnitude, as a share of the highest magnitude.
#[derive(Clone, Copy)]
struct WorstError<'a>(&'a TransformPlan, &'a Bits, &'a [Complex64]);

impl VectorJob for WorstError<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> f64 {
        let Self(grid, bits, spectrum) = self;
        let (scratch, mut worst) = (&mut GridScratch::default(), 0f64);
        grid.transform_columns::<V>(bits.words(), scratch);
        for band in 0..grid.bands() {
            for (place, value) in grid.transform_band::<V>(band, scratch).0.iter().enumerate() {
                let powers = SplitComplex::<V>::load(value).norm_sqr().store();
                for (lane, power) in powers.0.into_iter().enumerate() {
                    let frequency = grid.frequency(band, place, lane);
                    let exact = spectrum[frequency.min(bits.len() - frequency)].norm_sqr();
                    worst = worst.max((f64::from(power).sqrt() - exact.sqrt()).abs());
                }
            }
        }
        worst / spectrum.iter().map(Complex64::norm_sqr).fold(0.0, f64::max).sqrt()
    }
}

#[test]
fn both_paths_count_as_f64_does_and_stay_well_within_the_margin() {
    for len in SAMPLE_LENGTHS.into_iter().chain([1_000_000]) {
        let sieve = Sieve::new(len).unwrap();
        for (kind, bits) in blocks(len).iter().enumerate() {
            let spectrum = spectrum(bits);
            let job = WorstError(&sieve.grid, bits, &spectrum);
            for error in [run_fastest(job), job.run::<PortableLanes>()] {
                assert!(error < MARGIN / 4.0, "block {kind} of {len} bits: {error}");
            }
            let expected = Some(plain_count(&spectrum, len));
            assert_eq!(counts(&sieve, bits), [expected; 2], "block {kind} of {len} bits");
        }
    }
}

#[test]
fn direct_sums_are_well_within_the_margin_of_a_tie() {
    for len in [1080, 100_000] {
        let roots = Roots::new(len);
        for bits in blocks(len) {
            let spectrum = spectrum(&bits);
            for frequency in [0, 1, 377, len / 3, len / 2] {
                let error = roots.coefficient(bits.words(), frequency) - spectrum[frequency];
                assert!(error.norm_sqr().sqrt() < TIE / 16.0 * len as f64, "{frequency} of {len}");
            }
        }
    }
}

#[test]
fn close_calls_are_decided_by_the_direct_sum() {
    let len = 10_240;
    let (sieve, bits) = (Sieve::new(len).unwrap(), random(len, 0.5, 3));
    let spectrum = spectrum(&bits);
    // 50 pairs of coefficients pose as lying on the threshold.
    let power = (THRESHOLD * len as f64) as f32;
    let close_calls = (1..=50).map(|frequency| CloseCall { frequency, weight: 2, power }).collect();
    let is_low = |&at: &usize| spectrum[at.min(len - at)].norm_sqr() < THRESHOLD * len as f64;
    let surely_low = (51..len - 50).chain([0]).filter(is_low).count() as u64;
    assert!((1..50).contains(&(1..=50).filter(is_low).count()), "both outcomes must occur");
    let sifted = Sifted { surely_low, close_calls, highest_power: 4.0 * power };
    assert_eq!(sieve.settle(bits.words(), Some(sifted)), Some(plain_count(&spectrum, len)));
}

#[test]
fn too_many_close_calls_go_to_the_f64_transform() {
    // The peak at 0 widens the margin until about 250 magnitudes lie within it.
    let len = 2_000_000;
    let bits = random(len, 0.7, 4);
    assert_eq!(counts(&Sieve::new(len).unwrap(), &bits), [None, None]);
    let count = PeakCounter::new(len).count_low(&bits, &mut PeakScratch::default());
    assert_eq!(count, plain_count(&spectrum(&bits), len));
}

#[test]
fn one_scratch_serves_lengths_of_every_kind() {
    let scratch = &mut PeakScratch::default();
    for len in (1000..3000).step_by(4).rev() {
        let bits = random(len, 0.5, len as u64);
        let count = PeakCounter::new(len).count_low(&bits, scratch);
        assert_eq!(count, plain_count(&spectrum(&bits), len), "{len} bits");
    }
}
