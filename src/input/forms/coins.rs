//! Coin flips and truth values: `H T`, `HTTH`, `Heads`, `true`.

use super::rewriter::Rewriting;
use crate::error::Result;
use crate::input::options::{Format, Options};
use crate::input::text::head::Head;
use crate::input::text::words::{coin, shown, words};

pub fn detect(head: &Head, options: &Options) -> Result<Option<Rewriting>> {
    let may_be_bits =
        options.format.is_none_or(|format| format == Format::Bits) && options.column.is_none();
    // T is tails beside H, and true beside F.
    for (letters, meaning) in [(*b"TH", "heads or true is 1"), (*b"FT", "T is 1 and F is 0")] {
        let Some(body) =
            head.body(|line| flips(line, letters, &mut Vec::new())).filter(|_| may_be_bits)
        else {
            continue;
        };
        let is_false = |line: &[u8]| {
            words(line, false).any(|word| {
                word.iter().all(|letter| b"FfTt".contains(letter))
                    && !word.iter().all(|letter| b"Tt".contains(letter))
            })
        };
        let has_false = head.filled_lines().skip(body.banner).any(is_false);
        let has_true = body.rows.iter().any(|row| row.iter().any(|letter| b"Tt".contains(letter)));
        // F alone is a hex digit.
        if has_false != (letters[0] == b'F') || has_false && !has_true {
            continue;
        }
        let rewrite = move |line: &[u8], out: &mut Vec<u8>| match flips(line, letters, out) {
            true => Ok(()),
            false => Err(format!(
                "{} is not coin flips, as the lines before are; remove it",
                shown(line)
            )),
        };
        let notice = format!("The text is coin flips, read as bits: {meaning}.");
        return Ok(Some(
            Rewriting::new(notice, rewrite).after_banner(body.banner).giving(Format::Bits),
        ));
    }
    Ok(None)
}

/// Appends the bits of `line`, and says whether it holds nothing else. `letters` are 0 and 1.
fn flips(line: &[u8], letters: [u8; 2], out: &mut Vec<u8>) -> bool {
    let of_letter =
        |letter: &u8| letters.iter().position(|known| known.eq_ignore_ascii_case(letter));
    words(line, false).all(|word| match coin(word).filter(|_| word.len() > 1) {
        Some(bit) => {
            out.push(b'0' + bit);
            true
        }
        None => word
            .iter()
            .all(|letter| of_letter(letter).map(|bit| out.push(b'0' + bit as u8)).is_some()),
    })
}
