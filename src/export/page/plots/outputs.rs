//! Flat figures of a source's first outputs. There is none where the outputs are too few.

use super::band::{self, Bar};
use super::figure::{Axis, Figure, Frame};
use crate::report::sample::{self, BITMAP_SIDE, POINTS, Sample};
use crate::stream::Range;
use std::fmt::Write;

const TRACE_LEN: usize = 300;

/// The outputs that scatter plots draw, as u = output/M.
pub fn uniforms(sample: &Sample, range: Range) -> Vec<f64> {
    sample.first.iter().take(POINTS).map(|&output| output as f64 / range.size() as f64).collect()
}

pub fn histogram(sample: &Sample, range: Range) -> Option<Figure> {
    let counted = Some(sample.counted()).filter(|&counted| counted > 0)?;
    let caption = format!("The first {counted} outputs. {}", band::CAPTION);
    let mut figure = Figure::new("histogram", "Histogram of outputs", caption);
    let edges = sample::bin_edges(range).into_iter().map(|edge| edge as f64 / range.size() as f64);
    let x = Axis::unit(&format!("u = output / {range}"));
    band::histogram(&mut figure, x, "outputs", &sample.histogram, &edges.collect::<Vec<_>>());
    Some(figure)
}

pub fn trace(sample: &Sample, range: Range) -> Option<Figure> {
    let len = Some(sample.first.len().min(TRACE_LEN)).filter(|&len| len > 1)?;
    let caption = format!("The first {len} outputs in order. A short period shows as a pattern.");
    let mut figure = Figure::new("trace", "Trace", caption);
    let frame =
        Frame::wide(&mut figure, Axis::new("n", (0.0, len as f64), 1.0), Axis::unit("u(n)"));
    let points = uniforms(sample, range).into_iter().take(len).enumerate();
    let points = points.map(|(n, u)| frame.at(n as f64, u));
    figure.lines("trace", [points.clone()]);
    figure.dots(points);
    Some(figure)
}

pub fn pairs(sample: &Sample, range: Range) -> Option<Figure> {
    let u = Some(uniforms(sample, range)).filter(|u| u.len() > 1)?;
    let grid =
        if range.size() <= 256 { format!(" {range} × {range} grid") } else { " square".into() };
    let caption =
        format!("Of the first {} outputs. A good source fills the{grid} evenly.", u.len());
    let mut figure = Figure::new("pairs", "Successive pairs", caption);
    let frame = Frame::square(&mut figure, Axis::unit("u(n)"), Axis::unit("u(n+1)"));
    figure.dots(u.windows(2).map(|pair| frame.at(pair[0], pair[1])));
    Some(figure)
}

/// Each row holds whole outputs, so that a weak bit makes a column.
pub fn bitmap(sample: &Sample, range: Range) -> Option<Figure> {
    let width = range.fair_bits();
    let columns = BITMAP_SIDE / width as usize * width as usize;
    let fair = sample.first.iter().copied().filter(|&output| u128::from(output) >> width == 0);
    let bits: Vec<bool> = sample::bits(fair, width).take(columns * BITMAP_SIDE).collect();
    let rows = Some(bits.len().div_ceil(columns)).filter(|&rows| rows > 0)?;
    let mut caption = format!(
        "{} outputs to a row, highest bit first; a mark is a 1. A good source looks like noise.",
        columns / width as usize
    );
    if width < range.width() {
        caption += &format!(" Outputs from 2^{width} up are left out, so that the bits are fair.");
    }
    let mut figure = Figure::new("bitmap", "Bitmap", caption);
    let side = BITMAP_SIDE as f64;
    let (x, y) =
        (Axis::new("bit in the row", (0.0, side), 1.0), Axis::new("row", (side, 0.0), 1.0));
    Frame::square(&mut figure, x, y);
    // In units of one bit; figure.svg scales them to the frame.
    let mut d = String::with_capacity(rows * columns * 2);
    for (y, row) in bits.chunks(columns).enumerate() {
        let _ = write!(d, "M0 {y}");
        for run in row.chunk_by(|a, b| a == b) {
            let _ =
                if run[0] { write!(d, "h{}", run.len()) } else { write!(d, "m{} 0", run.len()) };
        }
    }
    figure.path("bits", d);
    Some(figure)
}

pub fn bit_bias(sample: &Sample, range: Range) -> Option<Figure> {
    let counted = Some(sample.counted()).filter(|&counted| counted > 0)?;
    let mut last = (0.0, (0.0, 0.0));
    let bar = |(bit, &ones): (usize, &u64)| {
        let probability = share_of_ones(range, bit);
        if probability != last.0 {
            last = (probability, band::limits(counted, probability, sample.ones.len()));
        }
        let excess = |ones: f64| 100.0 * (ones / counted as f64 - probability);
        Bar {
            span: (bit as f64 - 0.5, bit as f64 + 0.5),
            height: excess(ones as f64),
            band: (excess(last.1.0), excess(last.1.1)),
        }
    };
    let bars: Vec<_> = sample.ones.iter().enumerate().map(bar).collect();
    let heights = bars.iter().flat_map(|bar| [bar.height, bar.band.0, bar.band.1]);
    let top = 1.15 * heights.fold(0.1_f64, |top, height| top.max(height.abs()));
    let caption = format!("The first {counted} outputs. {}", band::CAPTION);
    let mut figure = Figure::new("bit-bias", "Bias of each bit", caption);
    let x = Axis::new("bit (0 is the lowest)", (-0.5, bars.len() as f64 - 0.5), 1.0);
    let frame =
        Frame::wide(&mut figure, x, Axis::new("excess of ones, % of outputs", (-top, top), 0.0));
    band::draw(&mut figure, &frame, &bars);
    Some(figure)
}

/// The share of the range's values in which `bit` is 1.
fn share_of_ones(range: Range, bit: usize) -> f64 {
    let (size, half) = (range.size(), 1u128 << bit);
    (size / (2 * half) * half + (size % (2 * half)).saturating_sub(half)) as f64 / size as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_share_of_ones_is_that_of_the_whole_range() {
        for (size, bit) in
            [2, 13, 1000].into_iter().flat_map(|size| (0..10).map(move |bit| (size, bit)))
        {
            let ones = (0..size).filter(|value| value >> bit & 1 == 1).count();
            assert_eq!(share_of_ones(Range::new(size).unwrap(), bit), ones as f64 / size as f64);
        }
    }
}
