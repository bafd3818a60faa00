//! A row while its verdict may still change: in a retest, or across seeds.

use super::grade::Verdict;
use super::numbers::Real;
use super::row::{FIRST_LEVEL, Row};
use super::row_facts::{KeptFacts, RowFacts};
use crate::battery::{SecondLevel, Slot, TestEntry};
use crate::catalog::{Score, Traits};
use crate::engine::BlockScore;
use std::f64::consts::LN_10;

/// A row with the full score that it was made from.
#[derive(Clone, Debug)]
pub struct ScoredRow {
    pub row: Row,
    /// The index of the test in its battery.
    pub entry: usize,
    pub traits: Traits,
    /// The test was given fresh data, after an earlier run on the stream's start.
    pub is_on_later_data: bool,
    /// Its blocks are seeds.
    pub is_over_seeds: bool,
    /// What its note opens with.
    label: String,
    /// `None` when the row is skipped.
    pub score: Option<Score>,
    /// The p-value allows for an error of the first level's null, and so tends to be too large.
    pub is_cautious: bool,
}

impl ScoredRow {
    /// The row of a statistic of the test in `slot`, with no result yet.
    pub(super) fn blank(entry: usize, slot: &Slot, (index, statistic): (usize, &str)) -> Self {
        let TestEntry { kind, label, words, .. } = slot.entry;
        let traits = slot.planned.as_ref().map_or(kind.traits, |test| test.traits(index));
        let name = label.name_of(index, statistic);
        let on_words = |name| words.iter().fold(name, |name, words| format!("{name} [{words}]"));
        let alias = label.number.zip(name.map(on_words));
        let facts = RowFacts { is_own: kind.is_own, alias, ..RowFacts::of(traits) };
        let row = Row {
            test: kind.name.to_owned(),
            params: slot.entry.params(slot.sizes),
            statistic: statistic.to_owned(),
            level: String::new(),
            n: slot.sizes.len,
            r: slot.sizes.blocks,
            value: None,
            p: None,
            log10_complement: Real(0.0),
            log10_evidence: Real(0.0),
            verdict: Verdict::Skipped,
            note: String::new(),
            facts: KeptFacts(Some(facts)),
        };
        Self {
            row,
            entry,
            traits,
            is_on_later_data: slot.sizes.after > 0,
            is_over_seeds: false,
            label: label.of_statistic(index, statistic),
            score: None,
            is_cautious: false,
        }
    }

    /// The same row at `level`, where `None` is the first, with this score or reason for none.
    pub(super) fn scored(&self, level: Option<SecondLevel>, score: BlockScore) -> Self {
        let (score, note) = match score {
            Ok(mut score) => {
                let note = score.note.take().unwrap_or_default().into();
                (Some(score), note)
            }
            Err(reason) => (None, reason),
        };
        let p = score.as_ref().and_then(Score::p_value);
        let mut row = Row {
            level: level.map_or_else(|| FIRST_LEVEL.to_owned(), |level| level.to_string()),
            value: score.as_ref().map(|score| Real(score.value)),
            p: p.map(Into::into),
            log10_complement: Real(p.map_or(0.0, |p| p.ln_q / LN_10 + 0.0)),
            log10_evidence: Real(score.as_ref().map_or(0.0, Score::ln_evidence) / LN_10 + 0.0),
            verdict: Verdict::Skipped,
            note: self.label.clone(),
            ..self.row.clone()
        };
        row.add_note(&note);
        row.facts_mut().is_too_regular = false;
        Self { row, score, label: self.label.clone(), ..*self }
    }

    /// The evidence against the source, as the logarithm of a p-value; 0 for a skipped row.
    pub fn ln_evidence(&self) -> f64 {
        self.score.as_ref().map_or(0.0, Score::ln_evidence)
    }

    /// The row's note, without the test's label.
    pub fn remark(&self) -> &str {
        self.row.note[self.label.len()..].trim_start_matches("; ")
    }

    /// The row as one block of a higher level.
    pub fn as_block(&self) -> BlockScore {
        let text = self.remark();
        let note = (self.row.verdict > Verdict::Pass && !text.is_empty()).then(|| text.into());
        self.score.clone().map(|score| Score { note, ..score }).ok_or_else(|| text.into())
    }
}
