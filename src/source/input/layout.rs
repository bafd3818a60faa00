//! Finds the header lines, separators and columns of a text.

use super::table::{check_table, column_named, fields, refuse_thousands};
use super::tokens::{Syntax, float, hex_digits, is_separator};
use super::{Column, Format, Options};
use crate::error::Result;
use crate::spec::{human::counted, quoted};
use crate::stream::Notice;

/// More lines of words than this are no header.
const MOST_TITLES: usize = 16;

pub struct TextLayout {
    /// The comments and titles before the data, and their length in bytes.
    pub header: Vec<String>,
    pub header_len: usize,
    pub syntax: Syntax,
}

/// The tokens of a line, with commas as separators or not.
pub fn words(line: &[u8], decimal_comma: bool) -> impl Iterator<Item = &[u8]> {
    let code = line.split(|&byte| byte == b'#').next().unwrap_or(line);
    let separates = move |&byte: &u8| is_separator(byte) && !(decimal_comma && byte == b',');
    code.split(separates).filter(|word| !word.is_empty())
}

pub fn is_hex(word: &[u8]) -> bool {
    hex_digits(word).iter().all(u8::is_ascii_hexdigit)
}

impl TextLayout {
    pub fn find(head: &[u8], options: &Options, notices: &mut Vec<Notice>) -> Result<Self> {
        let lines: Vec<&[u8]> = head.split_inclusive(|&byte| byte == b'\n').collect();
        let (header, rows) = lines.split_at(header_lines(&lines, options));
        let text = |line: &&[u8]| String::from_utf8_lossy(line).trim().to_owned();
        let is_filled = |line: &&[u8]| words(line, false).next().is_some();
        let titles: Vec<String> =
            header.iter().copied().filter(is_filled).map(|line| text(&line)).collect();
        let rows: Vec<&[u8]> = rows.iter().copied().filter(is_filled).collect();
        if let Some(first) = titles.first() {
            let count = counted(titles.len(), "header line");
            notices
                .push(Notice::info(format!("Skipped {count}, starting with {}.", quoted(first))));
        }
        let first = rows.first().copied().unwrap_or_default();
        let labels = first.trim_ascii_start().starts_with(b"[1] ");
        let decimal_comma = has_decimal_commas(&rows, options);
        if decimal_comma {
            notices.push(Notice::info("Commas are read as decimal points."));
        }
        let delimiter = [b';', b'\t', b',']
            .into_iter()
            .find(|&byte| first.contains(&byte) && !(decimal_comma && byte == b','));
        let names = titles.last().map_or(Vec::new(), |title| fields(title, delimiter));
        let column = match &options.column {
            Some(Column::Number(number)) => Some(number.saturating_sub(1)),
            Some(Column::Name(name)) => Some(column_named(name, &names, &text(&first), delimiter)?),
            None if !labels => {
                if !decimal_comma {
                    refuse_thousands(&rows)?;
                }
                check_table(&rows, delimiter.map_or(0, |_| names.len()), decimal_comma, options)?;
                None
            }
            _ => None,
        };
        Ok(Self {
            header: header.iter().map(text).collect(),
            header_len: header.iter().map(|line| line.len()).sum(),
            syntax: Syntax { decimal_comma, column, delimiter, labels },
        })
    }

    /// The value of a header line such as `numbit: 32` or `# range: 13`.
    pub fn field(&self, key: &str) -> Option<&str> {
        let fields = self.header.iter().filter_map(|line| line.split_once(':'));
        fields
            .into_iter()
            .find(|(name, _)| name.trim_matches(['#', ' ']) == key)
            .map(|(_, value)| value.trim())
    }
}

fn header_lines(lines: &[&[u8]], options: &Options) -> usize {
    // A title such as `face` is a number only among other hex numbers.
    let is_lettered = |word: &[u8]| is_hex(word) && float(word).is_none();
    let later = lines.iter().skip(1).take(64).flat_map(|line| words(line, false));
    let hex = options.format == Some(Format::Hex)
        || lines.len() == 1
        || later.filter(|word| is_lettered(word)).count() > 1;
    let is_number =
        |word: &[u8]| float(word).is_some() || hex && is_hex(word) || word.starts_with(b"0x");
    let mut titles = 0;
    let is_header = |line: &&&[u8]| {
        let mut words = words(line, false).peekable();
        if words.peek().is_none() {
            return line.ends_with(b"\n");
        }
        titles += 1;
        let is_data = match &options.column {
            Some(Column::Name(_)) if titles == 1 => false,
            Some(Column::Name(_) | Column::Number(_)) => words.any(is_number),
            _ => line.len() > 200 || words.all(is_number),
        };
        !is_data && titles <= MOST_TITLES && line.ends_with(b"\n")
    };
    lines.iter().take_while(is_header).count()
}

/// Whether every comma is between the digits of one number, and cannot well be a separator.
fn has_decimal_commas(rows: &[&[u8]], options: &Options) -> bool {
    let all = rows.iter().flat_map(|row| words(row, true));
    let with_comma: Vec<&[u8]> = all.filter(|word| word.contains(&b',')).collect();
    let Some(first) = rows.first().filter(|_| !with_comma.is_empty()) else { return false };
    let is_number = |word: &&[u8]| float(word).is_some() && !word.ends_with(b",");
    let is_fraction = |word: &[u8]| {
        word.starts_with(b"0,") || word.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"e-"))
    };
    let fractions = with_comma.iter().all(|word| is_fraction(word) || float(word) == Some(1.0))
        && with_comma.iter().any(|word| word.len() > 3);
    let wants_floats = options.format == Some(Format::Float) || options.continuous().is_some();
    let delimited = first.contains(&b';') || first.contains(&b'\t');
    with_comma.iter().all(is_number)
        && (delimited || options.column.is_none() && (fractions || wants_floats))
}
