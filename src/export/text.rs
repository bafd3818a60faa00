//! Users' text made safe for a terminal or a spreadsheet, and fitted to 80 columns.

use std::borrow::Cow;
use unicode_width::UnicodeWidthStr;

pub const COLUMNS: usize = 80;

/// Users' text with its control characters made visible, so that it cannot steer a terminal.
/// So are U+FFFE and U+FFFF, which leaves only characters that XML allows.
pub fn printable(text: &str) -> String {
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let shown = |c: char| if is_hidden(c) { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(shown).collect()
}

/// `text` in exactly `width` columns: padded, or cut in the middle, where names differ least.
pub fn fit(text: &str, width: usize) -> String {
    let mut fitted = printable(text);
    if fitted.width() > width {
        let characters: Vec<char> = fitted.chars().collect();
        let cut = |kept: usize| -> String {
            let (head, tail) =
                (&characters[..kept.div_ceil(2)], &characters[characters.len() - kept / 2..]);
            head.iter().chain(&['…']).chain(tail).collect()
        };
        let candidates = (0..width.min(characters.len())).rev().map(cut);
        fitted = candidates.into_iter().find(|cut| cut.width() <= width).unwrap_or_default();
    }
    let padding = width - fitted.width();
    fitted + &" ".repeat(padding)
}

/// `text` wrapped to the terminal after `lead`, with later lines indented to match.
pub fn paragraph(lead: &str, text: &str) -> String {
    wrapped(lead, 0, text)
}

/// As [`paragraph`], with later lines indented a little more.
pub fn hanging(lead: &str, text: &str) -> String {
    wrapped(lead, 2, text)
}

fn wrapped(lead: &str, more_indent: usize, text: &str) -> String {
    let indent = " ".repeat(textwrap::core::display_width(lead) + more_indent);
    let options = textwrap::Options::new(COLUMNS)
        .initial_indent(lead)
        .subsequent_indent(&indent)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(&printable(text), options).trim_end().to_owned() + "\n"
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn as_text(text: &str) -> Cow<'_, str> {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}

/// As [`as_text`], but a signed whole number such as `-4` is no formula.
pub fn as_label(label: &str) -> Cow<'_, str> {
    if label.parse::<i64>().is_ok() { label.into() } else { as_text(label) }
}

/// Undoes [`as_text`] and [`as_label`].
pub fn from_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| as_text(text) != *text).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_keep_both_ends() {
        assert_eq!(fit("lcg(m=2^31,a=65539)", 9), "lcg(…539)");
        assert_eq!(fit("乱数乱数乱数", 6), "乱…数 ");
        assert_eq!(fit("a\nb", 5), "a\\nb ");
    }
}
