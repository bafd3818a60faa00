//! Reverses the bits of each output.

use super::options::BitOrder;
use crate::error::{Error, Result};
use crate::stream::{Range, Reading, Stream};

/// `stream`, with the bits of each output turned if the least significant comes first.
pub fn ordered<'a>(
    stream: Box<dyn Stream + 'a>,
    order: Option<BitOrder>,
) -> Result<Box<dyn Stream + 'a>> {
    match (order, stream.range()) {
        (Some(BitOrder::Lsb), range) if range.is_power_of_two() => {
            Ok(Box::new(LowestFirst(stream)))
        }
        (Some(BitOrder::Lsb), range) => Err(Error::bad_source(format!(
            "<<bit_order lsb>> needs a range that is a power of two, not {range}"
        ))),
        _ => Ok(stream),
    }
}

struct LowestFirst<'a>(Box<dyn Stream + 'a>);

impl Stream for LowestFirst<'_> {
    fn range(&self) -> Range {
        self.0.range()
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let (count, spare) = (self.0.read(outputs)?, 64 - self.range().width());
        outputs[..count].iter_mut().for_each(|output| *output = output.reverse_bits() >> spare);
        Ok(count)
    }

    fn remaining(&self) -> Option<u64> {
        self.0.remaining()
    }

    fn reading(&self) -> Reading {
        self.0.reading()
    }
}
