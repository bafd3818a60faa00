use super::for_each_piece;
use crate::catalog::clue::SpikesSeen;
use crate::catalog::split_counts::SplitCounts;
use crate::catalog::{Approximation, Family, Outcome, Setup, Test, Traits, Unfit, explained};
use crate::math::{gamma, pearson};
use crate::spec::Param;
use crate::stream::Bits;
use serde::{Deserialize, Serialize};

explained! {
    /// Are patterns evenly distributed at each position (phase) of a fixed period?
    ///
    /// Finds: weak mixing that a counter in the state hides, as in small chaotic generators, and
    /// faults at a fixed position in a frame or a buffer. The bias changes with the counter, and
    /// cancels over the whole stream. It can affect a program that draws a fixed number of outputs
    /// in each step.
    ///
    /// Statistic: the stream is cut into windows of k pieces of m bits. A window's pattern is its
    /// pieces mod `modulus`, and window number i has the phase i mod `period`. Pearson's X² of the
    /// patterns is computed for each phase, and the value is the sum.
    ///
    /// Null: a χ² distribution with the sum's exact mean and variance.
    ///
    /// Restrictions: the number of cells, phases × patterns, must be from 128 to 2^26. There must
    /// be at least 32 windows for each phase, and 512·√cells in all.
    ///
    /// Source: Pearson (1900); Haldane (1937) for the variance.
    pub struct PhasePattern {
        m: u32,
        k: usize,
        modulus: usize,
        period: usize,
        windows: u64,
    }
}

const CELLS: std::ops::RangeInclusive<u64> = 128..=1 << 26;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PhaseCounts {
    /// Phase by phase, and within a phase by pattern.
    cells: SplitCounts,
    phase: usize,
    #[serde(skip)]
    residues: Vec<u8>,
}

impl Test for PhasePattern {
    const NAME: &str = "phase-pattern";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Dependence, "the patterns at each phase of a counter");
    const PARAMS: &[Param] = &[
        Param::with_default("m", "16", "the bits in a piece: 8 or 16"),
        Param::with_default("k", "2", "the pieces in a window, from 1 to 16"),
        Param::with_default("modulus", "5", "each piece is taken mod this number, from 2 to 256"),
        Param::with_default("period", "2^15", "the number of phases, from 2 to 2^24"),
    ];
    type Input = Bits;
    type State = PhaseCounts;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        let m: u32 = setup.args.choice("m", &[("8", 8), ("16", 16)])?;
        let k: u32 = setup.args.within("k", 1..=16)?;
        let modulus: u64 = setup.args.within("modulus", 2..=256)?;
        let period: u64 = setup.args.within("period", 2..=1 << 24)?;
        let cells = modulus.saturating_pow(k).saturating_mul(period);
        if !CELLS.contains(&cells) {
            return Err(Unfit::bad_param("period", "times modulus^k must be from 128 to 2^26"));
        }
        setup.require_len((32 * period).max(512 * cells.isqrt()) * u64::from(m * k))?;
        let windows = setup.len / u64::from(m * k);
        Ok(Self { m, k: k as usize, modulus: modulus as usize, period: period as usize, windows })
    }

    fn reset(&self, counts: &mut PhaseCounts) {
        (counts.cells, counts.phase) = (SplitCounts::new(self.period * self.patterns()), 0);
    }

    fn feed(&self, PhaseCounts { cells, phase, residues }: &mut PhaseCounts, bits: &Bits) {
        // Exact for pieces of 16 bits, and far quicker than a division.
        let (modulus, reciprocal) = (self.modulus as u64, (1 << 32) / self.modulus as u64 + 1);
        residues.resize(bits.len() / self.m as usize, 0);
        let mut slots = residues.iter_mut();
        for_each_piece(bits, self.m, |piece| {
            let fraction = (piece as u64).wrapping_mul(reciprocal) & 0xffff_ffff;
            slots
                .next()
                .into_iter()
                .for_each(|slot| *slot = (fraction.wrapping_mul(modulus) >> 32) as u8);
        });
        let mut count = cells.adder();
        for window in residues.chunks_exact(self.k) {
            count(window.iter().fold(*phase, |cell, &it| cell * self.modulus + usize::from(it)));
            *phase = if *phase + 1 == self.period { 0 } else { *phase + 1 };
        }
    }

    fn finish(&self, counts: &mut PhaseCounts) -> Vec<Outcome> {
        let chances = self.chances();
        let phases = counts.cells.totals().chunks(chances.len());
        let each: Vec<f64> = phases.map(|counts| pearson::statistic(counts, &chances)).collect();
        let (value, patterns) = (each.iter().sum(), chances.len() as f64);
        let mean = (patterns - 1.0) * self.period as f64;
        let per_phase = self.windows as f64 / self.period as f64;
        let unevenness = chances.iter().map(|chance| 1.0 / chance - patterns).sum::<f64>();
        let scale = 1.0 + (unevenness / (2.0 * patterns - 2.0) - 1.0) / per_phase;
        let tails = gamma::chi_square(value / scale, mean / scale);
        let worst = (0..each.len()).max_by(|&a, &b| each[a].total_cmp(&each[b])).unwrap_or(0);
        let note = format!("strongest at phase {worst} of {}", self.period);
        let clue = || {
            let deviation = (2.0 * patterns - 2.0).sqrt();
            let sizes =
                Vec::from_iter(each.iter().map(|value| (value - patterns + 1.0) / deviation));
            let finding = format!(
                "patterns are uneven when counted apart at each of {} phases, most of all at phase {worst}",
                self.period
            );
            (value > mean).then(|| SpikesSeen::new("phase", &sizes, finding))
        };
        vec![Outcome::new(value, tails).with_note(note).with_any_clue(clue)]
    }

    fn granule(&self) -> u64 {
        u64::from(self.m) * self.k as u64
    }

    fn memory(&self) -> u64 {
        let (period, patterns) = (self.period as u64, self.patterns() as u64);
        SplitCounts::BYTES_PER_CELL * period * patterns + 8 * (period + patterns)
    }

    fn approximation(&self) -> Option<Approximation> {
        // Derived: half of the largest atom gives 0.28, and the skew that χ² lacks 0.1.
        let cells = (self.period * self.patterns()) as f64;
        let error = 0.4 * (2.0 * cells).sqrt() / self.windows as f64;
        Some(Approximation::off_by(error, "the χ² distribution is a limit"))
    }
}

