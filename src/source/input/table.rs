//! Names the columns of a table, and refuses one that may be misread.

use super::Options;
use super::layout::words;
use super::tokens::float;
use crate::error::{Error, Result};
use crate::spec::{human::counted, unknown_name};

/// The fields of a line, in which quotes protect delimiters. Without a delimiter, blanks serve.
pub fn fields(line: &str, delimiter: Option<u8>) -> Vec<String> {
    let mut is_quoted = false;
    let ends_field = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && delimiter.map_or(c.is_whitespace(), |byte| c == char::from(byte))
    };
    let all = line.split(ends_field).filter(|field| delimiter.is_some() || !field.is_empty());
    let mut all: Vec<String> = all.map(|field| field.trim().trim_matches('"').into()).collect();
    // Some programs end each row, or only the header, with a delimiter.
    all.pop_if(|last| last.is_empty());
    all
}

/// The place of `name` among the `names` that stand above `row`.
pub fn column_named(
    name: &str,
    names: &[String],
    row: &str,
    delimiter: Option<u8>,
) -> Result<usize> {
    let row = fields(row.split_once(" #").map_or(row, |(values, _comment)| values), delimiter);
    let exact = names.iter().position(|known| known == name);
    let any_case = names.iter().position(|known| known.eq_ignore_ascii_case(name));
    let place = exact.or(any_case).ok_or_else(|| {
        let unknown = unknown_name("column", name, names.iter().map(String::as_str));
        Error::bad_source(format!("{unknown} (<<column>> also takes a number)"))
    })?;
    // Between delimiters a row may leave its last fields empty.
    if row.len() == names.len() || delimiter.is_some() && row.len() < names.len() {
        return Ok(place);
    }
    Err(Error::bad_source(format!(
        "the header names {}, but the first row has {}; choose one by number with <<column N>>",
        counted(names.len(), "column"),
        row.len()
    )))
}

/// Refuses lines such as `1,234,567`, whose groups of digits would pass for outputs.
pub fn refuse_thousands(rows: &[&[u8]]) -> Result<()> {
    let numbers = || rows.iter().take(200).map(|row| row.trim_ascii().split(|&byte| byte == b','));
    let is_grouped = numbers().all(|groups| {
        groups.enumerate().all(|(index, group)| {
            let is_digits = group.iter().all(|byte| byte.is_ascii_digit() || *byte == b'-');
            is_digits && (group.len() == 3 || index == 0 && group.len() <= 4)
        })
    });
    let leads =
        numbers().filter_map(|mut groups| groups.next().filter(|_| groups.next().is_some()));
    if is_grouped && leads.filter(|lead| lead.len() < 3).count() >= 8 {
        return Err(Error::bad_source(
            "the commas seem to set thousands apart; save the numbers without them, or give <<column all>> if each group is an output",
        ));
    }
    Ok(())
}

/// Refuses a table unless its columns are evidently one stream, wrapped into lines.
pub fn check_table(
    rows: &[&[u8]],
    names: usize,
    decimal_comma: bool,
    options: &Options,
) -> Result<()> {
    let table: Vec<Vec<&[u8]>> =
        rows.iter().take(200).map(|row| words(row, decimal_comma).collect()).collect();
    let [first, middle @ .., _] = &table[..] else { return Ok(()) };
    let width = first.len();
    if width < 2 || middle.iter().any(|row| row.len() != width) {
        return Ok(());
    }
    let full = &table[..table.len() - 1];
    let ordered = |column: usize| {
        let values: Option<Vec<f64>> = full.iter().map(|row| float(row[column])).collect();
        full.len() >= 12
            && values
                .is_some_and(|values| values.is_sorted() && values[0] < values[values.len() - 1])
    };
    let pointed = |column: usize| full.iter().any(|row| row[column].contains(&b'.'));
    let unlike = (0..width).any(|column| ordered(column) || pointed(column) != pointed(0));
    if unlike || names == width || width <= 3 && options.format.is_none() {
        let commas = if width == 2 && rows[0].contains(&b',') {
            "; if the commas are decimal points, give <<format float>>"
        } else {
            ""
        };
        return Err(Error::bad_source(format!(
            "the text has {width} columns; choose one with <<column N>>, or read row by row with <<column all>>{commas}"
        )));
    }
    Ok(())
}
