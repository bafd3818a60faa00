//! A text in an alphabet, of which each sign is an output.

use crate::error::{Error, Result};
use crate::input::alphabet::Alphabet;
use crate::input::feed::Feed;
use crate::input::text::tokens::LONGEST_GAP;
use crate::stream::{Notice, Range, Reading, Stream};
use foldhash::HashMap;

pub struct Signs<'a> {
    feed: Feed<'a>,
    places: HashMap<char, u64>,
    range: Range,
    line: u64,
}

impl<'a> Signs<'a> {
    pub fn new(feed: Feed<'a>, alphabet: &Alphabet) -> Self {
        let range = Range::new(alphabet.signs.len() as u128).expect("an alphabet has two signs");
        Self { feed, places: alphabet.signs.iter().copied().zip(0..).collect(), range, line: 1 }
    }

    fn next_sign(&mut self) -> Result<Option<char>> {
        let Some(&first) = self.feed.peek(1)?.first() else { return Ok(None) };
        let bytes = self.feed.peek(first.leading_ones().clamp(1, 4) as usize)?;
        let sign = str::from_utf8(bytes).ok().and_then(|text| text.chars().next());
        let sign = sign.ok_or_else(|| self.mistake("the text is not UTF-8; save it so"))?;
        self.feed.consume(sign.len_utf8());
        Ok(Some(sign))
    }

    fn mistake(&self, problem: &str) -> Error {
        Error::bad_source(problem).at(format!("line {}", self.line))
    }
}

impl Stream for Signs<'_> {
    fn range(&self) -> Range {
        self.range
    }

    fn read(&mut self, outputs: &mut [u64]) -> Result<usize> {
        let (mut count, mut gap) = (0, 0);
        while count < outputs.len()
            && let Some(sign) = self.next_sign()?
        {
            match self.places.get(&sign) {
                Some(&place) => (outputs[count], count, gap) = (place, count + 1, 0),
                None if gap > LONGEST_GAP => {
                    return Err(self.mistake("16 MiB of text hold no sign"));
                }
                None if sign.is_whitespace() => {
                    (self.line, gap) = (self.line + u64::from(sign == '\n'), gap + 1)
                }
                None => {
                    let problem = format!(
                        "{sign:?} is not in the <<alphabet>>; add it there, or remove it from the text"
                    );
                    return Err(self.mistake(&problem));
                }
            }
        }
        Ok(count)
    }

    fn reading(&self) -> Reading {
        let notice = format!(
            "Each of the {} signs is read as its place in the alphabet, from 0.",
            self.places.len()
        );
        Reading::new(None, vec![Notice::info(notice)])
    }
}
