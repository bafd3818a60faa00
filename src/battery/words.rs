//! The 32-bit words that TestU01's batteries test, and how they are taken from the outputs.

use crate::source::view::View;
use crate::spec::{FromValue, Value, unknown_name};
use std::fmt::{self, Display};

pub const WORD_BITS: u32 = 32;
/// The most bits of a word that nearly all of TestU01's tests need. Narrower outputs are joined.
const LEAST_WHOLE_BITS: u32 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Words {
    /// 32 bits of each output.
    Half { is_low: bool, is_reversed: bool },
    /// The stream's bits in rows of 32, read in columns of this many bits. 32 leaves their order.
    Columns(u32),
}

const NAMES: [(&str, Words); 10] = [
    ("high", Words::Half { is_low: false, is_reversed: false }),
    ("high-reversed", Words::Half { is_low: false, is_reversed: true }),
    ("low", Words::Half { is_low: true, is_reversed: false }),
    ("low-reversed", Words::Half { is_low: true, is_reversed: true }),
    ("stream", Words::Columns(WORD_BITS)),
    ("columns:16", Words::Columns(16)),
    ("columns:8", Words::Columns(8)),
    ("columns:4", Words::Columns(4)),
    ("columns:2", Words::Columns(2)),
    ("columns:1", Words::Columns(1)),
];

impl Words {
    /// The customary set for a generator of 64 bits.
    pub const HALVES: [Self; 4] = [NAMES[0].1, NAMES[1].1, NAMES[2].1, NAMES[3].1];

    /// The width of the words that are cut from outputs of `output_bits`, and the views that leave
    /// the bits that are meant.
    pub(super) fn cut_from(self, output_bits: u32) -> Result<(u32, Vec<View>), String> {
        let Self::Half { is_low, is_reversed } = self else { return Ok((WORD_BITS, Vec::new())) };
        if is_low && output_bits <= WORD_BITS {
            return Err(format!("outputs of {output_bits} bits have no second half"));
        }
        let half = if is_low { View::Low(WORD_BITS) } else { View::High(WORD_BITS) };
        let views = [half].into_iter().chain(is_reversed.then_some(View::ReverseBits)).collect();
        Ok((if output_bits < LEAST_WHOLE_BITS { WORD_BITS } else { output_bits }, views))
    }
}

impl FromValue for Words {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        let found = NAMES.iter().find(|(name, _)| *name == text);
        found.map(|pair| pair.1).ok_or_else(|| unknown_name("value", text, NAMES.map(|it| it.0)))
    }
}

impl Display for Words {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(NAMES.iter().find(|(_, words)| words == self).map_or("", |pair| pair.0))
    }
}

impl serde::Serialize for Words {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
