//! Tests of whole words, which examine low bits as hard as high ones.

pub mod bit_frequency;
