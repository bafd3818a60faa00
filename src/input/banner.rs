//! Skips the lines that a terminal logger writes before binary data.

use super::feed::Feed;
use super::noted::NoticeLog;
use super::sniff::{self, SNIFF};
use super::text::words::{is_numbers, is_prose, shown};
use crate::error::Result;
use crate::spec::human::counted;

const LONGEST_BANNER: usize = 8 << 10;
/// Random bytes start with so much text with a chance below 10^-8.
const SHORTEST_BANNER: usize = 16;
/// Fewer bytes cannot be told from a damaged text.
const FEWEST_AFTER: usize = 64;

/// Consumes a banner, and says whether there was one.
pub fn skip(feed: &mut Feed, log: &NoticeLog) -> Result<bool> {
    let first = feed.peek(SNIFF)?.split_inclusive(|&byte| byte == b'\n').next();
    if !first.is_some_and(|line| is_text_line(line) && !is_numbers(line)) {
        return Ok(false);
    }
    let mut size = 2 * SNIFF;
    let (head, lines, length) = loop {
        let head = feed.peek(size)?.to_vec();
        let lines =
            head.split_inclusive(|&byte| byte == b'\n').take_while(|line| is_text_line(line));
        let lines: Vec<Vec<u8>> = lines.map(Vec::from).collect();
        let length: usize = lines.iter().map(Vec::len).sum();
        if 2 * lines.iter().filter(|line| is_numbers(line)).count() > lines.len() {
            return Ok(false);
        }
        if length + SNIFF <= size || head.len() < size || size > LONGEST_BANNER {
            break (head, lines, length);
        }
        size += SNIFF;
    };
    let rest = &head[length..head.len().min(length + SNIFF)];
    let has_controls = rest.iter().any(|byte| matches!(byte, 0..9 | 14..27));
    let is_binary = rest.len() >= FEWEST_AFTER && has_controls && sniff::encoding(rest).is_none();
    let title = lines.iter().find(|line| is_prose(line) || line.starts_with(b"#"));
    let Some(title) = title.filter(|_| is_binary && length >= SHORTEST_BANNER) else {
        return Ok(false);
    };
    log.info(format!(
        "Skipped a banner of {} before the binary data, starting with {}.",
        counted(length, "byte"),
        shown(title)
    ));
    feed.consume(length);
    Ok(true)
}

/// One or two characters before a line feed are more likely the start of the data.
fn is_text_line(line: &[u8]) -> bool {
    let is_plain = |c: char| !c.is_control() || matches!(c, '\t' | '\r' | '\n');
    str::from_utf8(line).is_ok_and(|text| {
        text.ends_with('\n')
            && text.chars().all(is_plain)
            && (text.len() > 3 || matches!(text, "\n" | "\r\n"))
    })
}
