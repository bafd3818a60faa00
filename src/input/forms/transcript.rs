//! The transcript of a simulator, which puts `#` before every line that a program prints.

use super::rewriter::Rewriting;
use crate::error::Result;
use crate::input::options::Options;
use crate::input::text::head::Head;
use crate::input::text::words::{is_numbers, shown};

/// Fewer lines may be a header that no numbers follow.
const FEWEST_LINES: usize = 16;

pub fn detect(head: &Head, _: &Options) -> Result<Option<Rewriting>> {
    let has_digit = |line: &[u8]| line.iter().any(u8::is_ascii_digit);
    let printed = head.lines().filter(|line| line.starts_with(b"#") && has_digit(line)).count();
    // Only the commands that were typed have no mark.
    if printed < FEWEST_LINES.max(8 * head.filled_lines().count())
        || head.filled_lines().any(is_numbers)
    {
        return Ok(None);
    }
    let rewrite = |line: &[u8], out: &mut Vec<u8>| {
        if is_numbers(line) {
            return Err(format!(
                "{} is the first number without `#`; shorten the comments before it",
                shown(line)
            ));
        }
        out.extend(line.strip_prefix(b"#").unwrap_or(line));
        Ok(())
    };
    let notice = "The lines start with `#`, as in a simulator's transcript, so they are not taken for comments.";
    Ok(Some(Rewriting::new(notice, rewrite)))
}
