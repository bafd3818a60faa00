//! Comments in the styles of other languages, and the addresses in Verilog's memory files.

use super::rewriter::Rewriting;
use crate::error::Result;
use crate::input::column::Column;
use crate::input::options::Options;
use crate::input::text::head::Head;
use crate::input::text::words::{is_filled, is_hex, is_numbers, is_prose};

const MARKS: [&str; 6] = ["//", "/*", "%", "--", "!", ";"];

pub fn detect(head: &Head, options: &Options) -> Result<Option<Rewriting>> {
    // The notes of a table may hold any mark, so there a comment is a whole line.
    let may_trail = options.column.as_ref().is_none_or(|column| *column == Column::All);
    let is_used = |mark: &&str| {
        let marked = head.lines().filter(|line| line.contains(&mark.as_bytes()[0]));
        let mut starts = marked.map(|line| (line, start(line, mark, may_trail)));
        match *mark {
            // A semicolon is more often a separator.
            ";" => {
                starts.clone().all(|(_, at)| at.is_some())
                    && starts.any(|(line, at)| is_prose(&line[at.unwrap_or(0)..]))
            }
            _ => starts.any(|(_, at)| at.is_some()),
        }
    };
    let marks: Vec<&str> = MARKS.into_iter().filter(is_used).collect();
    let has_addresses = head.lines().any(|line| address_length(line).is_some());
    let signs: Vec<String> =
        marks.iter().chain(has_addresses.then_some(&"@")).map(|mark| format!("`{mark}`")).collect();
    if signs.is_empty() {
        return Ok(None);
    }
    let mut is_in_block = false;
    let rewrite = move |line: &[u8], out: &mut Vec<u8>| {
        let mut rest = &line[address_length(line).filter(|_| has_addresses).unwrap_or(0)..];
        loop {
            if is_in_block {
                let Some(end) = memchr::memmem::find(rest, b"*/") else { return Ok(()) };
                (rest, is_in_block) = (&rest[end + 2..], false);
            }
            let first =
                marks.iter().filter_map(|&mark| Some((start(rest, mark, may_trail)?, mark))).min();
            let Some((at, mark)) = first else { break };
            out.extend(&rest[..at]);
            rest = &rest[at + mark.len()..];
            is_in_block = mark == "/*";
            out.push(if is_in_block { b' ' } else { b'#' });
            if !is_in_block {
                break;
            }
        }
        out.extend(rest);
        Ok(())
    };
    Ok(Some(Rewriting::new(
        format!("What {} marks is skipped as a comment.", signs.join(" or ")),
        rewrite,
    )))
}

/// Where `mark` starts a comment: first on its line, or after numbers and a blank.
fn start(line: &[u8], mark: &str, may_trail: bool) -> Option<usize> {
    let first = mark.as_bytes()[0];
    let at =
        memchr::memchr_iter(first, line).find(|&at| line[at..].starts_with(mark.as_bytes()))?;
    let (before, after) = (&line[..at], &line[at + mark.len()..]);
    if before.trim_ascii().is_empty() {
        // Base64 may start with such a mark, and a row with `--` for a value that is missing.
        let is_data = after.len() >= 14
            && after
                .trim_ascii_end()
                .iter()
                .all(|byte| byte.is_ascii_alphanumeric() || b"+/=-_".contains(byte))
            && !after.starts_with(b"-");
        return (!is_data && (may_trail || !matches!(after.first(), Some(b',' | b';'))))
            .then_some(at);
    }
    let is_apart = first == b'/' || before.ends_with(b" ") || before.ends_with(b"\t");
    let is_note = first == b'/' || is_filled(after) && !is_numbers(after);
    (may_trail
        && is_apart
        && is_note
        && is_numbers(before)
        && !before.contains(&b'#')
        && (first != b'/' || !is_base64_line(line)))
    .then_some(at)
}

fn is_base64_line(line: &[u8]) -> bool {
    line.len() >= 16 && !line.contains(&b' ') && !line.contains(&b'\t')
}

/// The length of an address such as `@0000001f` at the start of `line`.
fn address_length(line: &[u8]) -> Option<usize> {
    let digits = line.strip_prefix(b"@")?.split(u8::is_ascii_whitespace).next()?;
    (!digits.is_empty() && is_hex(digits)).then_some(1 + digits.len())
}
