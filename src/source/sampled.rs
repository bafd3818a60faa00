//! A sampler's values as uniform outputs.
//!
//! Each value stands for an interval of probability, and a hash of its place picks a point in
//! that. So a correct sampler gives uniform outputs, however coarse its values are.

use crate::distribution::key::{LOWEST_INTEGER, float_of, key_of};
use crate::distribution::{Distribution, Model, Rounding};
use crate::error::Result;
use crate::stream::{Bits, ImpossibleValues, Notice, OnProgress, Range, Reading, Stream};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// So many values show how they were rounded.
const HEAD: usize = 8192;
/// An output has so many bits fewer than the values can resolve, within these limits. That
/// leaves room for rounding errors, and for a sampler with 32 random bits.
const MARGIN_BITS: f64 = 8.0;
const WIDTHS: RangeInclusive<u32> = 8..=24;
/// An interval with less probability than this is taken for a point.
const NARROW: f64 = 1e-12;

/// The start of a reader of values, and what it shows of them.
pub struct SamplerHead {
    pub model: Arc<Model>,
    pub range: Range,
    /// As the reader gave them.
    pub(super) stored: Vec<u64>,
    pub(super) storage: Storage,
}

/// A hash of a value's place. One round would be the very words of a SplitMix64 under test.
#[inline]
pub(super) fn dither(place: u64) -> u64 {
    let mixed = |word| SplitMix64::seed_from_u64(word).next_u64();
    mixed(mixed(place ^ u64::from_le_bytes(*b"dithered")))
}

/// How a reader's outputs stand for the values.
#[derive(Clone, Copy)]
pub(super) enum Storage {
    Floats,
    WholeFloats,
    /// With the integer that the output 0 stands for.
    Integers(i128),
}

impl Storage {
    pub(super) fn spell(self, stored: u64, model: &Model) -> String {
        match (self, self.key(stored)) {
            (Self::Integers(_), 0) => "no whole number of 64 bits".into(),
            (Self::WholeFloats, 0) => float_of(stored).to_string(),
            (_, key) => model.spell_exactly(key),
        }
    }

    #[inline]
    pub(super) fn key(self, output: u64) -> u64 {
        match self {
            Self::Floats => output,
            Self::WholeFloats => match float_of(output) {
                x if x.fract() == 0.0 && x.abs() < -(LOWEST_INTEGER as f64) => {
                    (x as i64 as u64) ^ 1 << 63
                }
                _ => 0,
            },
            Self::Integers(lowest) => {
                u64::try_from(lowest + i128::from(output) - LOWEST_INTEGER).unwrap_or(0)
            }
        }
    }
}

impl SamplerHead {
    /// The outputs are to have this `range`, if one is given.
    pub fn read(
        reader: &mut dyn Stream,
        distribution: &Distribution,
        range: Option<Range>,
    ) -> Result<Self> {
        let mut outputs = vec![0; HEAD];
        let count = reader.read(&mut outputs)?;
        outputs.truncate(count);
        let floats = || Vec::from_iter(outputs.iter().copied().map(float_of));
        let (storage, rounding) = match (reader.reading().lowest, distribution.is_continuous()) {
            (Some(lowest), _) => (Storage::Integers(lowest), Rounding::None),
            (None, true) => (Storage::Floats, Rounding::of(&floats())),
            (None, false) => (Storage::WholeFloats, Rounding::of_whole(&floats())),
        };
        let model = Model::new(distribution.clone(), rounding);
        if let Some(rows) = distribution.rows() {
            let place = |value: u64| {
                outputs.iter().position(|&it| model.integer(storage.key(it)) == Some(value.into()))
            };
            let first_item =
                place(rows.items).is_some_and(|last| place(0).is_none_or(|zero| last < zero));
            let model = model.counted_from(first_item.into()).into();
            return Ok(Self { model, range: Range::U64, stored: outputs, storage });
        }
        let model = Arc::new(model);
        let possible =
            outputs.iter().filter(|&&key| distribution.is_continuous() && model.can_give(key));
        let coarsest = possible.map(|&key| model.mass(key)).fold(0.0, f64::max);
        let bits = (-libm::log2(coarsest) - MARGIN_BITS) as u32;
        let most =
            if rounding.is_fine() || !distribution.is_continuous() { *WIDTHS.end() } else { 16 };
        let range =
            range.or(Range::of_bits(bits.clamp(*WIDTHS.start(), most))).unwrap_or(Range::BIT);
        Ok(Self { model, range, stored: outputs, storage })
    }

