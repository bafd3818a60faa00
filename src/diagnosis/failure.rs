//! A failing row, with what its test saw and which part of the stream that was.

use super::whereabouts::Whereabouts;
use super::wording::bit_list;
use crate::battery::{Plan, Planned, Slot, StepKind};
use crate::catalog::clue::Clue;
use crate::catalog::{Measure, Sight};
use crate::distribution::{Model, Rounding};
use crate::source::view::Projection;
use crate::spec::Bounds;
use crate::spec::human::grouped;
use crate::verdict::{ScoredRow, Verdict};

/// A FAIL takes evidence of about e to the minus this.
pub const FAILING_EVIDENCE: f64 = 20.0;

pub struct Failure<'p> {
    /// The row's place in its report.
    pub place: usize,
    pub scored: &'p ScoredRow,
    pub slot: &'p Slot<'p>,
    pub planned: &'p Planned,
    model: &'p Model,
}

impl<'p> Failure<'p> {
    pub fn all(plan: &'p Plan, rows: &'p [ScoredRow]) -> Vec<Self> {
        let failing = rows.iter().enumerate().filter(|(_, it)| it.row.verdict == Verdict::Fail);
        let failure = |(place, scored): (usize, &'p ScoredRow)| {
            let slot = &plan.slots[scored.entry];
            Some(Self {
                place,
                scored,
                slot,
                planned: slot.planned.as_ref().ok()?,
                model: &plan.model,
            })
        };
        failing.filter_map(failure).collect()
    }

    /// The bounds of the user's integers, if the test saw those. Words of bits do not count.
    pub(super) fn integers(&self) -> Option<Bounds> {
        let are_whole = self.field().is_none() && self.model.rounding == Rounding::None;
        self.model.distribution.integers().filter(|it| are_whole && !it.range.is_power_of_two())
    }

    pub(super) fn test(&self) -> &str {
        self.scored.row.test()
    }

    pub(super) fn clue(&self) -> Option<&'p Clue> {
        self.scored.score.as_ref()?.clue.as_deref()
    }

    /// The outputs from the test's first to its last.
    pub(super) fn span(&self) -> u64 {
        self.planned.outputs().saturating_sub(self.planned.output_at(0))
    }

    /// The outputs from which the test would fail, if its evidence grew in proportion to them.
    pub(super) fn outputs_needed(&self) -> f64 {
        self.span() as f64 * (FAILING_EVIDENCE / -self.scored.ln_evidence()).min(1.0)
    }

    /// The part of each word that the test saw, and the bits of a word.
    pub(super) fn field(&self) -> Option<(Projection, u32)> {
        match self.planned.layout.step {
            StepKind::Word { field, width, .. } => Some((field, width)),
            _ => None,
        }
    }

    /// What opens a finding. The clue of a second-level row is that of one block.
    pub(super) fn lead(&self, has_clue: bool) -> String {
        let (row, parts) =
            (&self.scored.row, if self.scored.is_over_seeds { "seeds" } else { "blocks" });
        match has_clue {
            _ if row.is_first_level() => String::new(),
            true => format!("in the worst of {} {parts}, ", grouped(row.r())),
            false => format!("over {} {parts}, ", grouped(row.r())),
        }
    }

    pub(super) fn sees(&self, sight: Sight) -> bool {
        self.scored.traits.sees == Some(sight)
    }

    pub(super) fn is_linear_mod_2(&self) -> bool {
        self.sees(Sight::RecurrenceMod2)
    }

    pub(super) fn measure(&self) -> Measure {
        self.scored.traits.measure
    }

    pub(super) fn whereabouts(&self) -> Whereabouts {
        let Some((field, width)) = self.field() else { return Whereabouts(None) };
        let noun = if self.planned.layout.joins() { "32-bit word" } else { "output" };
        let words = match field.every {
            1 => format!("each {noun}"),
            every => format!("one {noun} in {every}"),
        };
        Whereabouts(match field.bits() {
            None => Some(format!("the changes between neighbouring bits of {words}")),
            Some(bits) if bits.len() < width as usize => {
                Some(format!("{} of {words}", bit_list(bits.fold(0, |mask, bit| mask | 1 << bit))))
            }
            Some(_) => (field.every > 1).then_some(words),
        })
    }
}
