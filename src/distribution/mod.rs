//! The distributions that `--distribution` names.

use crate::spec::{Args, Bounds, Call, FromValue, Param, Value, parse_as_value, unknown_name};
use statrs::distribution::{self as families, ContinuousCDF};
use std::fmt::{self, Display};
use std::sync::Arc;

/// Larger values would overflow when a distribution function squares them.
const LARGEST: f64 = 1e150;
/// Within these shapes and degrees of freedom, statrs's series converge.
const SHAPES: std::ops::RangeInclusive<f64> = 0.01..=1e4;

type Continuous = Arc<dyn ContinuousCDF<f64, f64> + Send + Sync>;

struct Family {
    name: &'static str,
    params: &'static [Param],
    /// Whether statrs has a closed form for the quantile.
    invertible: bool,
    build: fn(&[f64]) -> Result<Continuous, String>,
}

const fn needs(name: &'static str) -> Param {
    Param::required(name, "a parameter of the distribution")
}

const fn or(name: &'static str, default: &'static str) -> Param {
    Param::with_default(name, default, "a parameter of the distribution")
}

macro_rules! families {
    ($($name:literal $invertible:literal $params:expr => |$p:ident| $distribution:expr;)*) => {
        &[$(Family {
            name: $name,
            params: &$params,
            invertible: $invertible,
            build: |$p| Ok(Arc::new($distribution.map_err(|error| error.to_string())?)),
        }),*]
    };
}

const FAMILIES: &[Family] = families! {
    "uniform" true [or("low", "0"), or("high", "1")] => |p| families::Uniform::new(p[0], p[1]);
    "normal" true [or("mean", "0"), or("sd", "1")] => |p| families::Normal::new(p[0], p[1]);
    "lognormal" true [or("mu", "0"), or("sigma", "1")] => |p| families::LogNormal::new(p[0], p[1]);
    "exponential" true [or("rate", "1")] => |p| families::Exp::new(p[0]);
    "cauchy" true [or("location", "0"), or("scale", "1")] => |p| families::Cauchy::new(p[0], p[1]);
    "laplace" true [or("location", "0"), or("scale", "1")] => |p| families::Laplace::new(p[0], p[1]);
    "gumbel" false [or("location", "0"), or("scale", "1")] => |p| families::Gumbel::new(p[0], p[1]);
    "levy" false [or("location", "0"), or("scale", "1")] => |p| families::Levy::new(p[0], p[1]);
    "weibull" true [needs("shape"), or("scale", "1")] => |p| families::Weibull::new(p[0], p[1]);
    "pareto" true [needs("shape"), or("scale", "1")] => |p| families::Pareto::new(p[1], p[0]);
    "triangular" true [needs("low"), needs("high"), needs("mode")] => |p| families::Triangular::new(p[0], p[1], p[2]);
    "gamma" false [needs("shape"), or("rate", "1")] => |p| families::Gamma::new(p[0], p[1]);
    "erlang" false [needs("shape"), or("rate", "1")] => |p| families::Gamma::new(p[0], p[1]);
    "inverse-gamma" false [needs("shape"), or("scale", "1")] => |p| families::InverseGamma::new(p[0], p[1]);
    "beta" false [needs("a"), needs("b")] => |p| families::Beta::new(p[0], p[1]);
    "chi" false [needs("df")] => |p| families::Chi::new(if p[0].fract() == 0.0 { p[0] as u64 } else { 0 });
    "chi2" false [needs("df")] => |p| families::ChiSquared::new(p[0]);
    "student-t" false [needs("df")] => |p| families::StudentsT::new(0.0, 1.0, p[0]);
    "f" false [needs("df1"), needs("df2")] => |p| families::FisherSnedecor::new(p[0], p[1]);
};

#[derive(Clone)]
enum Values {
    Continuous {
        distribution: Continuous,
        #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "for `generate`"))]
        invertible: bool,
    },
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
            Values::Continuous { .. } => None,
        }
    }

    /// Whether a continuous distribution can give `x`.
    pub(crate) fn supports(&self, x: f64) -> bool {
        matches!(&self.distribution, Values::Continuous { distribution, .. } if x.is_finite() && (distribution.min()..=distribution.max()).contains(&x))
    }

    /// P(X ≤ x) under a continuous distribution.
    pub(crate) fn cdf(&self, x: f64) -> f64 {
        match &self.distribution {
            Values::Continuous { distribution, .. } if x >= distribution.max() => 1.0,
            Values::Continuous { distribution, .. } if x > distribution.min() + 1.0 / LARGEST => {
                distribution.cdf(x.clamp(-LARGEST, LARGEST))
            }
            _ => 0.0,
        }
    }

    /// The finite x with P(X ≤ x) = u, for u in (0, 1).
    pub(crate) fn quantile(&self, u: f64) -> f64 {
        if let Values::Continuous { distribution, invertible: true } = &self.distribution {
            return distribution.inverse_cdf(u).clamp(f64::MIN, f64::MAX);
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
    let args = bind(call, family.params)?;
    let values = family.params.iter().map(|param| match param.name {
        "shape" | "a" | "b" | "df" | "df1" | "df2" => args.within(param.name, SHAPES),
        _ => args.get(param.name),
    });
    let values: Vec<f64> = values.collect::<Result<_, _>>().map_err(|error| error.to_string())?;
    if values.iter().any(|&value| value != 0.0 && !(1e-100..=1e100).contains(&value.abs())) {
        return Err("a parameter's size must be 0, or from 1e-100 to 1e100".into());
    }
    Ok(Values::Continuous { distribution: (family.build)(&values)?, invertible: family.invertible })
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
