//! Finds how a dump writes its addresses and words. The addresses must count the words.

use crate::input::text::words::{hex_digits, in_radix, is_hex};

pub enum DumpLine<'a> {
    /// `*`, for more copies of the row above.
    Repeat,
    Row {
        address: &'a [u8],
        has_colon: bool,
        rest: &'a [u8],
    },
}

impl<'a> DumpLine<'a> {
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        let line = line.trim_ascii();
        if line == b"*" {
            return Some(Self::Repeat);
        }
        let digits = hex_digits(line);
        let (address, mut rest) =
            digits.split_at(digits.iter().take_while(|byte| byte.is_ascii_hexdigit()).count());
        // A debugger names the address, as in `0x4010 <pool+16>:`.
        if rest.starts_with(b" <") {
            rest = &rest[memchr::memchr(b'>', rest)? + 1..];
        }
        let has_colon = rest.starts_with(b":");
        let rest = &rest[usize::from(has_colon)..];
        let has_words = rest.first().is_some_and(u8::is_ascii_whitespace)
            && leading_words(rest).next().is_some();
        let is_address = address.len() >= if has_colon { 1 } else { 4 };
        (is_address && (has_words || rest.is_empty())).then_some(Self::Row {
            address,
            has_colon,
            rest,
        })
    }
}

/// The numbers at the start of `rest`, each with the place of its end.
fn leading_words(rest: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    let pieces = rest.split(u8::is_ascii_whitespace).scan(0, |next, word| {
        *next += word.len() + 1;
        Some((word, *next - 1))
    });
    let is_word = |word: &[u8]| word != b"-" && is_hex(word.strip_prefix(b"-").unwrap_or(word));
    pieces.filter(|(word, _)| !word.is_empty()).take_while(move |(word, _)| is_word(word))
}

#[derive(Clone, Copy)]
pub struct DumpGeometry {
    address_radix: u32,
    /// The bytes for which an address grows by one.
    address_unit: u64,
    word_radix: u32,
    pub word_bytes: usize,
    words_per_row: usize,
    /// Where the words end, if a text column follows them.
    text_start: Option<usize>,
    /// Whether a group of digits shows bytes in their order, and not one little-endian word.
    pub is_in_order: bool,
}

impl DumpGeometry {
    pub fn find(lines: &[DumpLine]) -> Option<Self> {
        let &DumpLine::Row { address, has_colon, .. } = lines.first()? else { return None };
        let rests = lines.iter().filter_map(|line| match line {
            DumpLine::Row { rest, .. } if !rest.is_empty() => Some(*rest),
            _ => None,
        });
        let rests: Vec<&[u8]> = rests.collect();
        // The last row may be short, and a text column may look like more words.
        let full = rests.get(..rests.len().saturating_sub(1).max(1))?;
        let first_width = leading_words(full[0]).next()?.0.len();
        let count = |rest: &&[u8]| {
            leading_words(rest).take_while(|(word, _)| word.len() != 16 || first_width > 12).count()
        };
        let mut counts: Vec<usize> = full.iter().map(count).collect();
        counts.sort_unstable();
        let words_per_row = counts[counts.len() / 4];
        let end = leading_words(full[0]).nth(words_per_row.checked_sub(1)?)?.1;
        let text_start = (end < full[0].len()).then_some(end);
        let words: Vec<&[u8]> = full
            .iter()
            .flat_map(|rest| leading_words(rest).take(words_per_row))
            .map(|(word, _)| word)
            .collect();
        let width = hex_digits(words[0]).len();
        let is_padded =
            10 * words.iter().filter(|word| word.len() != words[0].len()).count() < words.len();
        let is_within = |top: u8| words.iter().copied().flatten().all(|&digit| digit <= top);
        let has_repeat = lines.iter().any(|line| matches!(line, DumpLine::Repeat));
        // A table of decimal numbers may have line numbers too, but not such as od writes.
        let is_of_od = !has_colon && (6..=7).contains(&address.len()) && address[0] == b'0';
        let is_marked = !is_within(b'9')
            || has_repeat
            || text_start.is_some()
            || is_of_od && words_per_row.is_power_of_two();
        let fits = |word_radix: u32, bytes: usize| match word_radix {
            // Only `xxd -g0` has longer groups.
            2 | 8 | 10 if bytes > 8 => false,
            2 => is_padded && width == 8 * bytes && is_within(b'1'),
            8 => is_padded && width == (8 * bytes).div_ceil(3) && is_within(b'7') && is_of_od,
            16 => is_padded && width == 2 * bytes && is_marked,
            _ => is_within(b'9') && is_of_od && (words_per_row * bytes).is_multiple_of(4),
        };
        let notations = [2, 16, 8, 10]
            .into_iter()
            .flat_map(|radix| [1, 2, 4, 8, 16, 32].map(|bytes| (radix, bytes)));
        let candidates = notations.filter(|&(radix, bytes)| fits(radix, bytes)).flat_map(
            |(word_radix, word_bytes)| {
                let radixes = if word_radix == 8 && width == 6 { [8, 16, 10] } else { [16, 8, 10] };
                let units = [1, if word_radix == 16 { word_bytes as u64 } else { 1 }];
                units.into_iter().flat_map(move |address_unit| {
                    radixes.map(|address_radix| Self {
                        address_radix,
                        address_unit,
                        word_radix,
                        word_bytes,
                        words_per_row,
                        text_start,
                        is_in_order: false,
                    })
                })
            },
        );
        let words = candidates.into_iter().find(|geometry| geometry.counts(lines))?;
        let bytes = Self { is_in_order: true, ..words };
        // Without a text column to tell, pairs of bytes after a colon are xxd's.
        let is_in_order = match bytes
            .rows_like_their_text(full)
            .cmp(&words.rows_like_their_text(full))
        {
            std::cmp::Ordering::Equal => {
                has_colon && words.word_bytes == 2 && words.address_unit == 1 && first_width == 4
            }
            order => order.is_gt(),
        };
        Some(if is_in_order || words.word_bytes > 8 { bytes } else { words })
    }

