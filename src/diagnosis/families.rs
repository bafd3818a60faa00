//! The kind of flaw that each test looks for, and what it counts, in a user's terms.

/// The tests of one family see one flaw from different sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlawFamily {
    Uneven,
    Repeats,
    Dependence,
    Patterns,
    Points,
    Linear,
    /// A test of the user's own.
    Unknown,
}

impl FlawFamily {
    pub fn name(self) -> &'static str {
        match self {
            Self::Uneven => "Uneven values",
            Self::Repeats => "Repeats",
            Self::Dependence => "Dependence",
            Self::Patterns => "Bit patterns",
            Self::Points => "Uneven points",
            Self::Linear => "Rank and complexity",
            Self::Unknown => "Own test",
        }
    }
}

/// A test's family, and a plural for what it counts.
pub fn of(test: &str, statistic: &str) -> (FlawFamily, &'static str) {
    use FlawFamily::*;
    match (test, statistic) {
        ("chi2" | "ks" | "ad", _) => (Uneven, "the outputs"),
        ("monobit" | "bit-frequency", _) | ("fips140-2", "monobit") => {
            (Uneven, "the ones and zeros")
        }
        ("word-frequency", _) => (Uneven, "the values of short pieces"),
        ("ent", "entropy" | "chi2" | "mean") => (Uneven, "the values of the bytes"),
        ("extremes", _) => (Uneven, "very small, large or round values"),
        ("repeats" | "duplicates" | "cycle" | "echo", _) => (Repeats, "the repeats"),
        ("word-gap" | "universal", _) => (Repeats, "the waits until a pattern comes again"),
        ("byte-pairs" | "continuations", _) => (Repeats, "the repeats of a few bytes"),
        ("permutation", _) => (Dependence, "the orders of successive outputs"),
        ("runs-up-down" | "run-lengths", _) => (Dependence, "the rising and falling stretches"),
        ("gap", _) => (Dependence, "the waits between visits to an interval"),
        ("poker", _) => (Dependence, "the numbers of different digits in a hand"),
        ("coupon-collector", _) => (Dependence, "the waits until every digit has come"),
        ("max-of-t", _) => (Dependence, "the largest of successive outputs"),
        ("mean-of-t" | "sum-collector", _) => (Dependence, "the sums of successive outputs"),
        ("product-of-t" | "savir", _) => (Dependence, "the products of successive outputs"),
        ("weight-distribution", _) => {
            (Dependence, "the numbers of successive outputs in an interval")
        }
        ("gcd", _) => (Dependence, "the common divisors of successive outputs"),
        ("serial-correlation" | "autocorrelation" | "ent", _) => {
            (Dependence, "the correlations between outputs")
        }
        ("hamming-independence" | "hamming-correlation" | "hamming-dependence", _) => {
            (Dependence, "the numbers of ones in neighbouring stretches")
        }
        ("avalanche" | "weight-tails", _) => {
            (Dependence, "the numbers of bits in which two outputs differ")
        }
        ("bit-triples" | "bit-correlation", _) => (Dependence, "the XORs of nearby bits"),
        ("residue-pattern", _) => (Dependence, "the sums of nearby outputs mod 3"),
        ("phase-pattern", _) => (Dependence, "the patterns at each phase of a counter"),
        ("far-lags", "rank") => (Linear, "the XORs of bits that lie far apart"),
        ("far-lags", _) => (Dependence, "the correlations between outputs that lie far apart"),
        ("lagged-sum" | "lagged-carry" | "lagged-residue", _) => {
            (Dependence, "the sums of outputs at fixed lags")
        }
        ("runs" | "bit-runs" | "longest-run", _) => (Patterns, "the runs of equal bits"),
        ("block-frequency", _) => (Patterns, "the numbers of ones in short stretches"),
        ("cusum" | "random-walk" | "random-excursions" | "random-excursions-variant", _) => {
            (Patterns, "the random walks that the bits make")
        }
        ("dft" | "mean-spectrum", _) => (Patterns, "the peaks in the spectrum of the bits"),
        ("serial" | "approximate-entropy" | "lempel-ziv" | "string-periods" | "fips140-2", _)
        | ("overlapping-template" | "non-overlapping-template", _) => {
            (Patterns, "the short patterns of bits")
        }
        ("birthday-spacings", _) => (Points, "the spacings between points"),
        ("collision" | "close-pairs" | "bit-match", _) => {
            (Points, "the near misses between points")
        }
        ("lattice" | "spectral", _) => (Points, "the weighted sums of successive outputs"),
        ("matrix-rank" | "large-rank", _) => (Linear, "the ranks of matrices of the bits"),
        ("linear-complexity" | "complexity-jumps" | "bit-complexity" | "coin-complexity", _)
        | ("modular-complexity", _) => (Linear, "the lengths of the shortest recurrences"),
        _ => (Unknown, "the statistics"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_test_has_a_family() {
        for kind in crate::catalog::REGISTRY {
            assert_ne!(of(kind.name, "").0, FlawFamily::Unknown, "{}", kind.name);
        }
    }
}
