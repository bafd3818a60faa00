use crate::catalog::clue::SpikesSeen;
use crate::catalog::split_counts::SplitCounts;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::{PValue, ternary};
use crate::platform::simd::wide_kernel;
use crate::spec::Param;
use crate::stream::Bits;
use realfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

explained! {
    /// Is any sum or difference of nearby words biased mod 3?
    ///
    /// Finds: generators built from additions and rotations, such as RANROT. Mod 3, a rotation can
    /// only change a word's sign, and an addition of words nearly adds their residues. The flaw
    /// seldom harms a simulation, but shows too little mixing.
    ///
    /// Statistic: the stream is cut into pieces of m bits, which are reduced mod 3. The test counts
    /// how often each pattern of k consecutive residues occurs. From these counts a Fourier
    /// transform gives the bias of every signed sum that includes the newest piece, such as
    /// x(n) − x(n − 2) + x(n − 5). The value is the largest squared bias, scaled so that each has
    /// the mean 1.
    ///
    /// Null: the largest of 3^(k−1) exponential variables. They come from sums of martingale
    /// differences, which have a mean of exactly 0 and are uncorrelated.
    ///
    /// Restrictions: at least 2^15 pieces.
    ///
    /// Source: Kelsey, Schneier and Wagner, Mod n Cryptanalysis (1999).
    pub struct ResiduePattern {
        m: u32,
        k: u32,
        pieces: u64,
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PatternCounts {
    /// By window, the newest residue being the lowest base-3 digit.
    by_window: SplitCounts,
    /// The last k − 1 residues.
    recent: Vec<u8>,
}

impl Test for ResiduePattern {
    const NAME: &str = "residue-pattern";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits = Traits::new(Family::Dependence, "the sums of nearby outputs mod 3");
    const PARAMS: &[Param] = &[
        Param::with_default("m", "32", "the bits in a piece: 8, 16, 32 or 64"),
        Param::with_default("k", "11", "the pieces in a window, from 2 to 14"),
    ];
    type Input = Bits;
    type State = PatternCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let m: u32 = setup.args.choice("m", &[("8", 8), ("16", 16), ("32", 32), ("64", 64)])?;
        let k = setup.args.within("k", 2..=14)?;
        setup.require_len(u64::from(m) << 15)?;
        Ok(Self { m, k, pieces: setup.len / 64 * u64::from(64 / m) })
    }

    fn reset(&self, counts: &mut PatternCounts) {
        *counts =
            PatternCounts { by_window: SplitCounts::new(3usize.pow(self.k)), recent: Vec::new() };
    }

    fn feed(&self, counts: &mut PatternCounts, bits: &Bits) {
        count_windows(&bits.words()[..bits.len() / 64], self.m, self.k as usize, counts);
    }

    fn finish(&self, counts: &mut PatternCounts) -> Vec<Outcome> {
        let totals = counts.by_window.totals().iter();
        let mut sums: Vec<Complex64> = totals.map(|&total| (total as f64).into()).collect();
        // Residue 0 has one value more than the others, which gives ω^residue a mean of 2^-m.
        let mean = libm::exp2(-f64::from(self.m));
        let (scale, sine) = (1.0 / (1.0 - mean * mean).sqrt(), Complex64::new(0.0, 0.75f64.sqrt()));
        for stride in (0..self.k).map(|digit| 3usize.pow(digit)) {
            for block in sums.chunks_exact_mut(3 * stride) {
                for start in 0..stride {
                    let [zero, one, two] = [0, 1, 2].map(|residue| block[start + residue * stride]);
                    let total = zero + one + two;
                    let (even, odd) = (zero - (one + two) / 2.0 - total * mean, (one - two) * sine);
                    block[start] = total;
                    block[start + stride] = (even + odd) * scale;
                    block[start + 2 * stride] = (even - odd) * scale;
                }
            }
        }
        let windows = (self.pieces + 1 - u64::from(self.k)) as f64;
        let powers = sums.iter().map(|sum| sum.norm_sqr() / windows).enumerate().skip(1).step_by(3);
        let (index, power) = powers.clone().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let term = |lag| match index / 3usize.pow(lag) % 3 {
            0 => String::new(),
            digit => format!(" {} x(n-{lag})", if digit == 1 { '+' } else { '-' }),
        };
        let sum = format!("x(n){} mod 3", (1..self.k).map(term).collect::<String>());
        let clue = || {
            // The largest of many such powers is about as large as that of normal variables' z²/2.
            let sizes = Vec::from_iter(powers.map(|(_, power)| (2.0 * power).sqrt()));
            let finding = format!("{sum} is biased, where x is a piece of {} bits", self.m);
            SpikesSeen::new("sum or difference", &sizes, finding)
        };
        // The sums lie on a grid, so that a largest power of 0 is rare but no proof.
        let null = |power: f64| PValue::from_ln_p(-power).least_of(3u64.pow(self.k - 1));
        vec![
            Outcome::textbook(power, null(power), null(power + 1.0 / windows))
                .with_note(format!("strongest in {sum}"))
                .with_clue(clue),
        ]
    }

    fn granule(&self) -> u64 {
        64
    }

    fn memory(&self) -> u64 {
        26 * 3u64.pow(self.k)
    }

    fn approximation(&self) -> Option<Approximation> {
        // Assumed, as it is too small to measure.
        Some(Approximation::off_by(1e-3, "the exponential distribution is a limit"))
    }
}

/// Appends the residues of the `N` pieces of each word, the highest first.
#[inline(always)]
fn push_residues<const N: usize>(words: &[u64], residues: &mut Vec<u8>) {
    const BYTES: u64 = 0x00ff_00ff_00ff_00ff;
    let known = residues.len();
    residues.resize(known + N * words.len(), 0);
    let mut in_order = [[0; 8]; 128];
    for (slots, words) in
        residues[known..].chunks_mut(N * in_order.len()).zip(words.chunks(in_order.len()))
    {
        // 256 is 1 mod 3, so a piece has the residue of its bytes' sum, and their order is free.
        in_order.iter_mut().zip(words).for_each(|(bytes, word)| *bytes = word.to_be_bytes());
        let (bytes, slots) = (in_order.as_flattened(), slots.iter_mut());
        let of_halves = |sums: u32| ((sums >> 16).wrapping_add(sums) as u16 % 3) as u8;
        match N {
            8 => slots.zip(bytes).for_each(|(slot, byte)| *slot = byte % 3),
            4 => slots
                .zip(bytes.as_chunks().0)
                .for_each(|(slot, &piece)| *slot = (u16::from_le_bytes(piece) % 3) as u8),
            2 => slots.zip(bytes.as_chunks().0).for_each(|(slot, &piece)| {
                let piece = u32::from_le_bytes(piece);
                *slot = of_halves((piece >> 8 & BYTES as u32).wrapping_add(piece & BYTES as u32));
            }),
            _ => slots.zip(words).for_each(|(slot, word)| {
                let sums = (word >> 8 & BYTES).wrapping_add(word & BYTES);
                *slot = of_halves((sums >> 32).wrapping_add(sums) as u32);
            }),
        }
    }
}

wide_kernel! {
    fn count_windows(words: &[u64], m: u32, k: usize, counts: &mut PatternCounts) {
        let PatternCounts { by_window, recent } = counts;
        match m {
            8 => push_residues::<8>(words, recent),
            16 => push_residues::<4>(words, recent),
            32 => push_residues::<2>(words, recent),
            _ => push_residues::<1>(words, recent),
        }
        let Some(windows) = recent.len().checked_sub(k - 1) else { return };
        let (mut count, mut cells) = (by_window.adder(), [0u32; ternary::BATCH]);
        for start in (0..windows).step_by(cells.len()) {
            let cells = &mut cells[..ternary::BATCH.min(windows - start)];
            ternary::windows(&recent[start..], k, cells);
            cells.iter().for_each(|&cell| count(cell as usize));
        }
        recent.drain(..recent.len() - (k - 1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, trial};
    use crate::stream::Range;

    #[test]
    fn the_value_is_that_of_the_plain_sum_for_a_planted_relation() {
        for m in [8, 16, 32, 64] {
            let mut pieces = trial::good_words(m, 1 << 15);
            for n in (4..pieces.len()).step_by(9) {
                pieces[n] = (pieces[n - 1] % 3 + 2 * (pieces[n - 4] % 3)) % 3;
            }
            let mut halves = [Bits::default(), Bits::default()];
            halves[0].push_all(&pieces[..8], m);
            halves[1].push_all(&pieces[8..], m);
            let test = trial::build::<ResiduePattern>(
                &format!("m={m},k=5"),
                Mode::Exact,
                Range::BIT,
                (m as usize) << 15,
            );
            let score = trial::scores(&test.unwrap(), &[&halves[0], &halves[1]]).remove(0).unwrap();
            assert_eq!(score.note.as_deref(), Some("strongest in x(n) - x(n-1) + x(n-4) mod 3"));

            let mean = libm::exp2(-f64::from(m));
            let angle = |n: usize| (pieces[n] % 3) as f64 * std::f64::consts::TAU / 3.0;
            let wave = |n| Complex64::new(libm::cos(angle(n)) - mean, libm::sin(angle(n)));
            let sum: Complex64 =
                (4..pieces.len()).map(|n| wave(n) * wave(n - 1).conj() * wave(n - 4)).sum();
            let variance = 1.0 - mean * mean;
            let plain =
                sum.norm_sqr() / (variance * variance * variance) / (pieces.len() - 4) as f64;
            assert!(
                (score.value / plain - 1.0).abs() < 1e-9,
                "{m}: {} against {plain}",
                score.value
            );
        }
    }
}