    /// Drops the values past the `limit`, and returns how many are left.
    pub fn keep_at_most(&mut self, limit: u64) -> u64 {
        self.stored.truncate(limit.min(HEAD as u64) as usize);
        self.stored.len() as u64
    }
}

pub struct Sampled<'a> {
    /// What follows the `head`.
    reader: Box<dyn Stream + 'a>,
    head: VecDeque<u64>,
    model: Arc<Model>,
    range: Range,
    storage: Storage,
    /// The keys whose intervals are narrow.
    narrow: RangeInclusive<u64>,
    position: u64,
    first_keys: Vec<u64>,
    /// Those of the last outputs read.
    keys: Vec<u64>,
    impossible: Option<ImpossibleValues>,
}

impl<'a> Sampled<'a> {
    pub fn new(
        SamplerHead { model, range, stored, storage }: SamplerHead,
        reader: Box<dyn Stream + 'a>,
    ) -> Self {
        let inner = Vec::from_iter(model.cuts().iter().filter(|cut| cut.sides.tail() > 1e-3));
        let is_narrow = model.distribution.is_continuous()
            && model.rounding.is_fine()
            && inner.iter().all(|cut| cut.blur < NARROW);
        let ends = inner.first().zip(inner.last()).filter(|_| is_narrow);
        let narrow =
            ends.map_or(key_of(f64::INFINITY)..=0, |(first, last)| first.last + 1..=last.value - 1);
        let first_keys = stored.iter().map(|&output| storage.key(output)).collect();
        Self {
            reader,
            head: stored.into(),
            model,
            range,
            storage,
            narrow,
            position: 0,
            first_keys,
            keys: Vec::new(),
            impossible: None,
        }
    }

    /// The point of the value that the reader gave as `stored`, and its key.
    #[inline]
    fn point(&mut self, stored: u64) -> (f64, u64) {
        self.position += 1;
        let key = self.storage.key(stored);
        if self.narrow.contains(&key) {
            return (self.model.distribution.sides(float_of(key)).below, key);
        }
        let random = ((dither(self.position) >> 12) as f64 + 0.5) / (1u64 << 52) as f64;
        if !self.model.can_give(key) {
            return (random, self.stand_in(stored, random));
        }
        let (before, through) = self.model.interval(key);
        (before.below + random * (through.below - before.below), key)
    }

    /// Notes an impossible value. The tests get a correct one in its place, so that they go on.
    #[cold]
    fn stand_in(&mut self, stored: u64, random: f64) -> u64 {
        let place = self.position - 1;
        let tell =
            || format!("the value at index {place} is {}", self.storage.spell(stored, &self.model));
        ImpossibleValues::note(&mut self.impossible, tell, place);
        self.model.rough_key_at(random)
    }
}

impl Stream for Sampled<'_> {
    fn range(&self) -> Range {
        self.range
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let held = outputs.len().min(self.head.len());
        outputs
            .iter_mut()
            .zip(self.head.drain(..held))
            .for_each(|(output, stored)| *output = stored);
        let count = held + self.reader.read(&mut outputs[held..])?;
        let (size, max, mut keys) =
            (self.range.size() as f64, self.range.max(), std::mem::take(&mut self.keys));
        keys.clear();
        keys.extend(outputs[..count].iter_mut().map(|output| {
            let (point, key) = self.point(*output);
            *output = ((point * size) as u64).min(max);
            key
        }));
        self.keys = keys;
        Ok(count)
    }

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let mut outputs = vec![0; count];
        let count = self.read(&mut outputs)?;
        bits.push_all(&outputs[..count], self.range.width());
        Ok(count)
    }

    fn keys(&self) -> Option<&[u64]> {
        Some(&self.keys)
    }

    fn skip(&mut self, count: u64) -> Result<u64> {
        let held = self.head.drain(..count.min(self.head.len() as u64) as usize).len() as u64;
        let skipped = held + self.reader.skip(count - held)?;
        self.position += skipped;
        Ok(skipped)
    }

    fn remaining(&self) -> Option<u64> {
        self.reader.remaining().map(|left| left + self.head.len() as u64)
    }

    fn look_ahead(&mut self, count: u64, progress: OnProgress) -> Result<()> {
        self.reader.look_ahead(count, progress)
    }

    fn reading(&self) -> Reading {
        let Model { distribution, rounding, .. } = &*self.model;
        let mut reading = self.reader.reading();
        reading.notices.push(Notice::info(format!(
            "The values are tested against {distribution}. They are taken to be {rounding}. Tests of uniform outputs get {} bits of the distribution function at each.",
            self.range.width()
        )));
        let convention = self.model.other_convention(&self.first_keys);
        Reading { impossible: self.impossible.clone(), convention, lowest: None, ..reading }
    }
}
