//! One report across many seeds, in which each seed plays the part of a block.

use crate::battery::Plan;
use crate::engine::{BlockScore, push_with_one_clue};
use crate::report::{Block, Series};
use crate::run::findings::Findings;
use crate::source::Seeds;
use crate::spec::human::counted;
use crate::stream::Notice;
use crate::verdict::{self, PearsonCache, ScoredRow, Verdict};

/// The notice names this many failing seeds; run.json has them all.
const MOST_NAMED: usize = 30;

pub struct AcrossSeeds {
    /// The first seed's findings, which gather the others' amounts.
    whole: Findings,
    seeds: Seeds,
    /// For each row, its score with each seed.
    scores: Vec<Vec<BlockScore>>,
    /// For each row, the one seed whose score keeps its clue.
    clued: Vec<usize>,
    verdicts: Vec<Verdict>,
}

impl AcrossSeeds {
    pub fn new(first: Findings, seeds: Seeds) -> Self {
        let of_row = |row: &ScoredRow| {
            let mut scores = Vec::with_capacity(seeds.count());
            scores.push(row.as_block());
            scores
        };
        let scores = first.rows.iter().map(of_row).collect();
        Self {
            seeds,
            scores,
            clued: vec![0; first.rows.len()],
            verdicts: vec![first.verdict()],
            whole: first,
        }
    }

    /// Adds the findings of the next seed, by the same plan.
    pub fn add(&mut self, next: Findings) {
        self.verdicts.push(next.verdict());
        let columns = self.scores.iter_mut().zip(&mut self.clued);
        for (((scores, clued), first), row) in columns.zip(&mut self.whole.rows).zip(&next.rows) {
            push_with_one_clue(scores, clued, row.as_block());
            first.is_cautious |= row.is_cautious;
        }
        self.whole.report.count_in(&next.report);
    }

    pub fn finish(self, plan: &Plan, cache: &PearsonCache) -> Findings {
        let Self { mut whole, seeds, scores, verdicts, .. } = self;
        whole.report.series.clear();
        for (mut scored, blocks) in std::mem::take(&mut whole.rows).into_iter().zip(scores) {
            let is_figure = scored.score.as_ref().is_some_and(|score| score.is_figure);
            if is_figure || plan.slots[scored.entry].planned.is_err() {
                whole.rows.push(scored);
                continue;
            }
            scored.is_over_seeds = true;
            let row = &mut scored.row;
            let inner = if row.r > 1 { format!(" level={}", row.level) } else { String::new() };
            (row.params, row.r) =
                (format!("{}{inner} seeds={seeds}", row.params), blocks.len() as u64);
            whole.rows.extend(verdict::across_seeds(plan, &scored, &blocks, seeds.first, cache));
            whole.report.series.push(Series {
                test: scored.row.test,
                params: scored.row.params,
                statistic: scored.row.statistic,
                blocks: blocks.iter().map(Block::of).collect(),
            });
        }
        verdict::give_verdicts(&mut whole.rows, plan);

        let seeds_with = |wanted| {
            verdicts
                .iter()
                .zip(0..)
                .filter(move |(verdict, _)| **verdict == wanted)
                .map(|(_, index)| seeds.nth(index))
        };
        let report = &mut whole.report;
        report.failed_seeds = seeds_with(Verdict::Fail).collect();
        let named: Vec<String> =
            report.failed_seeds.iter().take(MOST_NAMED).map(u64::to_string).collect();
        let failures = match report.failed_seeds.len() {
            0 => "none fails".to_owned(),
            count if count <= MOST_NAMED => format!("these FAIL: {}", named.join(", ")),
            count => format!("{count} FAIL: {} and more, all listed in run.json", named.join(", ")),
        };
        let (all, suspect) =
            (counted(verdicts.len(), "seed"), seeds_with(Verdict::Suspect).count());
        let alpha = plan.battery.alpha;
        report
            .notices
            .push(Notice::info(format!("Of {all}, judged alone, {failures}. SUSPECT: {suspect}.")));
        report.notices.push(Notice::info(format!(
            "A good seed FAILs with probability up to {alpha:?} and is SUSPECT with up to 0.01, which the verdict allows for."
        )));
        (report.origin.seed, report.origin.seeds) = (None, Some(seeds));
        whole
    }
}
