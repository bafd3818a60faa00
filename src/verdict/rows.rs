//! The rows of a report: one for each test, statistic and level.

use super::second_level::Sample;
use super::{SecondLevel, Verdict, holm};
use crate::battery::{Plan, Planned, TestEntry};
use crate::catalog::{Approximation, Lane, Mode, Score};
use crate::engine::chance::{combine, to_unit};
use crate::engine::{BlockScore, Measured};
use rayon::prelude::*;

/// One line of summary.csv.
#[derive(Clone, Debug)]
pub struct Row {
    /// The index of the test in its battery.
    pub(crate) entry: usize,
    pub(crate) test: String,
    pub(crate) params: String,
    pub(crate) statistic: String,
    pub(crate) level: String,
    pub(crate) n: u64,
    pub(crate) r: u64,
    /// `None` when the row is skipped.
    pub(crate) score: Option<Score>,
    pub(crate) verdict: Verdict,
    pub(crate) note: String,
}

impl Row {
    /// The evidence against the source, as the logarithm of a p-value; 0 for a skipped row.
    pub(crate) fn ln_evidence(&self) -> f64 {
        self.score.as_ref().map_or(0.0, Score::ln_evidence)
    }

    fn add_note(&mut self, note: &str) {
        if !self.note.is_empty() && !note.is_empty() {
            self.note.push_str("; ");
        }
        self.note.push_str(note);
    }

    /// Fills in a score, or the reason that there is none.
    fn scored(mut self, score: BlockScore) -> Self {
        match score {
            Ok(mut score) => {
                self.add_note(&score.note.take().unwrap_or_default());
                self.score = Some(score);
            }
            Err(reason) => self.add_note(&reason),
        }
        self
    }
}

/// The rows of one source, in the battery's order, each with its verdict.
pub fn judge(plan: &Plan, measured: &Measured) -> Vec<Row> {
    let of_test = |(index, entry): (usize, &TestEntry)| -> Vec<Row> {
        match (&plan.tests[index], &measured.tests[index]) {
            (Ok(planned), Ok(scores)) => {
                let limit = approximation(plan, planned);
                let columns = planned.statistics.iter().zip(&scores.by_statistic);
                let judge = Judge { index, entry, mode: plan.battery.mode, limit };
                columns.flat_map(|(statistic, blocks)| judge.rows(statistic, blocks)).collect()
            }
            (Err(reason), _) | (_, Err(reason)) => {
                let skipped =
                    |level| blank_row(index, entry, "", level).scored(Err(reason.clone()));
                levels(entry).into_iter().map(skipped).collect()
            }
        }
    };
    let mut rows: Vec<Row> =
        plan.battery.tests.par_iter().enumerate().flat_map_iter(of_test).collect();
    give_verdicts(&mut rows, plan.battery.alpha);
    rows
}

fn give_verdicts(rows: &mut [Row], alpha: f64) {
    let tested: Vec<&mut Row> = rows.iter_mut().filter(|row| row.score.is_some()).collect();
    let evidence: Vec<f64> = tested.iter().map(|row| row.ln_evidence()).collect();
    for (row, verdict) in tested.into_iter().zip(holm::verdicts(&evidence, alpha)) {
        row.verdict = verdict;
        match &row.score {
            Some(score) if score.is_nan() => row.add_note("the test gave no number"),
            Some(score) if verdict > Verdict::Pass && score.is_too_good() => {
                row.add_note("too regular to be chance");
            }
            _ => {}
        }
    }
}

/// The test's own limit, or in `reference` mode that of reading an odd range as bits.
fn approximation(plan: &Plan, planned: &Planned) -> Option<Approximation> {
    let own = planned.test.approximation();
    if plan.battery.mode == Mode::Exact || planned.lane != Lane::Bits {
        return own;
    }
    let missing = 1.0 - plan.range.size() as f64 / (1u128 << plan.width) as f64;
    let reason = format!("the binary digits of outputs below {} are not fair bits", plan.range);
    let unfair = Approximation::off_by(missing * (planned.block_len as f64).sqrt() / 2.0, reason);
    Some(own.into_iter().fold(unfair, Approximation::or_worse))
}

