//! The figures of a saved report, for the page and as files of their own.

mod band;
mod blocks;
mod cube;
mod figure;
mod outputs;

pub use band::CAPTION as BAND_CAPTION;
pub use blocks::p_histograms;
pub use figure::Figure;

use super::page;
use super::saved::{Saved, SavedSource};

pub const FOLDER: &str = "plots";
/// The p-value histograms of one source that become files, the most evidence first.
const MOST_HISTOGRAM_FILES: usize = 200;

/// The figures of the source's first outputs, and of its spectral test.
pub fn of_outputs(source: &SavedSource) -> Vec<Figure> {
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

/// Each figure's path in the report's folder, and its SVG.
pub fn files(saved: &Saved) -> impl Iterator<Item = (String, String)> {
    let sampled = saved.sources.iter().zip(1..).filter(|(source, _)| source.sample.is_some());
    sampled.flat_map(|(source, number)| {
        let histograms = p_histograms(source, MOST_HISTOGRAM_FILES);
        of_outputs(source).into_iter().chain(histograms).map(move |figure| {
            let name = format!("{FOLDER}/{number:02}-{}-{}.svg", slug(&source.name), figure.name);
            (name, page::standalone(&figure, &source.name))
        })
    })
}

/// A short form of `text` that any file system and LaTeX take in a file's name.
fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut slug = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    slug.truncate(40);
    slug
}
