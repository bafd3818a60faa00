//! The columns `value`, `p_value` and `log10_p`, which both CSV files have.

use crate::export::numbers::{full, full_p};
use crate::verdict::{Probability, Real};

pub fn write(value: Option<Real>, p: Option<Probability>) -> [String; 3] {
    [value.map(|value| full(value.0)), p.map(full_p), p.map(|p| full(p.log10.0))]
        .map(Option::unwrap_or_default)
}

pub fn probability(p_value: Option<f64>, log10_p: Option<f64>) -> Option<Probability> {
    Some(Probability { value: Real(p_value?), log10: Real(log10_p?) })
}
