//! Numbers as reports print them. A p-value never underflows to 0.

use crate::math::real::exp;
use crate::verdict::Verdict;
use std::f64::consts::LN_10;

/// Below this logarithm an f64 starts to lose digits.
const LN_SMALLEST: f64 = -700.0;

/// The shortest digits that read back as `value`.
pub fn full(value: f64) -> String {
    // Adding 0 turns −0 into 0.
    let digits = format!("{:?}", value + 0.0);
    digits.strip_suffix(".0").map(str::to_owned).unwrap_or(digits)
}

pub fn log10(ln_p: f64) -> String {
    full(ln_p / LN_10)
}

/// A p-value at full precision, such as `0.25` or `3.141593e-5000`.
pub fn full_p(ln_p: f64) -> String {
    if ln_p < LN_SMALLEST && ln_p.is_finite() { scientific(ln_p, 6) } else { full(exp(ln_p)) }
}

/// A p-value in at most seven characters: `0.250`, `3.1e-17`, `3e-500`, `<1e-999`.
pub fn short_p(ln_p: f64) -> String {
    match ln_p / LN_10 {
        f64::NEG_INFINITY => "0".into(),
        ..-999.0 => "<1e-999".into(),
        ..-99.0 => scientific(ln_p, 0),
        ..-2.0 => scientific(ln_p, 1),
        _ => format!("{:.3}", exp(ln_p)),
    }
}

/// Whether to show the gap from p to 1. In a row that passes it may be mere caution.
pub fn shows_gap_to_one(ln_q: f64, verdict: Verdict) -> bool {
    verdict > Verdict::Pass && ln_q < -7.0 && ln_q.is_finite()
}

fn scientific(ln_p: f64, decimals: usize) -> String {
    let exponent = (ln_p / LN_10).floor();
    let mantissa = format!("{:.decimals$}", exp((ln_p / LN_10 - exponent) * LN_10));
    if mantissa.starts_with("10") {
        return format!("{:.decimals$}e{}", 1.0, exponent + 1.0);
    }
    format!("{mantissa}e{exponent}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::ln;

    #[test]
    fn tiny_p_values_keep_their_size() {
        assert_eq!(full_p(ln(2.5) - 5000.0 * LN_10), "2.500000e-5000");
        assert_eq!(full_p(ln(0.25)), "0.25");
        assert_eq!([0.0, f64::NEG_INFINITY].map(full_p), ["1", "0"]);
    }

    #[test]
    fn short_p_values_round_into_the_next_decade() {
        assert_eq!([0.25, 9.99e-8, 3e-300].map(ln).map(short_p), ["0.250", "1.0e-7", "3e-300"]);
    }
}
