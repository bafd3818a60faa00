//! The figures of a report, for the page and as files of their own.

mod band;
mod blocks;
mod cube;
mod entropy;
mod figure;
mod outputs;

pub use band::CAPTION as BAND_CAPTION;
pub use blocks::p_histograms;
pub use entropy::of_assessment;
pub use figure::{Figure, slug};

use crate::report::Report;

/// The figures of the source's first outputs, and of its spectral test.
pub fn of_outputs(source: &Report) -> Vec<Figure> {
    let draw = [
        outputs::histogram,
        outputs::trace,
        outputs::pairs,
        cube::triples,
        outputs::bitmap,
        outputs::bit_bias,
    ];
    let drawn = source.sample.iter().flat_map(|sample| draw.map(|draw| draw(sample, source.range)));
    drawn.flatten().chain(blocks::merit(source)).collect()
}
