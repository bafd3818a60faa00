//! The gamma and χ² distributions, and log-factorials.

use super::real::{ln, ln_1p};
use super::saddle_point::{deviance, ln_poisson_term, polynomial, stirling_error};
use super::{PValue, Tails, fraction, normal};
use std::f64::consts::TAU;

/// From this shape on, three terms of Temme's expansion are right to about 1e-13.
const LARGE_SHAPE: f64 = 1000.0;

/// The Taylor coefficients in η of c₀, c₁ and c₂ in Temme's uniform expansion (1979).
const TEMME: [&[f64]; 3] = [
    &[
        -1.0 / 3.0,
        1.0 / 12.0,
        -2.0 / 135.0,
        1.0 / 864.0,
        1.0 / 2835.0,
        -139.0 / 777_600.0,
        1.0 / 25515.0,
        -571.0 / 261_273_600.0,
        -281.0 / 151_559_100.0,
    ],
    &[-1.0 / 540.0, -1.0 / 288.0, 1.0 / 378.0, -77.0 / 77760.0, 1.0 / 4860.0],
    &[25.0 / 6048.0, -139.0 / 51840.0, 1.0 / 1296.0],
];

/// The regularised incomplete gamma function Q(shape, x), for shape > 0.
pub fn upper(shape: f64, x: f64) -> PValue {
    if x.is_nan() || !shape.is_finite() || shape < 0.0 {
        PValue::new(f64::NAN)
    } else if x <= 0.0 {
        PValue::new(1.0)
    } else if x == f64::INFINITY || shape == 0.0 {
        PValue::new(0.0)
    } else if shape >= LARGE_SHAPE && (x - shape).abs() < 0.2 * shape {
        uniform_expansion(shape, x)
    } else if x < shape + 1.0 {
        PValue::from_ln_q(ln_poisson_term(shape, x) + ln(lower_series(shape, x)))
    } else {
        let b0 = x - shape + 1.0;
        let legendre = fraction::evaluate(b0, |m| (m * (shape - m), b0 + 2.0 * m));
        PValue::from_ln_p(ln_poisson_term(shape, x) + ln(shape) - ln(legendre))
    }
}

/// P(χ² ≥ value) with `df` degrees of freedom.
pub fn chi_square(value: f64, df: f64) -> PValue {
    upper(0.5 * df, 0.5 * value)
}

/// The tails of `scale` times a χ² variable, rounded to multiples of `step`.
pub fn rounded_chi_square(value: f64, scale: f64, df: f64, step: f64) -> Tails {
    let null = |value: f64| chi_square(value / scale, df);
    Tails::between(null(value - step / 2.0), null(value + step / 2.0))
}

/// ln n!.
pub fn ln_factorial(n: u64) -> f64 {
    /// Those that a double can hold.
    static FACTORIALS: [f64; 171] = {
        let (mut table, mut n) = ([1.0; 171], 2);
        while n < table.len() {
            table[n] = table[n - 1] * n as f64;
            n += 1;
        }
        table
    };
    if n <= 170 { ln(FACTORIALS[n as usize]) } else { libm::lgamma(n as f64 + 1.0) }
}

/// ln C(n, k); −∞ when k > n.
pub fn ln_choose(n: u64, k: u64) -> f64 {
    if k > n {
        return f64::NEG_INFINITY;
    }
    let few = k.min(n - k);
    if few == 0 {
        return 0.0;
    }
    let (n, few, many) = (n as f64, few as f64, (n - few) as f64);
    let entropy = few * ln(n / few) - many * ln_1p(-few / n);
    entropy + 0.5 * ln(n / (TAU * few * many)) + stirling_error(n)
        - stirling_error(few)
        - stirling_error(many)
}

/// Σ xᵐ / ((shape + 1)…(shape + m)), for x < shape + 1.
fn lower_series(shape: f64, x: f64) -> f64 {
    let (mut sum, mut term, mut divisor) = (1.0, 1.0, shape);
    while term > 0.1 * f64::EPSILON * sum {
        divisor += 1.0;
        term *= x / divisor;
        sum += term;
    }
    sum
}

fn uniform_expansion(shape: f64, x: f64) -> PValue {
    let exponent = deviance(shape, x);
    let z = (2.0 * exponent).sqrt();
    let side = if x < shape { -1.0 } else { 1.0 };
    let eta = side * z / shape.sqrt();
    let correction = polynomial(&TEMME.map(|c| polynomial(c, eta)), 1.0 / shape) / shape.sqrt();
    let tail = PValue::from_ln_p(
        ln(normal::mills_ratio(z) + side * correction) - exponent - 0.5 * ln(TAU),
    );
    if x < shape { tail.flipped() } else { tail }
}
