//! Tests of whole words, which examine low bits as hard as high ones.

pub mod autocorrelation;
pub mod avalanche;
pub mod bit_frequency;
pub mod bit_triples;
pub mod byte_pairs;
pub mod continuations;
pub mod duplicates;
pub mod extremes;
pub mod hamming_dependence;
pub mod phase_pattern;
pub mod repeats;
pub mod residue_pattern;
pub mod weight_tails;
pub mod word_frequency;
pub mod word_gap;

use crate::stream::Bits;

/// Calls `visit` on each consecutive piece of `width` bits, which is 8 or 16.
#[inline(always)]
fn for_each_piece(bits: &Bits, width: u32, mut visit: impl FnMut(usize)) {
    #[inline(always)]
    fn of_words<const WIDTH: usize>(words: &[u64], visit: &mut impl FnMut(usize)) {
        for word in words {
            (0..64 / WIDTH)
                .for_each(|piece| visit((word << (piece * WIDTH) >> (64 - WIDTH)) as usize));
        }
    }
    let whole = &bits.words()[..bits.len() / 64];
    match width {
        16 => of_words::<16>(whole, &mut visit),
        8 => of_words::<8>(whole, &mut visit),
        _ => unreachable!("a piece has 8 or 16 bits"),
    }
    let rest = whole.len() * 64 / width as usize..bits.len() / width as usize;
    rest.for_each(|piece| visit(bits.field(piece * width as usize, width) as usize));
}
