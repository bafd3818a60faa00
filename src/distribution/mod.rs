//! What a source's values should follow.

mod continuous;

use crate::spec::{Args, Bounds, Call, FromValue, Param, Value, parse_as_value, unknown_name};
use continuous::{Curve, FAMILIES, needs};
use std::fmt::{self, Display};
use std::sync::Arc;

/// Larger values would overflow when a distribution function squares them.
const LARGEST: f64 = 1e150;

#[derive(Clone)]
enum Values {
    Continuous(Arc<Curve>),
    Integers(Bounds),
}

/// A distribution with its parameters, such as `normal(0,1)` or `uniform-int(1,6)`.
#[derive(Clone)]
pub struct Distribution {
    spec: String,
    distribution: Values,
}

impl Distribution {
    /// The bounds of `uniform-int`.
    pub(crate) fn integers(&self) -> Option<Bounds> {
        match self.distribution {
            Values::Integers(bounds) => Some(bounds),
            Values::Continuous(_) => None,
        }
    }

    /// Whether a continuous distribution can give `x`.
    pub(crate) fn supports(&self, x: f64) -> bool {
        matches!(&self.distribution, Values::Continuous(curve) if x.is_finite() && curve.support.contains(&x))
    }

    /// P(X ≤ x) under a continuous distribution.
    pub(crate) fn cdf(&self, x: f64) -> f64 {
        match &self.distribution {
            Values::Continuous(curve) if x >= *curve.support.end() => 1.0,
            Values::Continuous(curve) if x > curve.support.start() + 1.0 / LARGEST => {
                (curve.cdf)(x.clamp(-LARGEST, LARGEST))
            }
            _ => 0.0,
        }
    }

    /// The finite x with P(X ≤ x) = u, for u in (0, 1).
    pub(crate) fn quantile(&self, u: f64) -> f64 {
        if let Values::Continuous(curve) = &self.distribution
            && let Some(quantile) = &curve.quantile
        {
            return quantile(u).clamp(f64::MIN, f64::MAX);
        }
        // Doubles are ordered as their signed magnitudes are, so 64 halvings find x.
        let float = |rank: i64| f64::from_bits(rank.unsigned_abs()).copysign(rank as f64);
        let mut high = LARGEST.to_bits() as i64;
        let mut low = -high;
        while low + 1 < high {
            let middle = low.midpoint(high);
            *(if self.cdf(float(middle)) < u { &mut low } else { &mut high }) = middle;
        }
        float(high)
    }
}

fn bind(call: &Call, params: &[Param]) -> Result<Args, String> {
    call.bind(params).map_err(|error| error.to_string())
}

fn integers(call: &Call) -> Result<Values, String> {
    let ends: Vec<String> = bind(call, &[needs("low"), needs("high")])?
        .iter()
        .map(|(_, end)| end.to_string())
        .collect();
    Bounds::from_value(&Value::Scalar(ends.join(".."))).map(Values::Integers)
}

fn continuous(call: &Call) -> Result<Values, String> {
    let family = FAMILIES.iter().find(|family| family.name == call.name).ok_or_else(|| {
        let names = FAMILIES.iter().map(|family| family.name).chain(["uniform-int"]);
        unknown_name("distribution", &call.name, names)
    })?;
    let curve = (family.build)(&bind(call, family.params)?).map_err(|error| error.to_string())?;
    Ok(Values::Continuous(Arc::new(curve)))
}

impl FromValue for Distribution {
    fn from_value(value: &Value) -> Result<Self, String> {
        let spec = value.scalar()?.trim();
        let call = Call::parse(spec)?;
        let distribution =
            if call.name == "uniform-int" { integers(&call) } else { continuous(&call) }?;
        Ok(Self { spec: spec.to_owned(), distribution })
    }
}

parse_as_value!(Distribution);

impl Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.spec)
    }
}

impl fmt::Debug for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}
