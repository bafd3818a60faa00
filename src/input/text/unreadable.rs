//! Names the form of a text in which no line is numbers.

use super::head::Head;
use super::records::{delimiter, fields, records};
use super::words::{coin, is_filled, is_number, shown, words};
use crate::error::{Error, Result};

/// Refuses the text unless its first `rows` hold numbers. Rows of a `table` may hold words too.
pub fn refuse_wordy(head: &Head, rows: &[&[u8]], is_table: bool) -> Result<()> {
    let is_data = |row: &&&[u8]| {
        let is_value = |word: &[u8]| is_number(word) || is_table && coin(word).is_some();
        let pieces =
            words(row, false).flat_map(|word| word.split(|&byte| is_table && byte == b'|'));
        let (values, others): (Vec<_>, Vec<_>) = pieces.partition(|word| is_value(word));
        if is_table { !values.is_empty() } else { values.len() > 8 * others.len() }
    };
    let first = &rows[..rows.len().min(16)];
    if 4 * first.iter().filter(is_data).count() > first.len() {
        return Ok(());
    }
    Err(Error::bad_source(describe(head)))
}

fn describe(head: &Head) -> String {
    let mut lines = records(&head.text);
    lines.retain(|line| is_filled(line));
    let Some(&typical) = lines.get(lines.len() / 2) else {
        return "the text has only comments and blanks in its first part; put the numbers nearer to its start".into();
    };
    let example = shown(typical);
    let middle = &lines[lines.len() / 2..][..(lines.len() / 4).max(1)];
    let delimiter = delimiter(middle, None, false);
    let row = fields(typical, delimiter);
    let is_regular = middle.len() > 1
        && middle
            .iter()
            .all(|line| fields(line, delimiter).len() >= row.len() - usize::from(!row.is_empty()));
    if lines[0].trim_ascii_start().starts_with(b"<") {
        "the text is HTML or XML; save its numbers as plain text".into()
    } else if is_regular
        && row.len() > 1
        && row.iter().any(|field| is_number(field.as_bytes()) || coin(field.as_bytes()).is_some())
    {
        format!(
            "the text is a table with words in it, in rows such as {example}; choose the numbers with <<column N>> or <<column NAME>>"
        )
    } else if words(typical, false).count() == 1 && typical.is_ascii() && typical.len() >= 8 {
        format!(
            "the text is strings such as {example}, which are not numbers, hex or base64; save the generator's numbers, or decode the strings first"
        )
    } else {
        format!(
            "the text is words, not numbers, in lines such as {example}; save the numbers alone, one on each line"
        )
    }
}
