//! Figures of a sampler's values, in their own units.

use super::band::{self, Bar};
use super::figure::{Axis, Figure, Frame};
use crate::spec::human::grouped;
use crate::stream::{PlacesPortrait, ValueBin, ValuesPortrait};

/// Shifts and scales values, so that the ticks of their axis are short.
struct Units {
    base: f64,
    unit: f64,
    ends: (f64, f64),
}

impl Units {
    /// `None` if the `values` are all the same.
    fn of(values: impl Iterator<Item = f64>) -> Option<Self> {
        let ends = values.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        let width = Some(ends.1 - ends.0).filter(|width| (1e-300..1e300).contains(width))?;
        let power = libm::log10(width).floor();
        let digits = (libm::log10(ends.1.abs()) - power).clamp(0.0, 17.0) as usize;
        let base = format!("{:.1$e}", ends.0.midpoint(ends.1), digits.saturating_sub(1));
        let base = if digits >= 3 { base.parse().ok()? } else { 0.0 };
        let unit =
            if (-3.0..9.0).contains(&power) { 1.0 } else { format!("1e{power}").parse().ok()? };
        Some(Self { base, unit, ends })
    }

    fn place(&self, value: f64) -> f64 {
        (value - self.base) / self.unit
    }

    fn axis(&self, name: &str, least_step: f64) -> Axis {
        let sign = if self.base < 0.0 { '+' } else { '−' };
        let shift = (self.base != 0.0).then(|| format!(" {sign} {:?}", self.base.abs()));
        let scale = (self.unit != 1.0).then(|| format!(", in units of {:e}", self.unit));
        let title = String::from_iter([Some(name.into()), shift, scale].into_iter().flatten());
        let (low, high) = (self.place(self.ends.0), self.place(self.ends.1));
        let margin = (high - low) / 40.0;
        Axis::new(title, (low - margin, high + margin), least_step / self.unit)
    }
}

pub fn histogram(ValuesPortrait { count, bins, are_whole, .. }: &ValuesPortrait) -> Option<Figure> {
    let units = Units::of(bins.iter().flat_map(|bin| [bin.span.0, bin.span.1]))?;
    let bar = |bin: &ValueBin| {
        let span = (units.place(bin.span.0), units.place(bin.span.1));
        let density = |found: f64| found / (*count).max(1) as f64 / (span.1 - span.0);
        let (least, most) =
            band::limits(*count, bin.probability.clamp(1e-300, 1.0 - 1e-16), bins.len());
        let bar =
            Bar { span, height: density(bin.found as f64), band: (density(least), density(most)) };
        ((span.0.midpoint(span.1), bin.probability / (span.1 - span.0)), bar)
    };
    let (curve, bars): (Vec<_>, Vec<_>) = bins.iter().map(bar).unzip();
    let top = bars.iter().fold(f64::MIN_POSITIVE, |top, bar| top.max(bar.height).max(bar.band.1));
    // Ticks have six decimals, which a wide distribution's density would not reach.
    let y = Axis::new("density", (0.0, 1.08 * top), 0.0);
    let y = if top < 1e-4 { y.with_ticks(vec![0.0]) } else { y };
    let caption = format!(
        "Of all {} values. The curve is the distribution's density. {}",
        grouped(*count),
        band::CAPTION
    );
    let mut figure = Figure::new("values", "Histogram of the values", caption);
    let frame = Frame::wide(&mut figure, units.axis("value", f64::from(u8::from(*are_whole))), y);
    band::draw(&mut figure, &frame, &bars);
    figure.lines("curve good", [curve.into_iter().map(|(x, y)| frame.at(x, y))]);
    Some(figure)
}

pub fn quantiles(
    ValuesPortrait { quantiles, are_scores, are_whole, .. }: &ValuesPortrait,
) -> Option<Figure> {
    let units = Units::of(quantiles.iter().flatten().copied())?;
    let (name, why) = match are_scores {
        true => {
            ("normal score", " The tails are heavy, so each value is drawn at its normal score.")
        }
        false => ("value", ""),
    };
    let caption = format!(
        "From the lowest value to the highest. A correct sampler follows the dashed line, and strays a little only at its ends.{why}"
    );
    let mut figure = Figure::new("q-q", "Q–Q plot", caption);
    let least_step = f64::from(u8::from(*are_whole && !are_scores));
    let [x, y] =
        ["expected", "found"].map(|which| units.axis(&format!("{which} {name}"), least_step));
    let frame = Frame::square(&mut figure, x, y);
    let at = |x, y| frame.at(units.place(x), units.place(y));
    figure.lines("limit", [[units.ends.0, units.ends.1].map(|end| at(end, end))]);
    figure.dots(quantiles.iter().map(|&[x, y]| at(x, y)));
    Some(figure)
}

pub fn matrix(
    PlacesPortrait { is_shuffle, first_item, items, places, counts }: &PlacesPortrait,
) -> Option<Figure> {
    let rows = counts.iter().flatten().map(|&count| count as f64).sum::<f64>() / places.0 as f64;
    let (first, item) = (f64::from(*first_item) - 0.5, if *is_shuffle { "card" } else { "item" });
    let span = |&(all, each): &(u64, u64), cell: usize| {
        let end = |cell: usize| first + (cell as f64 * each as f64).min(all as f64);
        (end(cell), end(cell + 1))
    };
    let caption = format!(
        "Of all {} rows. Red cells came too often and blue ones too seldom: pale by 2 standard deviations, and dark by 4. A fair one has a few pale cells, scattered at random.",
        grouped(rows as u64)
    );
    let mut figure = Figure::new("places", format!("Each {item} in each place"), caption);
    let axis = |title, all: u64| Axis::new(title, (first, first + all as f64), 1.0);
    let frame = Frame::square(&mut figure, axis(item, items.0), axis("place", places.0));
    let cells = counts.iter().enumerate().flat_map(|(place, row)| {
        row.iter().enumerate().map(move |(item, &found)| {
            let (x, y) = (span(items, item), span(places, place));
            let share = (x.1 - x.0) / items.0 as f64;
            let expected = rows * share * (y.1 - y.0);
            let class = match (found as f64 - expected) / (expected * (1.0 - share) + 1.0).sqrt() {
                4.0.. => "out",
                2.0.. => "warm",
                ..=-4.0 => "cold",
                ..=-2.0 => "pale",
                _ => "",
            };
            (class, x, y)
        })
    });
    for class in ["pale", "cold", "warm", "out"] {
        let chosen = cells.clone().filter(|cell| cell.0 == class);
        figure.lines(class, chosen.map(|(_, x, y)| frame.corners(x, y)));
    }
    (rows >= 1.0).then_some(figure)
}

pub fn scatter(points: &[[f32; 2]]) -> Option<Figure> {
    let units = |axis: usize| Units::of(points.iter().map(|point| point[axis].into()));
    let (x, y) = (units(0)?, units(1)?);
    let caption = format!("The first two coordinates of the first {} points.", points.len());
    let mut figure = Figure::new("points", "The points", caption);
    let frame = Frame::square(&mut figure, x.axis("x1", 0.0), y.axis("x2", 0.0));
    figure.dots(points.iter().map(|&[a, b]| frame.at(x.place(a.into()), y.place(b.into()))));
    Some(figure)
}
