//! With two cells, X² measures how far a binomial count lies from its mean.

use super::multinomial::Multinomial;
use crate::math::real::{ln_add, ln_complement};
use crate::math::{Tails, binomial};

pub fn tails(counts: &[u64], model: &Multinomial) -> Tails {
    let rarer = usize::from(model.expected[1] < model.expected[0]);
    let (count, mean) = (counts[rarer] as f64, model.expected[rarer]);
    let mirror = 2.0 * mean - count;
    let is_tie = (mirror - mirror.round()).abs() < 1e-14 * (mean + count);
    let mirror = if is_tie { mirror.round() } else { mirror };
    let (low, high) = (count.min(mirror), count.max(mirror));

    let null = |k: f64| binomial::tails(k as u64, model.n, mean / model.n as f64);
    let (mut ln_at, mut ln_above) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    let mut add_side = |end: f64, ln_mass, ln_beyond| {
        let ln_part = if end.fract() == 0.0 { &mut ln_at } else { &mut ln_above };
        *ln_part = ln_add(*ln_part, ln_mass);
        ln_above = ln_add(ln_above, ln_beyond);
    };
    let upper = null(high.ceil());
    add_side(high, upper.ln_at, upper.ln_above);
    if low == high {
        add_side(low, f64::NEG_INFINITY, upper.ln_below);
    } else if low >= 0.0 {
        let lower = null(low.floor());
        add_side(low, lower.ln_at, lower.ln_below);
    }
    let has_closer = high.ceil() - low.floor().max(-1.0) > 1.0;
    let ln_below =
        if has_closer { ln_complement(ln_add(ln_at, ln_above)) } else { f64::NEG_INFINITY };
    Tails { ln_below, ln_at, ln_above }
}
