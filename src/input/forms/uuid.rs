//! Version 4 UUIDs, of whose 128 bits 6 are fixed (RFC 9562).

use super::rewriter::Rewriting;
use crate::error::{Error, Result};
use crate::input::options::{Format, Options};
use crate::input::text::head::Head;
use crate::input::text::words::{shown, words};

/// The bits that hold the version and the variant, and their values in version 4.
const FIXED: u128 = 0xf << 76 | 0b11 << 62;
const VERSION_4: u128 = 4 << 76 | 0b10 << 62;
/// So many random numbers all have those bits with chance 2^-36.
const FEWEST_UNDASHED: usize = 6;

pub fn parse(word: &[u8]) -> Option<u128> {
    let word = word.strip_prefix(b"urn:uuid:").unwrap_or(word);
    let is_dashed = word.len() == 36 && [8, 13, 18, 23].iter().all(|&at| word[at] == b'-');
    let mut digits = word.iter().filter(|&&byte| !is_dashed || byte != b'-');
    let append = |value: u128, &byte| Some(value << 4 | u128::from(char::from(byte).to_digit(16)?));
    (digits.clone().count() == 32).then(|| digits.try_fold(0, append))?
}

pub fn detect(head: &Head, options: &Options) -> Result<Option<Rewriting>> {
    let may_be_uuids = matches!(options.format, None | Some(Format::Hex | Format::Bits))
        && options.column.is_none();
    let fits = |line: &[u8]| words(line, false).all(|word| parse(word).is_some());
    let Some(body) = head.body(fits).filter(|_| may_be_uuids) else { return Ok(None) };
    let uuids: Vec<u128> =
        body.rows.iter().flat_map(|row| words(row, false)).filter_map(parse).collect();
    let fixed = uuids[0] & FIXED;
    let is_marked = fixed >> 62 & 0b11 == 0b10 && uuids.iter().all(|uuid| uuid & FIXED == fixed);
    let is_varied = uuids.iter().any(|&uuid| uuid != uuids[0]);
    if !(body.rows[0].contains(&b'-') || is_marked && is_varied && uuids.len() >= FEWEST_UNDASHED) {
        return Ok(None);
    }
    if fixed != VERSION_4 {
        return Err(Error::bad_source(format!(
            "the text is UUIDs such as {}, which are not of version 4, the random one; test the generator's own outputs",
            shown(body.rows[0])
        )));
    }
    let rewrite = |line: &[u8], out: &mut Vec<u8>| {
        words(line, false).try_for_each(|word| {
            let uuid = parse(word).filter(|uuid| uuid & FIXED == VERSION_4);
            let uuid = uuid.ok_or_else(|| {
                format!("{} is not a version 4 UUID, as those before are; remove it", shown(word))
            })?;
            let random = (0..128).rev().filter(|bit| FIXED >> bit & 1 == 0);
            out.extend(random.map(|bit| b'0' + (uuid >> bit & 1) as u8));
            Ok(())
        })
    };
    let notice = "The text is version 4 UUIDs. The 122 random bits of each are tested, without the 6 fixed ones.";
    Ok(Some(Rewriting::new(notice, rewrite).after_banner(body.banner).giving(Format::Bits)))
}
