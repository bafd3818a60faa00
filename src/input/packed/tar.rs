//! The entries of a tar archive.

use super::member::Archive;
use crate::input::feed::Feed;
use std::io::{self, Read, Take};

/// The size of a header, and the unit to which contents are padded.
pub const BLOCK: usize = 512;

pub fn starts(head: &[u8]) -> bool {
    matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) && head.contains(&0)
}

pub struct TarArchive<'a> {
    content: Take<Feed<'a>>,
    padding: usize,
}

impl<'a> TarArchive<'a> {
    pub fn new(feed: Feed<'a>) -> Self {
        Self { content: feed.take(0), padding: 0 }
    }
}

impl Archive for TarArchive<'_> {
    fn next_entry(&mut self) -> io::Result<Option<String>> {
        let (feed, mut header) = (self.content.get_mut(), [0; BLOCK]);
        feed.read_exact(&mut header[..self.padding])?;
        feed.read_exact(&mut header)?;
        if header == [0; BLOCK] {
            // A compressor around the archive checks its data only at their end.
            return io::copy(&mut feed.take(1 << 20), &mut io::sink()).map(|_| None);
        }
        let text = |field: &[u8]| {
            String::from_utf8_lossy(field.split(|&byte| byte == 0).next().unwrap_or(field))
                .into_owned()
        };
        // A size is in octal, or from 8 GiB on in binary.
        let size = match header[124] {
            0x80 => header[128..].first_chunk().copied().map(u64::from_be_bytes),
            _ => u64::from_str_radix(text(&header[124..136]).trim(), 8).ok(),
        };
        let size = size.filter(|_| starts(&header) && header[156] != b'S');
        let size = size.ok_or_else(|| io::Error::other("an entry's header cannot be read"))?;
        self.content.set_limit(size);
        self.padding = (size.wrapping_neg() % BLOCK as u64) as usize;
        let is_file = matches!(header[156], 0 | b'0' | b'7');
        Ok(Some(text(&header[..100]) + if is_file { "" } else { "/" }))
    }
}

impl Read for TarArchive<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self.content.read(out)? {
            0 if self.content.limit() > 0 => Err(io::ErrorKind::UnexpectedEof.into()),
            count => Ok(count),
        }
    }
}
