//! The first part of a text, from which its form and layout are told.

use super::words::{is_filled, is_numbers, is_separator};
use crate::error::Result;
use crate::input::feed::{Feed, HEAD};
use crate::input::options::{Format, Options};

/// With the format and range given, the head only has to show the layout.
const SHORT_HEAD: usize = 4096;
/// More lines of words than this are no header.
pub const MOST_TITLES: usize = 100;
/// So many rows show what all are like.
pub const MOST_ROWS: usize = 200;

pub struct Head {
    /// Whole lines or numbers, in which a line ends with `\n`.
    pub text: Vec<u8>,
    /// What ends a line in the input itself.
    pub line_end: u8,
}

/// The lines of a head that have one form.
pub struct Body<'a> {
    /// The number of lines before them.
    pub banner: usize,
    pub rows: Vec<&'a [u8]>,
}

impl Head {
    pub fn peek(feed: &mut Feed, options: &Options) -> Result<Self> {
        let is_raw = |format: Format| format == Format::Bits || format.word().is_some();
        let has_range = options.bounds()?.is_some();
        let is_settled = options.format.is_some_and(|format| is_raw(format) || has_range);
        let size = if is_settled { SHORT_HEAD } else { HEAD };
        let mut text = feed.peek(size)?.to_vec();
        let line_end = if text.contains(&b'\r') && !text.contains(&b'\n') { b'\r' } else { b'\n' };
        text.iter_mut().filter(|byte| **byte == line_end).for_each(|byte| *byte = b'\n');
        if text.len() == size {
            // The last line or number may be cut short.
            let last_line =
                text.iter().rposition(|&byte| byte == b'\n').filter(|&end| end > size / 2);
            let end = last_line.or(text.iter().rposition(|&byte| is_separator(byte)));
            text.truncate(end.filter(|&end| end > size / 2).unwrap_or(size));
        }
        Ok(Self { text, line_end })
    }

    pub fn lines(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.text.split_inclusive(|&byte| byte == b'\n')
    }

    /// The first lines that are neither blank nor comments.
    pub fn filled_lines(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.lines().filter(|line| is_filled(line)).take(MOST_TITLES + MOST_ROWS)
    }

    /// The first rows, if most lines after a banner `fit`, and the others are not plain numbers.
    pub fn body(&self, fits: impl Fn(&[u8]) -> bool) -> Option<Body<'_>> {
        let filled = self.lines().enumerate().filter(|(_, line)| is_filled(line));
        let (banner, _) = filled.take(MOST_TITLES + 1).find(|(_, line)| fits(line))?;
        // One line of numbers may be the ruler above a dump.
        if self.lines().take(banner).filter(|line| is_numbers(line)).count() > 1 {
            return None;
        }
        let later = self.lines().skip(banner).filter(|line| is_filled(line)).take(MOST_ROWS);
        let (rows, others): (Vec<_>, Vec<_>) = later.partition(|line| fits(line));
        let is_form = others.len() <= rows.len() && !others.iter().any(|line| is_numbers(line));
        is_form.then_some(Body { banner, rows })
    }
}
