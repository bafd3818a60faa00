//! Drops the lines of words that follow the numbers, such as `Done in 3 s`.

use super::words::{is_filled, shown};
use crate::input::feed::Feed;
use crate::input::noted::NoticeLog;
use crate::spec::human::counted;
use crate::stream::Notice;
use std::io::{self, Read};

/// More lines than this do not close a text. Blank ones count.
pub const MOST_CLOSING_LINES: usize = 64;
const LONGEST_CLOSING_LINE: usize = 256;

pub fn skipped(count: usize, first: &[u8]) -> Notice {
    Notice::info(format!(
        "Skipped {}, starting with {}.",
        counted(count, "closing line"),
        shown(first)
    ))
}

/// Where the last lines of `text` start that are blank or `is_closing`. `text` starts with a line.
pub fn closing_start(text: &[u8], is_closing: &dyn Fn(&[u8]) -> bool) -> usize {
    let lines = text.split_inclusive(|&byte| byte == b'\n').rev().take(MOST_CLOSING_LINES);
    let may_close =
        |line: &&[u8]| line.len() <= LONGEST_CLOSING_LINE && (!is_filled(line) || is_closing(line));
    text.len() - lines.take_while(may_close).map(<[u8]>::len).sum::<usize>()
}

/// Passes a text on, but holds back the lines that would close it if it ended there.
///
/// It looks only at the end of each read, so the numbers before cost nothing.
pub struct WithoutClosing<'a, F> {
    feed: Feed<'a>,
    is_closing: F,
    held: Vec<u8>,
    /// Whether the start of the current line has been passed on.
    is_inside_line: bool,
    log: NoticeLog,
}

impl<'a, F: Fn(&[u8]) -> bool> WithoutClosing<'a, F> {
    pub fn new(feed: Feed<'a>, is_closing: F, log: NoticeLog) -> Self {
        Self { feed, is_closing, held: Vec::new(), is_inside_line: false, log }
    }

    /// How much of `text` is data, whatever follows it.
    fn certain(&self, text: &[u8], has_ended: bool) -> usize {
        let after = |end: Option<usize>| end.map(|end| end + 1);
        let first_line =
            if self.is_inside_line { after(memchr::memchr(b'\n', text)) } else { Some(0) };
        let Some(start) = first_line else { return text.len() };
        let last_line = after(memchr::memrchr(b'\n', text)).unwrap_or(0);
        if text.len() - last_line > LONGEST_CLOSING_LINE {
            return text.len();
        }
        let end = if has_ended { text.len() } else { last_line };
        start + closing_start(&text[start..end], &self.is_closing)
    }
}

impl<F: Fn(&[u8]) -> bool> Read for WithoutClosing<'_, F> {
    /// Only a `Feed` calls this, and always with room for more than is held.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let held = self.held.len();
            out[..held].copy_from_slice(&self.held);
            let count = self.feed.read(&mut out[held..])?;
            let text = &out[..held + count];
            let (data, rest) = text.split_at(self.certain(text, count == 0));
            self.held.clear();
            if count > 0 {
                self.held.extend(rest);
            } else {
                let lines = rest.split(|&byte| byte == b'\n').filter(|line| is_filled(line));
                lines
                    .clone()
                    .take(1)
                    .for_each(|first| self.log.push(skipped(lines.clone().count(), first)));
            }
            if count == 0 || !data.is_empty() {
                self.is_inside_line = !data.ends_with(b"\n");
                return Ok(data.len());
            }
        }
    }
}