impl PhasePattern {
    fn patterns(&self) -> usize {
        self.modulus.pow(self.k as u32)
    }

    /// The probability of each pattern.
    fn chances(&self) -> Vec<f64> {
        let values = 1usize << self.m;
        let of_residue =
            |residue: usize| (values - residue).div_ceil(self.modulus) as f64 / values as f64;
        let longer =
            |chance: f64| (0..self.modulus).map(move |residue| chance * of_residue(residue));
        (0..self.k).fold(vec![1.0], |chances, _| chances.into_iter().flat_map(longer).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{Mode, Score, trial};
    use crate::stream::Range;

    fn score(args: &str, m: u32, pieces: &[u64]) -> Score {
        let mut halves = [Bits::default(), Bits::default()];
        halves[0].push_all(&pieces[..6], m);
        halves[1].push_all(&pieces[6..], m);
        let len = pieces.len() * m as usize;
        let test = trial::build::<PhasePattern>(args, Mode::Exact, Range::BIT, len).unwrap();
        trial::scores(&test, &[&halves[0], &halves[1]]).remove(0).unwrap()
    }

    #[test]
    fn the_value_is_the_plain_sum() {
        for (m, modulus) in [(8, 200), (8, 256), (16, 3), (16, 255)] {
            let pieces = trial::good_words(m, 43 << 11);
            let mut plain = 0.0;
            for residue in 0..modulus {
                let values = (0..1 << m).filter(|value| value % modulus == residue).count();
                let expected = 2048.0 * values as f64 / f64::from(1 << m);
                for phase in 0..43 {
                    let at_phase = pieces[phase..].iter().step_by(43);
                    let excess = at_phase.filter(|&piece| piece % modulus == residue).count()
                        as f64
                        - expected;
                    plain += excess * excess / expected;
                }
            }
            let score = score(&format!("m={m},k=1,modulus={modulus},period=43"), m, &pieces);
            assert!(
                (score.value / plain - 1.0).abs() < 1e-12 && score.ln_evidence() > -10.0,
                "{m} {modulus}"
            );
        }
    }

    #[test]
    fn a_bias_that_turns_with_a_counter_shows_only_at_its_period() {
        let mut pieces = trial::good_words(8, 1 << 18);
        for n in (1..pieces.len()).step_by(22) {
            pieces[n] = (pieces[n - 1] + n as u64 / 2) % 256;
        }
        let at =
            |period| score(&format!("m=8,modulus=8,period={period}"), 8, &pieces).ln_evidence();
        assert!(at(8) < -100.0 && at(7) > -10.0);
    }
}