/// `None` stands for the first level.
fn levels(entry: &TestEntry) -> Vec<Option<SecondLevel>> {
    if entry.blocks == 1 {
        vec![None]
    } else {
        entry.second_level.iter().copied().map(Some).collect()
    }
}

fn blank_row(index: usize, entry: &TestEntry, statistic: &str, level: Option<SecondLevel>) -> Row {
    Row {
        entry: index,
        test: entry.kind.name.to_owned(),
        params: entry.params(),
        statistic: statistic.to_owned(),
        level: level.map_or_else(|| "first".to_owned(), |level| level.to_string()),
        n: entry.length.count(),
        r: entry.blocks,
        score: None,
        verdict: Verdict::Skipped,
        note: String::new(),
    }
}

/// Makes the rows of one test that has run.
struct Judge<'a> {
    index: usize,
    entry: &'a TestEntry,
    mode: Mode,
    limit: Option<Approximation>,
}

impl Judge<'_> {
    fn rows(&self, statistic: &str, blocks: &[BlockScore]) -> Vec<Row> {
        let counted: Vec<(usize, &Score)> = blocks
            .iter()
            .enumerate()
            .filter_map(|(number, block)| Some((number, block.as_ref().ok()?)))
            .collect();
        let left_out = blocks.iter().find_map(|block| block.as_ref().err()).map(|reason| {
            format!(
                "{} of {} blocks left out: {reason}",
                blocks.len() - counted.len(),
                blocks.len()
            )
        });
        let exceeded = self.limit.as_ref().filter(|limit| limit.most_blocks < counted.len() as u64);
        let most_weight = match exceeded {
            Some(limit) if self.mode == Mode::Exact => limit.most_blocks,
            _ => u64::MAX,
        };
        let chance =
            counted.iter().fold(0, |hash, (_, score)| combine(hash, score.p.ln_p.to_bits()));
        // With a NaN among them, or a single block, there is nothing to combine.
        let alone = match counted[..] {
            [] => Some(Err(String::new())),
            [(_, score)] => Some(Ok(score.clone())),
            _ => counted.iter().find(|block| block.1.is_nan()).map(|block| Ok(block.1.clone())),
        };
        let sample = alone.map_or_else(|| Ok(Sample::new(counted, self.mode, most_weight)), Err);
        let row = |level: Option<SecondLevel>| {
            let row = blank_row(self.index, self.entry, statistic, level);
            let mut row = row.scored(match (level, &sample) {
                (None, _) => blocks[0].clone(),
                (Some(level), Ok(sample)) => level.test(sample).score(to_unit(chance)),
                (Some(_), Err(alone)) => alone.clone(),
            });
            row.add_note(left_out.as_deref().filter(|_| level.is_some()).unwrap_or_default());
            row.add_note(&exceeded.map(|limit| self.warning(limit, level)).unwrap_or_default());
            row
        };
        levels(self.entry).into_iter().map(row).collect()
    }

    fn warning(&self, limit: &Approximation, level: Option<SecondLevel>) -> String {
        let Approximation { reason, most_blocks } = limit;
        match (self.mode, level) {
            (Mode::Exact, None | Some(SecondLevel::Extreme)) => reason.clone(),
            (Mode::Exact, _) => format!("{reason}, so the blocks weigh as {}", most_blocks.max(&2)),
            (Mode::Reference, _) if *most_blocks < 2 => {
                format!("the textbook approximation does not hold: {reason}")
            }
            (Mode::Reference, _) => {
                format!("the textbook approximation does not hold past r = {most_blocks}: {reason}")
            }
        }
    }
}
