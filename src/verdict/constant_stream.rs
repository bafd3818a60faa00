//! Keeps a constant stream from passing a test that cannot see it.
//!
//! Ties are broken by a hash, so a test of order, or of the bits of an odd range, can find a
//! constant stream perfectly random. Other tests may just have too little power.

use crate::battery::{Joining, Plan, Planned, StepKind};
use crate::catalog::{Mode, Score};
use crate::math::PValue;
use crate::math::real::ln;
use std::f64::consts::LN_2;

/// This check may raise a row's rate of false alarms by one part in this many.
const WEIGHT: f64 = 1000.0;
/// A row with this much evidence of its own is left as it is: ln 1e-15.
const LN_ENOUGH: f64 = -34.5;

/// The first values that a test was given are all the same.
pub struct ConstantStart {
    ln_p: f64,
    note: String,
    mode: Mode,
}

impl ConstantStart {
    /// Looks at as much of `sample`, the stream's first outputs, as `test` has read.
    pub fn find(plan: &Plan, test: &Planned, sample: &[u64]) -> Option<Self> {
        let outputs = &sample[..sample.len().min(test.outputs().try_into().unwrap_or(usize::MAX))];
        let of = |values: &[u64], size: u128, what: &str| {
            let (first, others) = values.split_first()?;
            others.iter().all(|value| value == first).then(|| Self {
                ln_p: ln(WEIGHT) - others.len() as f64 * ln(size as f64),
                note: format!("the first {} {what} are all {first}", values.len()),
                mode: plan.battery.mode,
            })
        };
        of(outputs, plan.range.size(), "outputs").or_else(|| match test.layout.step {
            StepKind::Word { width, joining: Joining::FirstBitHighest, field }
                if plan.range.is_power_of_two() && width == plan.range.width() =>
            {
                let mut fields: Vec<u64> =
                    outputs.iter().copied().step_by(field.every as usize).collect();
                field.apply(&mut fields);
                of(&fields, field.range().size(), "values in this view")
            }
            _ => None,
        })
    }

    /// `score`, or this evidence in its place if that has too little.
    pub fn overrule(&self, score: Score) -> Score {
        if score.is_figure || score.ln_evidence() <= LN_ENOUGH.max(self.ln_p + LN_2) {
            return score;
        }
        Score {
            // The textbook's p-value is still shown.
            p: if self.mode == Mode::Exact { PValue::from_ln_p(self.ln_p) } else { score.p },
            ln_at_least: self.ln_p,
            ln_at_most: 0.0,
            note: Some(self.note.as_str().into()),
            ..score
        }
    }
}
