//! Runs a battery many times on a perfect source, to see whether its p-values keep their promise.

#[cfg(feature = "cli")]
mod csv;
#[cfg(test)]
mod far_tail;
#[cfg(feature = "cli")]
pub mod size;
mod tally;
mod text;

use crate::battery::{Battery, Plan, SourceInfo};
use crate::catalog::Mode;
use crate::engine::{self, Measured, Threads};
use crate::error::{Error, Result};
use crate::math::real::ln;
use crate::source::{Drawn, Perfect, Sampled, SamplerHead};
use crate::stream::{OnProgress, Range, Stream};
use crate::verdict::{self, PearsonCache, SUSPECT_LEVEL, ScoredRow, Verdict};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use tally::{PValueCounts, Rate};

/// A sound battery is called miscalibrated with this probability at most.
const FALSE_ALARM: f64 = 1e-4;
/// Each line has one check of uniformity and six of its tails.
const CHECKS_PER_LINE: usize = 7;
/// The level of a line that holds the first-level p-values of all blocks.
const BLOCKS: &str = "blocks";

/// How a battery's p-values and verdicts behaved on a perfect source.
#[derive(Clone, Debug)]
pub struct Calibration {
    battery: String,
    mode: Mode,
    alpha: f64,
    range: Range,
    runs: u64,
    failed: u64,
    suspect: u64,
    /// By the test's place in the battery, the statistic and the level.
    lines: BTreeMap<(usize, String, String), CalibratedRow>,
    skipped: Vec<String>,
}

/// One row of the battery, over all runs.
#[derive(Clone, Debug)]
struct CalibratedRow {
    test: String,
    params: String,
    tally: PValueCounts,
    /// The error that an approximate null admits to; 1 for p-values that are cautious by design.
    declared_error: f64,
}

impl CalibratedRow {
    /// Says so if the declared error is more than the p-values leave room for. Such an error
    /// makes no false alarm, but it weakens verdicts.
    #[cfg(feature = "cli")]
    fn overstatement(&self) -> Option<String> {
        // Kolmogorov's 99% point.
        let most = self.tally.distance() + 1.63 / (self.tally.count as f64).sqrt();
        (most < self.declared_error && self.declared_error < 1.0)
            .then(|| format!("the declared error is too large: the true one is below {most:.4}"))
    }
}

impl Battery {
    /// Runs the battery on ChaCha20 outputs of `range`, once for each of `runs` seeds. Use it to
    /// check a test of your own: some 20,000 p-values show a variance that is 10% off.
    pub fn calibrate(&self, range: Range, runs: u64) -> Result<Calibration> {
        let plan = Plan::new(self, &SourceInfo::endless(range)).map_err(Error::into_invalid)?;
        let mut calibration = Calibration::new(&plan);
        calibration
            .extend(&plan, 0..runs, &Threads::default(), &mut |_| Ok(()))
            .map_err(Error::into_invalid)?;
        Ok(calibration)
    }
}

/// A correct sampler, if the plan is for one.
fn perfect_source(plan: &Plan, seed: u64) -> Result<Box<dyn Stream>> {
    if plan.model.is_plain() {
        return Ok(Box::new(Perfect::new(plan.range, seed)));
    }
    let mut drawn =
        Drawn::new(Box::new(Perfect::new(Drawn::RANGE, seed)), &plan.model.distribution);
    let head = SamplerHead::known(&mut drawn, plan.model.clone(), plan.range, plan.outputs())?;
    Ok(Box::new(Sampled::new(head, Box::new(drawn))))
}

impl Calibration {
    fn new(plan: &Plan) -> Self {
        let skipped = plan.slots.iter().filter_map(|slot| {
            Some(format!("{}: {}", slot.entry.kind.name, slot.planned.as_ref().err()?))
        });
        let Battery { name, mode, alpha, .. } = plan.battery;
        Self {
            battery: name.clone(),
            mode: *mode,
            alpha: *alpha,
            range: plan.range,
            runs: 0,
            failed: 0,
            suspect: 0,
            lines: BTreeMap::new(),
            skipped: skipped.collect(),
        }
    }

    /// Adds a run for each of `seeds`. `progress` hears how many runs there are by now.
    fn extend(
        &mut self,
        plan: &Plan,
        mut seeds: std::ops::Range<u64>,
        threads: &Threads,
        progress: OnProgress,
    ) -> Result<()> {
        let cache = PearsonCache::default();
        while !seeds.is_empty() {
            // The batches grow, so that threads seldom wait for each other at the end of one.
            let len = (self.runs / 64).max(4 * threads.count() as u64);
            let batch = seeds.start..seeds.end.min(seeds.start.saturating_add(len));
            seeds.start = batch.end;
            let shared = Mutex::new(&mut *self);
            let run = |seed| {
                let (source, current) = (&mut *perfect_source(plan, seed)?, Threads::default());
                let measured =
                    engine::measure(plan, source, &current, &mut |_| Ok(()), &|_, _| false)?;
                let rows = verdict::judge(plan, &measured, &cache);
                shared.lock().unwrap_or_else(PoisonError::into_inner).add(plan, &measured, &rows);
                Ok::<_, Error>(())
            };
            threads.install(|| batch.into_par_iter().try_for_each(run))?;
            progress(self.runs)?;
        }
        Ok(())
    }

