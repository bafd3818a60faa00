//! Splits the head of a table into rows and fields, minding quotes.

/// The marks that may end a field, the most telling first.
const DELIMITERS: [u8; 4] = *b";\t,|";

/// The lines of `text`, where a quoted field may hold line breaks.
pub fn records(text: &[u8]) -> Vec<&[u8]> {
    let (mut records, mut start, mut at) = (Vec::new(), 0, 0);
    while let Some(&byte) = text.get(at) {
        if byte == b'"'
            && text[start] != b'#'
            && (at == start || DELIMITERS.contains(&text[at - 1]))
        {
            at += quoted_length(&text[at..]).unwrap_or(0);
        } else if byte == b'\n' {
            records.push(&text[start..=at]);
            start = at + 1;
        }
        at += 1;
    }
    records.extend(Some(&text[start..]).filter(|last| !last.is_empty()));
    records
}

/// The place of the quote that closes the field at the start of `text`.
fn quoted_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr(b'"', &text[at..])?;
        match text.get(at + 1) {
            Some(b'"') => at += 2,
            Some(next) if !DELIMITERS.contains(next) && !next.is_ascii_whitespace() => return None,
            _ => return Some(at),
        }
    }
}

/// The fields of a row, with their quotes. Without a delimiter, blanks serve.
pub fn quoted_fields(row: &[u8], delimiter: Option<u8>) -> Vec<&[u8]> {
    let mut is_quoted = false;
    let ends_field = |&byte: &u8| {
        is_quoted ^= byte == b'"';
        !is_quoted && delimiter.map_or(byte.is_ascii_whitespace(), |delimiter| byte == delimiter)
    };
    let all = row.split(ends_field).filter(|field| delimiter.is_some() || !field.is_empty());
    let mut all: Vec<&[u8]> = all.map(<[u8]>::trim_ascii).collect();
    // Some programs end each row, or only the header, with a delimiter.
    all.pop_if(|last| last.is_empty());
    all
}

/// The fields of a row, without their quotes.
pub fn fields(row: &[u8], delimiter: Option<u8>) -> Vec<String> {
    let unquoted = |field| String::from_utf8_lossy(field).trim_matches('"').trim().to_owned();
    quoted_fields(row, delimiter).into_iter().map(unquoted).collect()
}

/// The mark that stands outside quotes in nearly all `rows`, and if possible in the `title`.
pub fn delimiter(rows: &[&[u8]], title: Option<&[u8]>, decimal_comma: bool) -> Option<u8> {
    let has = |row: &[u8], mark: u8| {
        row.split(|&byte| byte == b'"').step_by(2).any(|outside| outside.contains(&mark))
    };
    let marks = DELIMITERS.into_iter().filter(|&mark| !(decimal_comma && mark == b','));
    let is_usual =
        |&mark: &u8| 10 * rows.iter().filter(|row| has(row, mark)).count() > 9 * rows.len();
    let mut usual = marks.clone().filter(is_usual);
    let titled = usual.clone().find(|&mark| title.is_some_and(|title| has(title, mark)));
    let of_first_row =
        || marks.clone().find(|&mark| rows.first().is_some_and(|row| has(row, mark)));
    titled.or_else(|| usual.next()).or_else(of_first_row)
}
