//! Views: a part of each output, or a part of the outputs.

use crate::error::{Error, Result};
use crate::platform::simd::wide_kernel;
use crate::spec::{FromValue, Value, number, parse_as_value, quoted, unknown_name};
use crate::stream::{Notice, Range, Reading, Stream, Subfield};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use std::fmt::{self, Display};

const MOST_EVERY: u64 = 1 << 24;
/// A good source is never above the limit this often in a row: each time has a chance below ½.
const MOST_REJECTIONS: u32 = 1000;

/// A part of the stream to test. Several views apply in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// Each output's bits in the opposite order.
    ReverseBits,
    /// So many of the lowest bits.
    Low(u32),
    /// So many of the highest bits.
    High(u32),
    /// Without the highest bits.
    Drop(u32),
    /// The first output of every so many.
    Every(u64),
    /// The XOR of each two neighbouring bits, which leaves one bit fewer.
    Transitions,
    /// In a battery: outputs of 8 bits or fewer are not joined into words.
    EachOutput,
}

impl FromValue for View {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        let (name, count) = text.split_once(':').unwrap_or((text, ""));
        let count = |least: u64, most: u64| match number::unsigned::<u64>(count, most) {
            Ok(count) if (least..=most).contains(&count) => Ok(count),
            _ => Err(format!("{} must be `{name}:K` with K from {least} to {most}", quoted(text))),
        };
        Ok(match name {
            "reverse-bits" if name == text => Self::ReverseBits,
            "transitions" if name == text => Self::Transitions,
            "each-output" if name == text => Self::EachOutput,
            "low" => Self::Low(count(1, 64)? as u32),
            "high" => Self::High(count(1, 64)? as u32),
            "drop" => Self::Drop(count(0, 63)? as u32),
            "every" => Self::Every(count(1, MOST_EVERY)?),
            _ => {
                return Err(unknown_name(
                    "view",
                    text,
                    [
                        "reverse-bits",
                        "low:K",
                        "high:K",
                        "drop:K",
                        "every:K",
                        "transitions",
                        "each-output",
                    ],
                ));
            }
        })
    }
}

parse_as_value!(View);

impl Display for View {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::ReverseBits => f.write_str("reverse-bits"),
            Self::Transitions => f.write_str("transitions"),
            Self::EachOutput => f.write_str("each-output"),
            Self::Low(bits) => write!(f, "low:{bits}"),
            Self::High(bits) => write!(f, "high:{bits}"),
            Self::Drop(bits) => write!(f, "drop:{bits}"),
            Self::Every(step) => write!(f, "every:{step}"),
        }
    }
}

/// The views as `--view` takes them.
pub fn spell(views: &[View]) -> String {
    views.iter().map(View::to_string).collect::<Vec<_>>().join(",")
}

/// A chain of views, reduced to one bit field of every so many words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Projection {
    pub every: u64,
    pub width: u32,
    shift: u32,
    reversed: bool,
    /// How often the word is replaced by its transitions, before the field is cut from it.
    transitions: u32,
}

impl Projection {
    /// Applies `views` in order to words of `width` bits. `low` and `high` keep what there is.
    pub fn new(width: u32, views: &[View]) -> Result<Self, String> {
        let mut field = Self { every: 1, width, shift: 0, reversed: false, transitions: 0 };
        for &view in views {
            match view {
                View::ReverseBits => field.reversed = !field.reversed,
                View::Low(bits) => field.keep(bits, field.reversed),
                View::High(bits) => field.keep(bits, !field.reversed),
                View::Drop(bits) if bits < field.width => {
                    field.keep(field.width - bits, field.reversed)
                }
                View::Drop(bits) => {
                    return Err(format!(
                        "needs outputs of more than {bits} bits, not {}",
                        field.width
                    ));
                }
                View::Transitions if field.width > 1 => {
                    (field.width, field.transitions) = (field.width - 1, field.transitions + 1)
                }
                View::Transitions => return Err("needs outputs of more than one bit".into()),
                View::Every(step) => field.every = field.every.saturating_mul(step),
                View::EachOutput => {}
            }
        }
        if field.every > MOST_EVERY {
            return Err(format!("`every` may skip at most {MOST_EVERY} outputs in all"));
        }
        Ok(field)
    }