    fn add(&mut self, plan: &Plan, measured: &Measured, rows: &[ScoredRow]) {
        let verdict = rows.iter().map(|scored| scored.row.verdict).max();
        self.runs += 1;
        self.failed += u64::from(verdict == Some(Verdict::Fail));
        self.suspect += u64::from(verdict == Some(Verdict::Suspect));
        for ScoredRow { row, entry, score, is_cautious, .. } in rows {
            if let Some(p) = score.as_ref().and_then(|score| score.p_value()) {
                let line = self.line(plan, *entry, &row.statistic, &row.level);
                line.tally.add(p);
                line.declared_error = if *is_cautious { 1.0 } else { line.declared_error };
            }
        }
        for (index, (slot, scores)) in plan.slots.iter().zip(&measured.tests).enumerate() {
            let (Ok(planned @ crate::battery::Planned { blocks: 2.., .. }), Ok(scores)) =
                (&slot.planned, scores)
            else {
                continue;
            };
            for (statistic, blocks) in planned.statistics.iter().zip(&scores.by_statistic) {
                let tally = &mut self.line(plan, index, statistic, BLOCKS).tally;
                blocks.iter().flatten().for_each(|score| tally.add(score.p));
            }
        }
    }

    fn line(
        &mut self,
        plan: &Plan,
        index: usize,
        statistic: &str,
        level: &str,
    ) -> &mut CalibratedRow {
        self.lines.entry((index, statistic.into(), level.into())).or_insert_with(|| {
            let slot = &plan.slots[index];
            // `reference` mode gets no allowance: showing its errors is the point.
            let planned = slot.planned.as_ref().ok().filter(|_| plan.battery.mode == Mode::Exact);
            let limit = planned.and_then(|planned| match level {
                BLOCKS => planned.test.approximation(),
                _ => Some(verdict::limit_over_seeds(plan, planned, slot.sizes.blocks)),
            });
            CalibratedRow {
                test: slot.entry.kind.name.into(),
                params: slot.entry.params(slot.sizes),
                tally: PValueCounts::default(),
                declared_error: limit.map_or(0.0, |limit| limit.error()),
            }
        })
    }

    /// Whether there were p-values, all rows' are uniform and no verdict came too often.
    pub fn is_sound(&self) -> bool {
        !self.is_empty()
            && self.lines.values().all(|line| self.fault(line).is_none())
            && self.verdict_rates().iter().all(|&(_, rate)| !self.is_excessive(rate))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.lines.values().all(|line| line.tally.count == 0)
    }

    fn verdict_rates(&self) -> [(&'static str, Rate); 2] {
        let rate = |events, promised| Rate { events, trials: self.runs, promised };
        [
            ("FAIL", rate(self.failed, self.alpha)),
            ("SUSPECT or FAIL", rate(self.failed + self.suspect, self.alpha.max(SUSPECT_LEVEL))),
        ]
    }

    /// The level at which each of the many checks is made.
    fn ln_level(&self) -> f64 {
        ln(FALSE_ALARM / (CHECKS_PER_LINE * self.lines.len() + 2) as f64)
    }

    fn is_excessive(&self, rate: Rate) -> bool {
        rate.ln_surprise() < self.ln_level()
    }

    /// What is wrong with a line, if anything.
    fn fault(&self, line: &CalibratedRow) -> Option<String> {
        if line.tally.count == 0 {
            return None;
        }
        // Cautious p-values gather near 1 by design.
        let checked = if line.declared_error < 1.0 { usize::MAX } else { tally::LEVELS.len() };
        if let Some((index, rate)) =
            line.tally.rates().enumerate().take(checked).find(|&(_, rate)| self.is_excessive(rate))
        {
            let tail = if index < tally::LEVELS.len() { "p" } else { "1 - p" };
            return Some(format!(
                "{tail} is below {} in {:.3}% of cases",
                rate.promised,
                100.0 * rate.share()
            ));
        }
        let is_uneven = line.tally.uniformity(line.declared_error).ln_p < self.ln_level();
        is_uneven.then(|| format!("the p-values are not uniform: D = {:.4}", line.tally.distance()))
    }
}
