use super::fips140_block::{self, BLOCK_BITS, LONG_RUN, ONES, WORD_BITS};
use crate::catalog::{
    Approximation, Family, Measure, Outcome, Setup, Test, Traits, Unfit, explained,
};
use crate::math::binomial;
use crate::math::real::exp;
use crate::spec::human::approximately;
use crate::stream::Bits;

explained! {
    /// Do pieces of 20,000 bits fail the tests of FIPS 140-2 as rarely as they should?
    ///
    /// Finds: gross faults of a hardware source: bias, stuck outputs and oscillation. Nearly any
    /// generator in software passes.
    ///
    /// Statistic: the number of pieces that fail any test, and the number that fail each one:
    /// monobit, poker, runs, long run and the continuous test of 32-bit words. The first 32 bits
    /// are used only to start the continuous test. The counts are those of Debian's `rngtest`,
    /// which miscounts by one at the ends of a piece.
    ///
    /// Null: binomial. A perfect source fails one piece in about 1,260. The rates for `any`,
    /// `poker` and `runs` come from a simulation, so a count is tested against the rate that fits
    /// it best within 5% of the simulated one.
    ///
    /// Restrictions: at least 20,032 bits.
    ///
    /// Source: FIPS PUB 140-2 (2001), §4.9.1 and §4.9.2, with Change Notice 1.
    pub struct Fips140 {
        pieces: u64,
    }
}

const LABELS: [&str; 6] = ["any", "monobit", "poker", "runs", "long-run", "continuous"];
/// Fitted: how often any test, poker and runs failed in 4·10⁷ pieces of ChaCha20.
const SIMULATED: [f64; 3] = [31_748.0 / 4e7, 4051.0 / 4e7, 11_879.0 / 4e7];
/// Three standard errors of the least of them.
const SIMULATION_ERROR: f64 = 0.05;

#[derive(Default)]
pub struct FailedPieces {
    /// The last word that was tested, and the bits after it.
    pending: Bits,
    bit_before: u64,
    counts: [u64; 6],
}

impl Test for Fips140 {
    const NAME: &str = "fips140-2";
    const ABOUT: &str = Self::DOC;
    const TRAITS: Traits =
        Traits::new(Family::Patterns, "the short patterns of bits").with_figures();
    type Input = Bits;
    type State = FailedPieces;

    fn new(setup: &Setup) -> Result<Self, Unfit> {
        setup.require_len((WORD_BITS + BLOCK_BITS) as u64)?;
        Ok(Self { pieces: (setup.len - WORD_BITS as u64) / BLOCK_BITS as u64 })
    }

    fn feed(&self, state: &mut FailedPieces, chunk: &Bits) {
        let mut bits = std::mem::take(&mut state.pending);
        bits.push_range(chunk, 0..chunk.len());
        let mut start = WORD_BITS;
        while start + BLOCK_BITS <= bits.len() {
            let failures = fips140_block::failures(&bits, start, state.bit_before);
            for (count, has_failed) in
                state.counts.iter_mut().zip([failures.contains(&true)].iter().chain(&failures))
            {
                *count += u64::from(*has_failed);
            }
            start += BLOCK_BITS;
            state.bit_before = bits.field(start - 1, 1);
        }
        state.pending.push_range(&bits, start - WORD_BITS..bits.len());
    }

    fn finish(&self, state: &mut FailedPieces) -> Vec<Outcome> {
        let pieces = self.pieces as f64;
        let outcome = |(count, (rate, error)): (u64, (f64, f64))| {
            let nearest = (count as f64 / pieces).clamp(rate * (1.0 - error), rate * (1.0 + error));
            let expected = approximately(rate * pieces);
            Outcome::new(count as f64, binomial::tails(count, self.pieces, nearest))
                .with_note(format!("{count} of {pieces} pieces failed; expected: {expected}"))
        };
        state.counts.into_iter().zip(rates()).map(outcome).collect()
    }

    fn statistics(&self) -> Vec<String> {
        LABELS.map(String::from).into()
    }

    fn approximation(&self) -> Option<Approximation> {
        // Derived: the shift of the mean times the largest probability of a count.
        let mean = SIMULATED[0] * self.pieces as f64;
        let error = SIMULATION_ERROR * mean.min(0.4 * mean.sqrt());
        Some(Approximation::off_by(error, "the rates of poker and runs are simulated"))
    }

    fn traits(&self, statistic: usize) -> Traits {
        let of_ones = Traits::new(Family::Uneven, "the ones and zeros").with_figures();
        match statistic {
            1 => of_ones.measuring(Measure::Frequencies),
            2 => Self::TRAITS.measuring(Measure::Frequencies),
            _ => Self::TRAITS,
        }
    }
}

/// How often a perfect source fails, with the relative error of that rate.
fn rates() -> [(f64, f64); 6] {
    let [any, poker, runs] = SIMULATED.map(|rate| (rate, SIMULATION_ERROR));
    let monobit = 2.0 * exp(binomial::tails(*ONES.end(), BLOCK_BITS as u64, 0.5).ln_above);
    let of_mean = |events: f64| (-libm::expm1(-events), 0.0);
    // A run can start anywhere after another bit, or at the very start.
    let long_runs = (BLOCK_BITS as f64 - f64::from(LONG_RUN) + 2.0) / f64::from(1 << LONG_RUN);
    let repeats = (BLOCK_BITS / WORD_BITS) as f64 / (1u64 << WORD_BITS) as f64;
    [any, (monobit, 0.0), poker, runs, of_mean(long_runs), of_mean(repeats)]
}