    /// Narrows the field to its top or bottom `bits`, as they lie in the word.
    fn keep(&mut self, bits: u32, top: bool) {
        let dropped = self.width.saturating_sub(bits);
        self.shift += if top { dropped } else { 0 };
        self.width -= dropped;
    }

    pub fn range(self) -> Range {
        Range::of_bits(self.width).expect("a field keeps 1 to 64 bits")
    }

    /// The bits of the word that the field is made from, if it does not hold their transitions.
    pub fn bits(self) -> Option<std::ops::Range<u32>> {
        (self.transitions == 0).then_some(self.shift..self.shift + self.width)
    }

    /// Whether words of `width` bits stay as they are.
    pub fn is_whole(self, width: u32) -> bool {
        self.width == width && !self.reversed
    }

    /// The field as a plain part of every word, if that is all it is.
    pub fn part(self) -> Option<Subfield> {
        let is_plain = self.every == 1 && !self.reversed && self.transitions == 0;
        is_plain.then_some(Subfield { shift: self.shift, width: self.width })
    }

    /// Replaces each word by its field.
    pub fn apply(self, words: &mut [u64]) {
        cut_fields(words, self);
    }
}

wide_kernel! {
    fn cut_fields(words: &mut [u64], field: Projection) {
        let Projection { shift, width, reversed, transitions, .. } = field;
        for _ in 0..transitions {
            words.iter_mut().for_each(|word| *word ^= *word >> 1);
        }
        if reversed {
            words.iter_mut().for_each(|word| *word = (*word >> shift).reverse_bits() >> (64 - width));
        } else {
            words.iter_mut().for_each(|word| *word = *word >> shift & u64::MAX >> (64 - width));
        }
    }
}

/// A stream seen through one view.
struct Viewed<'a> {
    inner: Box<dyn Stream + 'a>,
    /// `None` keeps outputs whole.
    field: Option<Projection>,
    every: u64,
    /// Outputs above this are passed over, so that the bits of an odd range are fair.
    limit: u64,
    rejections: u32,
    /// The outputs to pass over before the next one that is kept.
    ahead: u64,
    batch: Vec<u64>,
    /// Supplies the values that a range just short of a power of two lacks. The first output seeds it.
    filler: Option<SplitMix64>,
}

impl Viewed<'_> {
    /// Puts each value between the range and the `limit` among the outputs, at its fair rate.
    fn fill_in(&mut self, outputs: &mut [u64]) {
        let range = self.inner.range();
        let Some(&first) = outputs.first().filter(|_| self.limit > range.max()) else { return };
        let filler = self.filler.get_or_insert_with(|| SplitMix64::seed_from_u64(first));
        for output in outputs {
            *output = range.filled_in(*output, filler.next_u64() & self.limit);
        }
    }
}

/// Puts `view` over `inner`.
pub fn over<'a>(inner: Box<dyn Stream + 'a>, view: View) -> Result<Box<dyn Stream + 'a>> {
    // A program can write a view that no text spells, such as `Every(0)`.
    view.to_string().parse::<View>()?;
    let range = inner.range();
    let width = range.fair_bits();
    let refuse = |problem| Error::bad_source(format!("<<view {view}>> {problem}"));
    let (field, every, limit) = match view {
        View::Every(every) => (None, every, range.max()),
        View::EachOutput => return Err(refuse("is for a test; give it in the battery".into())),
        View::Low(bits) | View::High(bits) if bits > width => {
            return Err(refuse(format!("needs outputs of {bits} bits, and these have {width}")));
        }
        _ => (Some(Projection::new(width, &[view]).map_err(refuse)?), 1, u64::MAX >> (64 - width)),
    };
    Ok(Box::new(Viewed {
        inner,
        field,
        every,
        limit,
        rejections: 0,
        ahead: 0,
        batch: Vec::new(),
        filler: None,
    }))
}

