//! Shuffles and draws as uniform outputs: each item becomes a word that would choose it.

use super::sampled::{SamplerHead, Storage, dither};
use crate::distribution::key::LOWEST_INTEGER;
use crate::distribution::{Dealer, Model, RowShape};
use crate::error::Result;
use crate::spec::human::counted;
use crate::stream::{ImpossibleValues, Notice, OnProgress, Range, Reading, Stream};
use std::collections::VecDeque;
use std::sync::Arc;

pub struct Dealt<'a> {
    /// What follows the `head`.
    reader: Box<dyn Stream + 'a>,
    head: VecDeque<u64>,
    model: Arc<Model>,
    storage: Storage,
    shape: RowShape,
    dealer: Dealer,
    /// The rows are sorted, so each gets a random order.
    is_sorted: bool,
    /// The value of the first item, once a 0 or the number of items has shown it.
    lowest: Option<i128>,
    position: u64,
    ready: VecDeque<u64>,
    left_over: usize,
    impossible: Option<ImpossibleValues>,
}

impl<'a> Dealt<'a> {
    pub fn new(head: SamplerHead, shape: RowShape, reader: Box<dyn Stream + 'a>) -> Self {
        let SamplerHead { model, stored, storage, .. } = head;
        let is_ascending = |row: &[u64]| row.is_sorted_by_key(|&it| storage.key(it));
        Self {
            reader,
            is_sorted: !shape.is_shuffle() && stored.chunks_exact(shape.len).all(is_ascending),
            head: stored.into(),
            lowest: (model.first_item == 1).then_some(1),
            model,
            storage,
            shape,
            dealer: Dealer::new(shape),
            position: 0,
            ready: VecDeque::new(),
            left_over: 0,
            impossible: None,
        }
    }

    /// Makes the outputs of whole rows ready, at least `wanted` if there are so many.
    fn convert(&mut self, wanted: usize) -> Result<()> {
        let mut stored = vec![0; wanted.next_multiple_of(self.shape.len)];
        let held = stored.len().min(self.head.len());
        stored.iter_mut().zip(self.head.drain(..held)).for_each(|(place, value)| *place = value);
        let count = held + self.reader.read(&mut stored[held..])?;
        self.left_over += count % self.shape.len;
        for row in stored[..count].chunks_exact_mut(self.shape.len) {
            for place in (1..row.len()).filter(|_| self.is_sorted) {
                let random = u128::from(dither(!(self.position + place as u64)));
                row.swap(place, ((random * (place as u128 + 1)) >> 64) as usize);
            }
            for &value in &*row {
                let output = self.output(value);
                self.ready.push_back(output);
            }
        }
        Ok(())
    }

    fn output(&mut self, stored: u64) -> u64 {
        self.position += 1;
        let value = LOWEST_INTEGER + i128::from(self.storage.key(stored));
        let (random, items) = (dither(self.position), i128::from(self.shape.items));
        if value == 0 || value == items {
            self.lowest.get_or_insert(value / items);
        }
        // If the first rows did not show that the items count from 1, the last stands in for 0.
        let item = (0..items).contains(&(value - self.lowest.unwrap_or(0)));
        let item = item.then(|| ((value - i128::from(self.model.first_item)) % items) as u32);
        item.and_then(|item| self.dealer.output_for(item, random)).unwrap_or_else(|| {
            let place = self.position - 1;
            let row = place / self.shape.len as u64 + 1;
            ImpossibleValues::note(
                &mut self.impossible,
                || {
                    let (value, again) =
                        (self.storage.spell(stored, &self.model), item.map(|_| " twice"));
                    format!("row {row} has {value}{}", again.unwrap_or_default())
                },
                place,
            );
            // The tests get a correct item in its place, so that they go on.
            self.dealer.deal(random, Range::U64.size());
            random
        })
    }
}

impl Stream for Dealt<'_> {
    fn range(&self) -> Range {
        Range::U64
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        self.convert(outputs.len().saturating_sub(self.ready.len()))?;
        let count = outputs.len().min(self.ready.len());
        outputs.iter_mut().zip(self.ready.drain(..count)).for_each(|(place, it)| *place = it);
        Ok(count)
    }

    fn remaining(&self) -> Option<u64> {
        let values = self.reader.remaining()? + self.head.len() as u64;
        Some(values - values % self.shape.len as u64 + self.ready.len() as u64)
    }

    fn look_ahead(&mut self, count: u64, progress: OnProgress) -> Result<()> {
        self.reader.look_ahead(count.saturating_add(self.shape.len as u64), progress)
    }

    fn reading(&self) -> Reading {
        let mut reading = self.reader.reading();
        let order =
            if self.is_sorted { " They are sorted, so their order is not tested." } else { "" };
        reading.notices.push(Notice::info(format!(
            "The values are rows of {}, counted from {}.{order}",
            self.model.distribution, self.model.first_item
        )));
        let unread = self.reader.remaining().map_or(0, |left| left as usize + self.head.len());
        if let left_over @ 1.. = self.left_over + unread % self.shape.len {
            let values = counted(left_over, "value");
            reading
                .notices
                .push(Notice::info(format!("The last row has only {values}, and is left out.")));
        }
        Reading { impossible: self.impossible.clone(), lowest: None, ..reading }
    }
}
