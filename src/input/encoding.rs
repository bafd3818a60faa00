//! The encodings of text that are read.

use super::feed::Feed;
use std::io::{self, BufRead, Read};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// The one whose byte order mark opens `head`.
    pub fn marked_in(head: &[u8]) -> Option<Self> {
        match head {
            [0xef, 0xbb, 0xbf, ..] => Some(Self::Utf8),
            [0xff, 0xfe, ..] => Some(Self::Utf16Le),
            [0xfe, 0xff, ..] => Some(Self::Utf16Be),
            _ => None,
        }
    }

    /// The text in the encoding that its mark names, or else in UTF-8, and whether it is malformed.
    pub fn decode(bytes: &[u8]) -> (String, bool) {
        match Self::marked_in(bytes) {
            Some(encoding @ (Self::Utf16Le | Self::Utf16Be)) => {
                let units = encoding.units(&bytes[2..]);
                match String::from_utf16(&units) {
                    Ok(text) => (text, bytes.len() % 2 == 1),
                    Err(_) => (String::from_utf16_lossy(&units), true),
                }
            }
            mark => {
                let bytes = &bytes[mark.map_or(0, |_| 3)..];
                (String::from_utf8_lossy(bytes).into(), str::from_utf8(bytes).is_err())
            }
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
        }
    }

    pub fn units(self, bytes: &[u8]) -> Vec<u16> {
        let pairs = bytes.as_chunks().0.iter().copied();
        match self {
            Self::Utf8 => bytes.iter().map(|&byte| u16::from(byte)).collect(),
            Self::Utf16Le => pairs.map(u16::from_le_bytes).collect(),
            Self::Utf16Be => pairs.map(u16::from_be_bytes).collect(),
        }
    }
}

/// Text in UTF-16 as UTF-8. What is no character becomes U+FFFD.
pub struct FromUtf16<'a>(pub Feed<'a>, pub Encoding);

impl Read for FromUtf16<'_> {
    /// Only a `Feed` calls this, and always with room for many characters.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let Self(feed, encoding) = self;
        feed.fill(4).map_err(io::Error::other)?;
        let bytes = feed.fill_buf()?;
        let mut units = encoding.units(&bytes[..bytes.len().min(out.len() / 2)]);
        // The first half of a pair waits for the second.
        if let [_, .., 0xd800..0xdc00] = units[..] {
            units.pop();
        }
        let (text, used) = match (bytes.len(), &units[..]) {
            (1, []) => (char::REPLACEMENT_CHARACTER.into(), 1),
            _ => (String::from_utf16_lossy(&units), 2 * units.len()),
        };
        feed.consume(used);
        text.as_bytes().read(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_survive_any_cut_and_half_of_one_is_marked() {
        let text = "1 ż 🎲 ".repeat(30_000);
        let bytes = Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes).chain([7]));
        let decoded = FromUtf16(Feed::new(Box::new(&bytes[..])), Encoding::Utf16Be);
        assert!(io::read_to_string(Feed::new(Box::new(decoded))).unwrap() == text + "\u{fffd}");
    }
}
