//! Dice or decimal digits without spaces: `243424156254`.

use super::rewriter::Rewriting;
use crate::error::Result;
use crate::input::options::{Format, Options};
use crate::input::text::head::Head;
use crate::input::text::notation::LONGEST_DECIMAL;
use crate::input::text::words::{shown, words};
use crate::math::distinct;

/// So many digits of decimal numbers lack both 0 and 9 with a chance below 10^-18.
const FEWEST_DIGITS: usize = 200;
/// So many groups show every digit in their first place.
const FEWEST_GROUPS: usize = 150;

fn is_digits(line: &[u8]) -> bool {
    words(line, false).flatten().all(u8::is_ascii_digit)
}

pub fn detect(head: &Head, options: &Options) -> Result<Option<Rewriting>> {
    let may_be_digits =
        options.format.is_none_or(|format| format == Format::Dec) && options.column.is_none();
    let Some(body) = head.body(is_digits).filter(|_| may_be_digits) else { return Ok(None) };
    let groups: Vec<&[u8]> = body.rows.iter().flat_map(|row| words(row, false)).collect();
    let whole = &groups[..(groups.len() - 1).max(1)];
    let length = whole[0].len();
    let digits = distinct(groups.concat());
    let leading = distinct(groups.iter().map(|group| group[0]));
    let is_bits = digits.last() <= Some(&b'1')
        || 100 * groups.concat().iter().filter(|&&digit| digit > b'1').count()
            < length * groups.len();
    // Large numbers differ in length, or favour some first digits.
    let are_alike = whole.iter().all(|group| group.len() == length)
        && (groups.len() < FEWEST_GROUPS || leading == digits);
    let lacks_ends = !digits.contains(&b'0')
        && !digits.contains(&b'9')
        && groups.concat().len() >= FEWEST_DIGITS;
    let is_dice = lacks_ends
        && digits.len() > 2
        && digits.iter().copied().eq(b'1'..b'1' + digits.len() as u8);
    let is_unspaced = match options.bounds()? {
        Some(bounds) => {
            let are_long =
                whole.iter().all(|group| group.len() > 2) && leading.last() > Some(&b'0');
            bounds.low >= 0
                && bounds.low + i128::from(bounds.range.max()) <= 9
                && are_long
                && are_alike
        }
        None => {
            length > 1
                && (are_alike && length > LONGEST_DECIMAL
                    || is_dice && leading.len() > 1 && !has_header(head, body.banner))
        }
    };
    let firsts: Vec<&[u8]> = body.rows.iter().filter_map(|row| words(row, false).next()).collect();
    let has_line_numbers = firsts.len() > 12 && firsts.windows(2).all(|pair| pair[0] < pair[1]);
    if is_bits || has_line_numbers || !is_unspaced {
        return Ok(None);
    }
    let rewrite = |line: &[u8], out: &mut Vec<u8>| {
        if !is_digits(line) {
            return Err(format!(
                "{} is not digits, as the lines before are; remove it",
                shown(line)
            ));
        }
        out.extend(words(line, false).flatten().flat_map(|&digit| [digit, b' ']));
        Ok(())
    };
    let rewriting = Rewriting::new(
        "The digits have no spaces between them, and each is read as one output.",
        rewrite,
    );
    Ok(Some(rewriting.after_banner(body.banner).giving(Format::Dec)))
}

/// Whether the first lines declare a range that single digits may not have.
fn has_header(head: &Head, banner: usize) -> bool {
    let declares = |line: &[u8]| memchr::memmem::find(line, b"numbit:").is_some();
    head.lines().take(banner).any(declares)
}
