//! The figures of a report, for the page and as files of their own.

mod band;
mod blocks;
mod cube;
mod entropy;
mod figure;
mod flaws;
mod good_source;
mod looks;
mod outputs;
mod values;

pub use band::CAPTION as BAND_CAPTION;
pub use blocks::p_histograms;
pub use entropy::of_assessment;
pub use figure::{Figure, slug};
pub use flaws::of_flaws;
pub use looks::evidence;

use crate::report::Report;

/// The figures of the source's flaws and of an open-ended run, and then those of its outputs.
pub fn most_telling_first(source: &Report) -> Vec<Figure> {
    of_flaws(source)
        .into_iter()
        .flatten()
        .chain(evidence(source))
        .chain(of_outputs(source))
        .collect()
}

/// The figures of a sampler's values, of the source's first outputs, and of its spectral test.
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
    let values = source.portrait.iter().flat_map(values::draw);
    values.chain(drawn.flatten()).chain(blocks::merit(source)).collect()
}