    /// Whether nearly every address is the one before plus the bytes of a row.
    fn counts(&self, lines: &[DumpLine]) -> bool {
        let row_bytes = (self.words_per_row * self.word_bytes) as u64;
        let (mut last, mut repeats, mut right, mut wrong) = (None, false, 0, 0);
        for line in lines {
            let DumpLine::Row { address, rest, .. } = line else {
                repeats = true;
                continue;
            };
            let Some(address) = self.address(address) else { return false };
            match last.map(|last| address.wrapping_sub(last)) {
                Some(step)
                    if step == row_bytes
                        || repeats && (rest.is_empty() || step % row_bytes == 0) =>
                {
                    right += 1
                }
                Some(_) if !rest.is_empty() => wrong += 1,
                _ => {}
            }
            (last, repeats) = (Some(address).filter(|_| !rest.is_empty()), false);
        }
        right > 16 * wrong
    }

    fn rows_like_their_text(&self, rests: &[&[u8]]) -> usize {
        let agrees = |rest: &&&[u8]| {
            let shown =
                |byte: u8| if byte.is_ascii_graphic() || byte == b' ' { byte } else { b'.' };
            let text: Vec<u8> =
                self.bytes(rest).unwrap_or_default().into_iter().map(shown).collect();
            let column = rest.get(self.text_start.unwrap_or(rest.len())..).unwrap_or_default();
            !text.is_empty() && memchr::memmem::find(column, &text).is_some()
        };
        rests.iter().filter(agrees).count()
    }

    /// The address in bytes.
    pub fn address(&self, digits: &[u8]) -> Option<u64> {
        (in_radix(digits, self.address_radix)? as u64).checked_mul(self.address_unit)
    }

    /// The bytes of a row, from what follows its address.
    pub fn bytes(&self, rest: &[u8]) -> Option<Vec<u8>> {
        let words = &rest[..self.text_start.unwrap_or(rest.len()).min(rest.len())];
        let mut bytes = Vec::new();
        for word in words.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
            let start = bytes.len();
            if self.word_radix == 16 {
                // xxd leaves out the digits of bytes that the last group lacks.
                for pair in hex_digits(word).rchunks(2) {
                    bytes.push(in_radix(pair, 16).filter(|_| pair.len() == 2)? as u8);
                }
            } else {
                let (sign, digits) =
                    word.strip_prefix(b"-").map_or((1, word), |digits| (-1, digits));
                let value = sign * in_radix(digits, self.word_radix)?;
                let fits = matches!(value >> (8 * self.word_bytes), 0 | -1);
                bytes.extend(&fits.then_some(value)?.to_le_bytes()[..self.word_bytes]);
            }
            if self.is_in_order {
                bytes[start..].reverse();
            }
        }
        Some(bytes).filter(|bytes| bytes.len() <= self.words_per_row * self.word_bytes)
    }
}
