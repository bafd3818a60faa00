//! The spectral test as text and as CSV.

use super::numbers::full;
use super::text::paragraph;
use crate::math::period::{PeriodFinding, period};
use crate::math::spectral::{self, LatticeQuality};
use crate::report::{LatticeFigures, SpectralReport};
use crate::stream::Recurrence;
use dashu_base::{BitTest, PowerOfTwo};
use dashu_int::UBig;
use std::fmt::{self, Display};

const LEGEND: &str = "All t-tuples lie on parallel hyperplanes, `distance` = 1/nu apart, of which \
    `planes` meet the unit cube. Some family, not always this widest one, has at most Marsaglia's \
    `bound`. Knuth accepts mu >= 0.1, and calls mu >= 1 excellent. `merit` is 1 for the best \
    possible lattice.";

impl SpectralReport {
    /// One line for each dimension, at full precision.
    pub fn to_csv(&self) -> String {
        csv_table(&self.lattices())
    }
}

/// The generator's parameters, its period and the figures.
impl Display for SpectralReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { spec, recurrence, figures } = self;
        let head = paragraph("Generator   ", spec) + &parameters(recurrence);
        let sections = [
            head + &period_lines(recurrence),
            table(figures),
            paragraph("", LEGEND),
            vectors(figures),
        ];
        f.write_str(&sections.join("\n"))
    }
}

fn parameters(recurrence: &Recurrence) -> String {
    let Recurrence { modulus, multipliers, increment, is_equivalent } = recurrence;
    let lead = if *is_equivalent { "As an LCG   " } else { "Parameters  " };
    let (m, a) = (whole(modulus), joined(multipliers, ", "));
    let a = if multipliers.len() > 1 { format!("[{a}]") } else { a };
    let used = spectral::lattice_modulus(recurrence);
    let why = if used == *modulus { "" } else { " = m/4, as c = 0, m = 2^e and a mod 8 is 3 or 5" };
    paragraph(lead, &format!("m={m}, a={a}, c={increment}"))
        + &paragraph("Modulus     ", &format!("{}{why}", whole(&used)))
}

fn period_lines(recurrence: &Recurrence) -> String {
    let k = recurrence.multipliers.len();
    let mut details = String::new();
    let summary = match period(recurrence) {
        PeriodFinding::HullDobell { coprime_increment, primes_divide, four_divides } => {
            for (holds, condition) in [
                (coprime_increment, "c and m have no common factor"),
                (primes_divide, "every prime factor of m divides a - 1"),
                (four_divides, "if 4 divides m, it divides a - 1"),
            ] {
                details += &format!("{:12}{:5}{condition}\n", "", if holds { "yes" } else { "NO" });
            }
            if coprime_increment && primes_divide && four_divides {
                format!("{}, full: the Hull-Dobell conditions hold", whole(&recurrence.modulus))
            } else {
                "less than m: not all the Hull-Dobell conditions hold".into()
            }
        }
        PeriodFinding::Order { order, largest } => {
            let rank = if order == largest {
                "no multiplier has a larger one".into()
            } else {
                format!("the best multipliers have {}", whole(&largest))
            };
            format!("{} from a state coprime to m: the order of a; {rank}", whole(&order))
        }
        PeriodFinding::NoOrder => {
            "a has no order, as it shares a factor with m: some states never recur".into()
        }
        PeriodFinding::Primitive(true) => {
            format!("m^{k} - 1 = {}, the maximal one", recurrence.modulus.pow(k) - 1u8)
        }
        PeriodFinding::Primitive(false) => {
            format!("not the maximal m^{k} - 1: the characteristic polynomial is not primitive")
        }
        PeriodFinding::Undecided(why) => format!("not determined: {why}"),
    };
    paragraph("Period      ", &summary) + &details
}

fn table(figures: &[LatticeQuality]) -> String {
    let line = |[t, nu_squared, distance, planes, bound, mu, merit]: [&str; 7]| {
        format!(
            "{t:>2} {nu_squared:>12} {distance:>11} {planes:>12} {bound:>12} {mu:>11} {merit:>11}\n"
        )
    };
    let mut text = line(["t", "nu^2", "distance", "planes", "bound", "mu", "merit"]);
    for figure in figures {
        // The nudge keeps a whole bound from rounding down to the integer below.
        let bound = (figure.marsaglia_bound * (1.0 + 1e-14)).floor();
        text += &line([
            &figure.dimension.to_string(),
            &short_count(&figure.nu_squared.to_string()),
            &short(figure.distance),
            &short_count(&figure.planes.to_string()),
            &short_count(&bound.to_string()),
            &short(figure.mu),
            &figure.merit.map_or("-".into(), short),
        ]);
    }
    text
}

fn vectors(figures: &[LatticeQuality]) -> String {
    let mut text = " t  exact nu^2, and the shortest vector (oldest output first)\n".to_owned();
    for LatticeQuality { dimension, nu_squared, vector, .. } in figures {
        let entry = format!("{nu_squared}  ({})", joined(vector, ", "));
        text += &paragraph(&format!("{dimension:>2}  "), &entry);
    }
    text
}

fn csv_table(figures: &[LatticeFigures]) -> String {
    let mut text =
        "dimension,nu_squared,distance,planes,marsaglia_bound,mu,merit,vector,modulus\n".to_owned();
    for figure in figures {
        let LatticeFigures { dimension, nu_squared, planes, modulus, .. } = figure;
        let [distance, bound, mu] = [figure.distance, figure.marsaglia_bound, figure.mu].map(full);
        let merit = figure.merit.map(full).unwrap_or_default();
        let vector = joined(&figure.vector, " ");
        text += &format!(
            "{dimension},{nu_squared},{distance},{planes},{bound},{mu},{merit},{vector},{modulus}\n"
        );
    }
    text
}

fn joined(numbers: &[impl ToString], separator: &str) -> String {
    numbers.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

/// In full, or as `2^31` where that is shorter.
fn whole(number: &UBig) -> String {
    let exponent = number.bit_len().saturating_sub(1);
    if number.is_power_of_two() && exponent > 13 {
        format!("2^{exponent}")
    } else {
        number.to_string()
    }
}

/// Up to 12 digits as they are; more as their first four and an exponent.
fn short_count(digits: &str) -> String {
    if digits.len() <= 12 {
        return digits.to_owned();
    }
    format!("{}.{}e{}", &digits[..1], &digits[1..4], digits.len() - 1)
}

fn short(value: f64) -> String {
    if (0.01..1000.0).contains(&value) { format!("{value:.4}") } else { format!("{value:.3e}") }
}
