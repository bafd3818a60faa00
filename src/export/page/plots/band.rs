//! Bars against the band in which a good source keeps them.

use super::figure::{Axis, Figure, Frame};
use crate::math::binomial;
use crate::math::real::ln;

/// A good source has a bar outside the band in at most this share of figures.
const OUTSIDE: f64 = 0.01;
pub const CAPTION: &str = "A good source keeps all bars in the band 99 times in 100.";

pub struct Bar {
    pub span: (f64, f64),
    pub height: f64,
    pub band: (f64, f64),
}

/// The least and the greatest count of successes that the band holds, for one of `bars` bars.
pub fn limits(trials: u64, probability: f64, bars: usize) -> (f64, f64) {
    let ln_tail = ln(OUTSIDE / 2.0 / bars as f64);
    let first_count = |is_past: &dyn Fn(u64) -> bool| {
        let (mut low, mut high) = (0, trials);
        while low < high {
            let middle = low + (high - low) / 2;
            if is_past(middle) { high = middle } else { low = middle + 1 }
        }
        low as f64
    };
    let tails = |count| binomial::tails(count, trials, probability);
    (
        first_count(&|count| tails(count).ln_at_most() > ln_tail),
        first_count(&|count| tails(count).ln_above <= ln_tail),
    )
}

/// Draws `counts` in bins whose `edges` run from 0 to 1.
pub fn histogram(figure: &mut Figure, x: Axis, counted: &str, counts: &[u64], edges: &[f64]) {
    let trials = counts.iter().fold(0u64, |sum, &count| sum.saturating_add(count));
    let mut last = (0.0, (0.0, 0.0));
    let bar = |(&count, edge): (&u64, &[f64])| {
        let probability = edge[1] - edge[0];
        if (probability - last.0).abs() > 1e-12 {
            last = (probability, limits(trials, probability, counts.len()));
        }
        Bar { span: (edge[0], edge[1]), height: count as f64, band: last.1 }
    };
    let bars: Vec<_> = counts.iter().zip(edges.windows(2)).map(bar).collect();
    let top = bars.iter().fold(1.0_f64, |top, bar| top.max(bar.height).max(bar.band.1));
    let frame = Frame::wide(figure, x, Axis::new(counted, (0.0, top * 1.08), 1.0));
    draw(figure, &frame, &bars);
}

pub fn draw(figure: &mut Figure, frame: &Frame, bars: &[Bar]) {
    let info = |end: fn(&Bar) -> f64| {
        let ends =
            bars.iter().map(move |bar| [bar.span.0, bar.span.1].map(|x| frame.at(x, end(bar))));
        ends.flatten().collect::<Vec<_>>()
    };
    let (low, high) = (info(|bar| bar.band.0), info(|bar| bar.band.1));
    figure.lines("band", [low.iter().chain(high.iter().rev()).copied()]);
    for (class, is_inside) in [("bar", true), ("bar out", false)] {
        let bars =
            bars.iter().filter(|bar| (bar.band.0..=bar.band.1).contains(&bar.height) == is_inside);
        let corners = |bar: &Bar| {
            let gap = (bar.span.1 - bar.span.0) * 0.12;
            frame.corners((bar.span.0 + gap, bar.span.1 - gap), (0.0, bar.height))
        };
        figure.lines(class, bars.map(corners));
    }
    figure.lines("limit", [low, high]);
}

#[cfg(test)]
mod tests {
    #[test]
    fn limits_are_scipys() {
        // scipy.stats.binom.ppf([0.0005, 0.9995], n, 0.1)
        assert_eq!(super::limits(1000, 0.1, 10), (70.0, 132.0));
        assert_eq!(super::limits(10, 0.1, 10), (0.0, 5.0));
    }
}
