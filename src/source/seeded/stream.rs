//! The outputs of a seeder on one pattern, as a stream.

use super::layout::{FLIP_GROUP, RowLayout};
use super::pattern::{Pattern, PatternSet};
use super::probe::Probed;
use crate::error::{Error, Result};
use crate::source::perfect::Perfect;
use crate::stream::{Notice, Range, Reading, Stream};
use twox_hash::XxHash3_64;

pub struct Patterned<'a> {
    probed: Probed<'a>,
    pattern: Pattern,
    set: PatternSet,
    layout: RowLayout,
    /// It picks the random inputs.
    seed: u64,
    position: u64,
    /// The chunk of that position, unless that is still to be made.
    chunk: Vec<u64>,
    has_stand_ins: bool,
}

impl<'a> Patterned<'a> {
    pub fn new(probed: Probed<'a>, pattern: Pattern, seed: u64) -> Self {
        let set = PatternSet {
            count: 1,
            width: probed.width,
            most_seeds: probed.seeder.kind().most_seeds,
        };
        let layout = pattern.layout(set);
        Self {
            probed,
            pattern,
            set,
            layout,
            seed,
            position: 0,
            chunk: Vec::new(),
            has_stand_ins: false,
        }
    }

    /// Ends after so many `rows`, if not sooner.
    pub fn of_at_most(mut self, rows: u64) -> Self {
        self.layout.rows = Some(rows.min(self.layout.rows.unwrap_or(u64::MAX)));
        self
    }

    fn chunk_len(&self) -> u64 {
        (self.layout.chunk_rows * self.layout.row_len) as u64
    }

    fn make_chunk(&mut self) -> Result<Vec<u64>> {
        let (RowLayout { row_len, chunk_rows, rows }, number) =
            (self.layout, self.position / self.chunk_len());
        let first = number * chunk_rows as u64;
        let count = rows.map_or(u64::MAX, |rows| rows - first).min(chunk_rows as u64) as usize;
        // The hash keeps the stand-ins apart from the streams of likely seeds.
        let key = XxHash3_64::oneshot_with_seed(self.seed, &number.to_le_bytes());
        let mut stand_ins = Perfect::new(self.range(), key);
        let inputs = self.pattern.inputs(self.set, first, count, self.seed);
        let (mut outputs, seeder) = (vec![0; inputs.len() * row_len], &self.probed.seeder);
        let mut left_out = match self.pattern {
            Pattern::Splits(order) => seeder.walks(&order.walk(), &inputs, &mut outputs)?,
            _ => seeder.starts(&inputs, &mut outputs)?,
        };
        self.has_stand_ins |= !left_out.is_empty();
        self.narrow(&mut outputs, &left_out)?;
        if seeder.kind().is_mixer && inputs.contains(&0) {
            left_out.extend(inputs.iter().position(|&input| input == 0));
        }
        for row in left_out {
            stand_ins.read(&mut outputs[row * row_len..][..row_len])?;
        }
        if inputs.len() < count {
            let mut whole = vec![0; count * row_len];
            let groups = outputs.chunks((self.set.width as usize + 1) * row_len);
            for (whole, own) in whole.chunks_mut(FLIP_GROUP * row_len).zip(groups) {
                whole[..own.len()].copy_from_slice(own);
                stand_ins.read(&mut whole[own.len()..])?;
            }
            return Ok(whole);
        }
        Ok(match self.pattern {
            Pattern::Interleaved(_) => {
                (0..outputs.len()).map(|it| outputs[it % count * row_len + it / count]).collect()
            }
            _ => outputs,
        })
    }

    /// Counts the outputs from the low end of the user's range.
    fn narrow(&self, outputs: &mut [u64], refused: &[usize]) -> Result<()> {
        let Some(bounds) = self.probed.narrowed else { return Ok(()) };
        let mask = self.probed.seeder.range().max().max(bounds.range.max());
        let rows = outputs.chunks_mut(self.layout.row_len).enumerate();
        for output in
            rows.filter(|(row, _)| refused.binary_search(row).is_err()).flat_map(|it| it.1)
        {
            let value = std::mem::replace(output, output.wrapping_sub(bounds.low as u64));
            if bounds.low < 0 {
                *output &= mask;
            }
            if *output > bounds.range.max() {
                return Err(Error::bad_source(format!(
                    "the output {value} is outside the range {bounds}; give a wider <<range>> or more <<bits>>"
                )));
            }
        }
        Ok(())
    }
}

impl Stream for Patterned<'_> {
    fn range(&self) -> Range {
        self.probed.range()
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let wanted = self.remaining().unwrap_or(u64::MAX).min(outputs.len() as u64) as usize;
        let mut done = 0;
        while done < wanted {
            if self.chunk.is_empty() {
                self.chunk = self.make_chunk()?;
            }
            let unread = &self.chunk[(self.position % self.chunk_len()) as usize..];
            let count = unread.len().min(wanted - done);
            outputs[done..][..count].copy_from_slice(&unread[..count]);
            done += self.skip(count as u64)? as usize;
        }
        Ok(wanted)
    }

    fn skip(&mut self, count: u64) -> Result<u64> {
        let count = count.min(self.remaining().unwrap_or(u64::MAX - self.position));
        // Hundreds of patterns wait at the end of a chunk, and hold no memory there.
        if count >= self.chunk_len() - self.position % self.chunk_len() {
            self.chunk = Vec::new();
        }
        self.position += count;
        Ok(count)
    }

    fn remaining(&self) -> Option<u64> {
        Some(self.layout.rows? * self.layout.row_len as u64 - self.position)
    }

    fn reading(&self) -> Reading {
        let refusals = "Some seeds are refused. Random numbers took the place of their outputs.";
        let refusals = self.has_stand_ins.then(|| Notice::info(refusals));
        Reading::new(None, self.probed.notices.iter().cloned().chain(refusals).collect())
    }
}
