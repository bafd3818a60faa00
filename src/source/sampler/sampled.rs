//! Reads a sampler's values, a row at a time, and gives their outputs.

use super::dealt::Dealt;
use super::head::SamplerHead;
use super::independent::Independent;
use super::mapping::Mapping;
use super::pointed::Pointed;
use crate::error::Result;
use crate::spec::human::counted;
use crate::stream::{BATCH, Bits, ImpossibleValues, Notice, OnProgress, Range, Reading, Stream};
use std::collections::VecDeque;

pub struct Sampled<'a> {
    /// What follows the `head`.
    reader: Box<dyn Stream + 'a>,
    head: VecDeque<u64>,
    mapping: Box<dyn Mapping>,
    range: Range,
    row_len: usize,
    /// The values that have been taken, and those of an unfinished row at the end.
    taken: u64,
    left_over: usize,
    /// The outputs of the rest of a row.
    ready: VecDeque<u64>,
    /// Those of the `given` outputs of the last read, and then of the `ready` ones.
    keys: Vec<u64>,
    given: usize,
    impossible: Option<ImpossibleValues>,
}

impl<'a> Sampled<'a> {
    /// The `reader` holds the values after the `head`.
    pub fn new(head: SamplerHead, reader: Box<dyn Stream + 'a>) -> Self {
        let distribution = &head.model.distribution;
        let mapping: Box<dyn Mapping> = match (distribution.rows(), distribution.cloud()) {
            (Some(shape), _) => Box::new(Dealt::new(&head, shape)),
            (_, Some(cloud)) => Box::new(Pointed::new(&head, cloud)),
            _ => Box::new(Independent::new(&head)),
        };
        Self {
            reader,
            mapping,
            range: head.range,
            row_len: distribution.row_len(),
            head: head.stored.into(),
            taken: 0,
            left_over: 0,
            ready: VecDeque::new(),
            keys: Vec::new(),
            given: 0,
            impossible: None,
        }
    }

    /// Fills `rows` with the keys of whole rows, and returns how many keys that was.
    fn take_keys(&mut self, rows: &mut [u64]) -> Result<usize> {
        let held = move_front(&mut self.head, rows);
        let count = held + self.reader.read(&mut rows[held..])?;
        let whole = count - count % self.row_len;
        self.mapping.admit(&mut rows[..whole], self.taken, &mut self.impossible);
        (self.taken, self.left_over) = (self.taken + whole as u64, self.left_over + count - whole);
        Ok(whole)
    }

    /// Likewise with their outputs.
    fn take_outputs(&mut self, rows: &mut [u64]) -> Result<usize> {
        let (place, count) = (self.taken, self.take_keys(rows)?);
        self.keys.extend(&rows[..count]);
        self.mapping.convert(&mut rows[..count], place);
        Ok(count)
    }
}

/// Moves as many values as fit `into` a slice, and returns their number.
fn move_front(values: &mut VecDeque<u64>, into: &mut [u64]) -> usize {
    let count = into.len().min(values.len());
    into.iter_mut().zip(values.drain(..count)).for_each(|(place, value)| *place = value);
    count
}

impl Stream for Sampled<'_> {
    fn range(&self) -> Range {
        self.range
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        self.keys.drain(..self.given);
        let held = move_front(&mut self.ready, outputs);
        let end = outputs.len() - (outputs.len() - held) % self.row_len;
        self.given = held + self.take_outputs(&mut outputs[held..end])?;
        if self.given == end && end < outputs.len() {
            let mut row = vec![0; self.row_len];
            let count = self.take_outputs(&mut row)?;
            self.ready.extend(&row[..count]);
            self.given += move_front(&mut self.ready, &mut outputs[end..]);
        }
        Ok(self.given)
    }

    fn read_packed(&mut self, count: usize, bits: &mut Bits) -> Result<usize> {
        let mut outputs = vec![0; count];
        let count = self.read(&mut outputs)?;
        bits.push_all(&outputs[..count], self.range.width());
        Ok(count)
    }

    fn keys(&self) -> Option<&[u64]> {
        self.mapping.has_keys().then(|| &self.keys[..self.given])
    }

    /// The values are still checked, so that every shard finds the same impossible ones.
    fn skip(&mut self, count: u64) -> Result<u64> {
        let mut batch = vec![0; BATCH.next_multiple_of(self.row_len)];
        let mut done = 0;
        while done < count {
            let left = (count - done).min(batch.len() as u64) as usize;
            let skipped = match (self.ready.len(), left - left % self.row_len) {
                (0, whole @ 1..) => self.take_keys(&mut batch[..whole])?,
                (0, _) => self.read(&mut batch[..left])?,
                (ready, _) => self.read(&mut batch[..left.min(ready)])?,
            };
            if skipped == 0 {
                break;
            }
            done += skipped as u64;
        }
        Ok(done)
    }

    fn remaining(&self) -> Option<u64> {
        let values = self.reader.remaining()? + self.head.len() as u64;
        Some(values - values % self.row_len as u64 + self.ready.len() as u64)
    }

    fn look_ahead(&mut self, count: u64, progress: OnProgress) -> Result<()> {
        self.reader.look_ahead(count.saturating_add(self.row_len as u64 - 1), progress)
    }

    fn reading(&self) -> Reading {
        let mut reading = self.reader.reading();
        reading.notices.push(Notice::info(self.mapping.remark()));
        let unread = self.reader.remaining().map_or(0, |left| left + self.head.len() as u64);
        if let left_over @ 1.. = self.left_over as u64 + unread % self.row_len as u64 {
            let values = counted(left_over, "value");
            let remark = format!("The last row has only {values}, and is left out.");
            reading.notices.push(Notice::info(remark));
        }
        reading.values.impossible = self.impossible.clone();
        reading.values.convention = self.mapping.convention();
        reading.values.portrait = self.mapping.portrait();
        Reading { lowest: None, ..reading }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{Drawn, Perfect};

    #[test]
    fn outputs_and_keys_do_not_depend_on_how_they_are_read() {
        for spec in ["poisson(3)", "shuffle(7)", "ball(3)"] {
            let open = || {
                let distribution = spec.parse().unwrap();
                let mut drawn = Drawn::new(Box::new(Perfect::new(Drawn::RANGE, 1)), &distribution);
                let head = SamplerHead::read(&mut drawn, &distribution, None).unwrap();
                Sampled::new(head, Box::new(drawn))
            };
            let (mut whole, mut pieces, mut all) = (open(), open(), vec![0; 30_000]);
            whole.read(&mut all).unwrap();
            let mut place = 0;
            for (skipped, len) in [(0, 1), (1, 2), (9000, 5), (3, 9001), (8, 1)] {
                let mut outputs = vec![0; len];
                place += pieces.skip(skipped).unwrap() as usize;
                assert_eq!(pieces.read(&mut outputs).unwrap(), len);
                assert_eq!(outputs, all[place..place + len], "{spec} at {place}");
                assert_eq!(pieces.keys(), whole.keys().map(|keys| &keys[place..place + len]));
                place += len;
            }
        }
    }
}
