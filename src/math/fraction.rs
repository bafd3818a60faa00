//! Continued fractions.

/// Far more terms than any caller needs: the centre of a binomial of 2⁶⁴ trials takes most.
const MAX_TERMS: u32 = 100_000_000;

/// b₀ + a₁/(b₁ + a₂/(b₂ + …)) by Lentz's method, where `term(m)` is (aₘ, bₘ) and b₀ ≠ 0.
pub fn evaluate(b0: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let (mut value, mut numerator_ratio, mut denominator_ratio) = (b0, b0, 0.0);
    for m in 1..MAX_TERMS {
        let (a, b) = term(f64::from(m));
        numerator_ratio = b + a / numerator_ratio;
        denominator_ratio = 1.0 / (b + a * denominator_ratio);
        let change = numerator_ratio * denominator_ratio;
        value *= change;
        if change.is_nan() || (change - 1.0).abs() <= 2.0 * f64::EPSILON {
            break;
        }
    }
    value
}
