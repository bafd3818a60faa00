//! A sample as run.json holds it.

use super::one_line::OneLine;
use crate::report::sample::{self, Sample};
use crate::stream::Range;
use data_encoding::BASE64;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct PackedSample {
    histogram: OneLine<Vec<u64>>,
    ones: OneLine<Vec<u64>>,
    outputs: usize,
    /// The outputs' binary digits, the highest first, padded with zeros to whole bytes.
    base64: String,
}

impl PackedSample {
    pub fn new(sample: &Sample, range: Range) -> Self {
        let mut bytes = vec![0; (sample.first.len() * range.width() as usize).div_ceil(8)];
        for (place, bit) in sample::bits(sample.first.iter().copied(), range.width()).enumerate() {
            bytes[place / 8] |= u8::from(bit) << (7 - place % 8);
        }
        Self {
            histogram: OneLine(sample.histogram.clone()),
            ones: OneLine(sample.ones.clone()),
            outputs: sample.first.len(),
            base64: BASE64.encode(&bytes),
        }
    }

    /// `None` if this is no sample of outputs in `range`.
    pub fn unpack(&self, range: Range) -> Option<Sample> {
        let (bytes, width) = (BASE64.decode(self.base64.as_bytes()).ok()?, range.width() as usize);
        let bit = |place: usize| Some(u64::from(bytes.get(place / 8)? >> (7 - place % 8) & 1));
        let output = |index: usize| {
            let mut places = index * width..(index + 1) * width;
            let output = places.try_fold(0, |output, place| Some(output << 1 | bit(place)?))?;
            (output <= range.max()).then_some(output)
        };
        let sample = Sample {
            first: (0..self.outputs).map(output).collect::<Option<_>>()?,
            histogram: self.histogram.0.clone(),
            ones: self.ones.0.clone(),
        };
        let has_bins = sample.histogram.len() + 1 == sample::bin_edges(range).len();
        (has_bins && sample.ones.len() == width).then_some(sample)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outputs_are_packed_highest_bit_first_and_come_back() {
        let range = Range::new(13).unwrap();
        let sample = Sample::new(&[12, 1, 10], range);
        let mut packed = PackedSample::new(&sample, range);
        assert_eq!(BASE64.decode(packed.base64.as_bytes()).unwrap(), [0xC1, 0xA0]);
        assert_eq!(packed.unpack(range), Some(sample));
        packed.outputs = usize::MAX;
        assert_eq!(packed.unpack(range), None);
    }
}
