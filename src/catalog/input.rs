//! The forms in which a test can see the stream.

use crate::stream::Bits;

/// A form of the stream: `[u64]` for outputs in [0, M), `[f64]` for uniforms in [0, 1), or [`Bits`].
///
/// In `exact` mode the uniforms and bits of a perfect source are perfect, whatever its range.
pub trait Input: SealedInput {}

impl Input for [u64] {}
impl Input for [f64] {}
impl Input for Bits {}

/// Which [`Input`] a test takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputForm {
    Outputs,
    Uniforms,
    Bits,
}

impl InputForm {
    /// The memory that `len` items take.
    pub fn bytes(self, len: u64) -> u64 {
        match self {
            Self::Outputs | Self::Uniforms => len.saturating_mul(8),
            Self::Bits => len / 8,
        }
    }
}

/// A reusable buffer for the next chunk. Only the field of the test's form is read.
#[derive(Clone, Default)]
pub struct Chunk {
    pub outputs: Vec<u64>,
    pub uniforms: Vec<f64>,
    pub bits: Bits,
}

impl Chunk {
    pub fn is_empty(&self) -> bool {
        self.outputs.is_empty() && self.uniforms.is_empty() && self.bits.is_empty()
    }

    pub fn clear(&mut self) {
        self.outputs.clear();
        self.uniforms.clear();
        self.bits.clear();
    }
}

pub trait SealedInput {
    const FORM: InputForm;
    fn of(chunk: &Chunk) -> &Self;

    /// The outputs themselves, if that is this form.
    fn of_outputs(_: &[u64]) -> Option<&Self> {
        None
    }
}

impl SealedInput for [u64] {
    const FORM: InputForm = InputForm::Outputs;
    fn of(chunk: &Chunk) -> &Self {
        &chunk.outputs
    }

    fn of_outputs(outputs: &[u64]) -> Option<&Self> {
        Some(outputs)
    }
}

impl SealedInput for [f64] {
    const FORM: InputForm = InputForm::Uniforms;
    fn of(chunk: &Chunk) -> &Self {
        &chunk.uniforms
    }
}

impl SealedInput for Bits {
    const FORM: InputForm = InputForm::Bits;
    fn of(chunk: &Chunk) -> &Self {
        &chunk.bits
    }
}
