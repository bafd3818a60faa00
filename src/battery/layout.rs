//! How a test's items lie in a stream.

use super::words::{WORD_BITS, Words};
use crate::catalog::{InputForm, Mode, TestKind};
use crate::source::PatternFamily;
use crate::source::view::{Projection, View};
use crate::stream::Range;
use dashu_base::Gcd;

/// Outputs of this many bits or fewer are joined into words.
const WIDEST_JOINED: u32 = 8;

/// What a step through the stream takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StepKind {
    Output,
    /// The key of a sampler's value, or else an output.
    Value,
    /// One of the bits that the outputs give. They are `fair` unless they are the plain binary
    /// digits of an odd range, which `reference` mode reads.
    Bit {
        fair: bool,
    },
    /// A field of a word of fair bits.
    Word {
        width: u32,
        joining: Joining,
        field: Projection,
    },
}

/// How the stream's bits make a word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Joining {
    FirstBitHighest,
    /// This restores a generator's 32-bit words from their bytes.
    FirstByteLowest,
    /// A word is a column of so many bits, from as many rows of 32 as it takes.
    Columns(u32),
}

/// A test's way through the stream. Positions count bits, `output_bits` to an output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ItemLayout {
    pub input_form: InputForm,
    pub step: StepKind,
    /// The range of the values that the test sees.
    pub range: Range,
    pub output_bits: u64,
    /// The distance between steps.
    pub stride: u64,
}

impl ItemLayout {
    pub fn new(
        kind: &TestKind,
        words: Option<Words>,
        views: &[View],
        (range, family): (Range, Option<PatternFamily>),
        mode: Mode,
    ) -> Result<Self, String> {
        let (input_form, fair_bits) = (kind.input_form, range.fair_bits());
        if kind.takes_words || words.is_some() || !views.is_empty() {
            // Joining would mix the rows of different seeds.
            let (usual, usual_joining) = match family.is_some() || views.contains(&View::EachOutput)
            {
                true => (fair_bits, Joining::FirstBitHighest),
                false => usual_words(range),
            };
            let (width, first_views) =
                words.map_or(Ok((usual, Vec::new())), |words| words.cut_from(fair_bits))?;
            let field = Projection::new(width, &[&first_views, views].concat())?;
            let joining = match words {
                Some(Words::Columns(WORD_BITS)) => Joining::FirstBitHighest,
                Some(Words::Columns(_)) if field.every > 1 => {
                    return Err("columns cannot be combined with the view `every`".into());
                }
                Some(Words::Columns(bits)) => Joining::Columns(bits),
                _ => usual_joining,
            };
            let step = StepKind::Word { width, joining, field };
            let stride = u64::from(width) * field.every;
            return Ok(Self {
                input_form,
                step,
                range: field.range(),
                output_bits: fair_bits.into(),
                stride,
            });
        }
        let fair = mode == Mode::Exact || range.is_power_of_two();
        let output_bits = if fair { fair_bits } else { range.width() }.into();
        let (step, stride) = if input_form == InputForm::Bits {
            (StepKind::Bit { fair }, 1)
        } else {
            (if kind.takes_values { StepKind::Value } else { StepKind::Output }, output_bits)
        };
        Ok(Self { input_form, step, range, output_bits, stride })
    }

    /// The bits that one step gives to the test.
    fn step_bits(self) -> u64 {
        match self.step {
            StepKind::Output | StepKind::Value => self.output_bits,
            StepKind::Bit { .. } => 1,
            StepKind::Word { field, .. } => field.width.into(),
        }
    }

    /// The items that one step gives to the test: its bits, or one value.
    pub fn items_per_step(self) -> u64 {
        if self.input_form == InputForm::Bits { self.step_bits() } else { 1 }
    }

    /// The steps in a block of `len` bits, or else of `len` outputs or words.
    pub fn steps(self, len: u64, in_bits: bool) -> u64 {
        match self.step {
            _ if in_bits => len / self.step_bits(),
            StepKind::Bit { .. } => len * self.output_bits,
            _ => len,
        }
    }

    /// The inverse of [`steps`](Self::steps).
    pub fn len(self, steps: u64, in_bits: bool) -> u64 {
        match self.step {
            _ if in_bits => steps * self.step_bits(),
            StepKind::Bit { .. } => steps / self.output_bits,
            _ => steps,
        }
    }

    /// The position of the first step after `offset` outputs.
    pub fn start(self, offset: u64) -> u64 {
        (offset * self.output_bits).next_multiple_of(self.boundary())
    }

    /// Steps begin at multiples of this position.
    fn boundary(self) -> u64 {
        if let StepKind::Word { width, .. } = self.step { width.into() } else { 1 }
    }

    /// A step can begin with each output whose number is a multiple of this.
    pub fn grain(self) -> u64 {
        self.boundary() / self.boundary().gcd(self.output_bits)
    }

    /// A step needs the stream up to the next multiple of this position.
    pub fn group_bits(self) -> u64 {
        match self.step {
            StepKind::Word { joining: Joining::Columns(bits), .. } => {
                (WORD_BITS * WORD_BITS / bits).into()
            }
            _ => 1,
        }
    }

    /// The bits of the stream that one step is taken from, without those that it passes over.
    pub fn footprint(self) -> u64 {
        if let StepKind::Word { width, .. } = self.step { width.into() } else { self.stride }
    }

    /// Whether several outputs make one word.
    pub fn joins(self) -> bool {
        matches!(self.step, StepKind::Word { width, .. } if u64::from(width) > self.output_bits)
    }

    /// What the length of a block counts, as the test sees it.
    pub fn unit(self) -> &'static str {
        match self.input_form {
            InputForm::Bits => "bits",
            _ if self.joins() => "32-bit words",
            _ if self.step == StepKind::Value => "values",
            _ => "outputs",
        }
    }
}

/// The width of the words that tests see unless their battery says otherwise, and how they are made.
pub fn usual_words(range: Range) -> (u32, Joining) {
    let width = if range.fair_bits() <= WIDEST_JOINED { WORD_BITS } else { range.fair_bits() };
    (width, if range.size() == 256 { Joining::FirstByteLowest } else { Joining::FirstBitHighest })
}