impl Stream for Viewed<'_> {
    fn range(&self) -> Range {
        self.field.map_or(self.inner.range(), Projection::range)
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let mut count = 0;
        while count < outputs.len() {
            let needed = self.ahead + (outputs.len() - count - 1) as u64 * self.every + 1;
            self.batch.resize(needed.min(4096) as usize, 0);
            let got = self.inner.read(&mut self.batch)?;
            while let Some(&output) = self.batch[..got].get(self.ahead as usize) {
                self.ahead += self.every;
                self.rejections = if output > self.limit { self.rejections + 1 } else { 0 };
                outputs[count] = output;
                count += usize::from(output <= self.limit);
            }
            self.ahead -= got as u64;
            if self.rejections >= MOST_REJECTIONS {
                return Err(Error::bad_source(format!(
                    "<<view>> takes bits from outputs up to {}, and {MOST_REJECTIONS} in a row are larger; \
                     the source is far from uniform, so test it without the view",
                    self.limit
                )));
            }
            if got < self.batch.len() {
                break;
            }
        }
        self.fill_in(&mut outputs[..count]);
        self.field.inspect(|field| field.apply(&mut outputs[..count]));
        Ok(count)
    }

    fn remaining(&self) -> Option<u64> {
        let left = self.inner.remaining().filter(|_| self.limit >= self.inner.range().max())?;
        Some(left.saturating_sub(self.ahead).div_ceil(self.every))
    }

    fn reserve(&mut self, count: u64) {
        self.inner.reserve(count.saturating_mul(self.every));
    }

    fn reading(&self) -> Reading {
        let mut reading = self.inner.reading();
        if self.limit < self.inner.range().max() {
            let limit = self.limit;
            reading.notices.push(Notice::info(format!(
                "The view passes over outputs above {limit}, so that its bits are fair."
            )));
        }
        reading
    }
}

#[cfg(test)]
mod tests {
    use super::View::{Drop, Every, High, Low, ReverseBits, Transitions};
    use super::*;
    use crate::testing::Pipe;

    #[test]
    fn views_compose_in_order() {
        for (views, expected) in [
            (&[Low(4)][..], 0b0110),
            (&[High(3)], 0b100),
            (&[ReverseBits], 0b0110_1001),
            (&[Drop(2), High(3)], 0b010),
            (&[ReverseBits, High(3)], 0b011),
            (&[High(4), ReverseBits, Drop(1)], 0b001),
            (&[Low(20)], 0b1001_0110),
            (&[Transitions], 0b101_1101),
            (&[Low(4), Transitions], 0b101),
            (&[ReverseBits, High(6), Transitions, Transitions, Drop(1)], 0b100),
        ] {
            let mut words = [0b1001_0110];
            Projection::new(8, views).unwrap().apply(&mut words);
            assert_eq!(words, [expected], "{views:?}");
        }
    }

    fn viewed(size: u128, outputs: &[u64], view: View) -> Result<Vec<u64>> {
        let mut stream = over(Box::new(Pipe(Range::new(size).unwrap(), outputs)), view)?;
        let (mut all, mut pair) = (Vec::new(), [0; 2]);
        while let count @ 1.. = stream.read(&mut pair)? {
            all.extend(&pair[..count]);
        }
        Ok(all)
    }

    #[test]
    fn a_range_just_short_of_a_power_of_two_gets_its_missing_values() {
        let outputs = viewed((1 << 20) - 1, &vec![7; 1 << 24], Low(20)).unwrap();
        let added = Vec::from_iter(outputs.into_iter().filter(|&output| output != 7));
        // A Poisson count with mean 16.
        assert!((3..=36).contains(&added.len()) && added.iter().all(|&it| it == 0xfffff));
    }

    #[test]
    fn every_keeps_the_first_and_the_range() {
        assert_eq!(viewed(13, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9], Every(3)).unwrap(), [0, 3, 6, 9]);
    }

    #[test]
    fn bits_of_an_odd_range_are_fair_and_a_stuck_stream_ends() {
        assert_eq!(viewed(6, &[0, 1, 2, 3, 4, 5], High(1)).unwrap(), [0, 0, 1, 1]);
        assert!(viewed(6, &[5; 2000], Low(1)).is_err());
    }
}
