//! One report across many seeds, in which each seed plays the part of a block.

use super::{Report, Series};
use crate::battery::Plan;
use crate::engine::BlockScore;
use crate::spec::human::counted;
use crate::verdict::{self, PearsonCache, Row, Verdict};

/// The remark names this many failing seeds; run.json has them all.
const MOST_NAMED: usize = 30;

pub struct AcrossSeeds {
    /// The first seed's report, which gathers the others' amounts.
    whole: Report,
    first_seed: u64,
    /// For each row, its score with each seed.
    scores: Vec<Vec<BlockScore>>,
    verdicts: Vec<Verdict>,
}

impl AcrossSeeds {
    pub fn new(first: Report, first_seed: u64) -> Self {
        let scores = first.rows.iter().map(|row| vec![row.as_block()]).collect();
        Self { first_seed, scores, verdicts: vec![first.verdict()], whole: first }
    }

    /// Adds the report of the next seed, by the same plan.
    pub fn add(&mut self, next: Report) {
        self.verdicts.push(next.verdict());
        for ((scores, first), row) in
            self.scores.iter_mut().zip(&mut self.whole.rows).zip(&next.rows)
        {
            scores.push(row.as_block());
            first.is_cautious |= row.is_cautious;
        }
        self.whole.count_in(&next);
    }

    pub fn finish(self, plan: &Plan, cache: &PearsonCache) -> Report {
        let Self { mut whole, first_seed, scores, verdicts } = self;
        let range = format!("{first_seed}..{}", first_seed + (verdicts.len() as u64 - 1));
        whole.series.clear();
        for (row, blocks) in std::mem::take(&mut whole.rows).into_iter().zip(scores) {
            let slot = &plan.slots[row.entry];
            if slot.planned.is_err() || row.score.as_ref().is_some_and(|score| score.is_figure) {
                whole.rows.push(row);
                continue;
            }
            let inner = if row.r > 1 { format!(" level={}", row.level) } else { String::new() };
            let across = Row {
                params: format!("{}{inner} seeds={range}", row.params),
                r: blocks.len() as u64,
                ..row
            };
            whole.rows.extend(verdict::across_seeds(plan, &across, &blocks, first_seed, cache));
            whole.series.push(Series {
                test: slot.entry.kind.name,
                params: across.params,
                statistic: across.statistic,
                blocks,
            });
        }
        verdict::give_verdicts(&mut whole.rows, plan);

        let seeds_with = |wanted| {
            verdicts
                .iter()
                .zip(0..)
                .filter(move |(verdict, _)| **verdict == wanted)
                .map(|(_, index)| first_seed + index)
        };
        whole.failed_seeds = seeds_with(Verdict::Fail).collect();
        let named: Vec<String> =
            whole.failed_seeds.iter().take(MOST_NAMED).map(u64::to_string).collect();
        let failures = match whole.failed_seeds.len() {
            0 => "none fails".to_owned(),
            count if count <= MOST_NAMED => format!("these FAIL: {}", named.join(", ")),
            count => format!("{count} FAIL: {} and more, all listed in run.json", named.join(", ")),
        };
        let (all, suspect) =
            (counted(verdicts.len(), "seed"), seeds_with(Verdict::Suspect).count());
        let alpha = plan.battery.alpha;
        whole.reading.remarks.push(format!(
            "Of {all}, judged alone, {failures}. SUSPECT: {suspect}. A good seed FAILs with probability up to {alpha:?} and is SUSPECT with up to 0.01, which the verdict allows for."
        ));
        whole.origin.remove("seed");
        whole.origin.insert("seeds".into(), range);
        whole
    }
}
