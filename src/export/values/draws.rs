//! Turns outputs into integers of another range.

use crate::error::{Error, Result};
use crate::stream::{Range, Stream};

/// A good generator is rejected this often in a row with chance below 2^-1000.
const MOST_REJECTIONS: usize = 1000;

/// Unbiased draws: outputs are joined until they cover the range, and the excess is rejected.
pub struct Draws<'a> {
    pub stream: Box<dyn Stream + 'a>,
    pub range: Range,
}

impl Draws<'_> {
    fn draw(&mut self) -> Result<Option<u64>> {
        let (base, size) = (self.stream.range().size(), self.range.size());
        for _ in 0..MOST_REJECTIONS {
            let (mut value, mut covered, mut output) = (0, 1, [0]);
            while covered < size {
                if self.stream.read(&mut output)? == 0 {
                    return Ok(None);
                }
                (value, covered) = (value * base + u128::from(output[0]), covered * base);
            }
            // The quotient depends on the high digits, which are an LCG's better ones.
            let draw = value / (covered / size);
            if draw < size {
                return Ok(Some(draw as u64));
            }
        }
        Err(Error::bad_source(format!(
            "{MOST_REJECTIONS} draws in a row were rejected, so the generator is stuck; try another seed"
        )))
    }
}

impl Stream for Draws<'_> {
    fn range(&self) -> Range {
        self.range
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        for (done, output) in outputs.iter_mut().enumerate() {
            let Some(draw) = self.draw()? else { return Ok(done) };
            *output = draw;
        }
        Ok(outputs.len())
    }
}
