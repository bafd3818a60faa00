//! Unpacks compressed files and archives as they are read.

mod foreign;
mod member;
mod tar;
mod zip;
mod zstd;

use super::feed::{Feed, bad_data};
use super::noted::NoticeLog;
use super::sniff;
use crate::error::{Error, Result};
use std::io::{self, Read};

/// Enough for `.tar.gz` inside a zip file, and an end to files that unpack to themselves.
const MOST_LAYERS: usize = 4;
/// The memory that xz may use, in KiB. `xz -9` needs a quarter of it.
const XZ_MEMORY: u32 = 256 << 10;

struct Packing {
    name: &'static str,
    /// Whether the first bytes are its signature. Random bytes match with a chance below 10^-9.
    starts: fn(&[u8]) -> bool,
    open: for<'a> fn(Feed<'a>, NoticeLog) -> Box<dyn Read + 'a>,
}

const PACKINGS: [Packing; 6] = [
    Packing {
        name: "gzip",
        starts: |head| matches!(head, [0x1f, 0x8b, 8, 0..32, _, _, _, _, 0..=4, 0..=19 | 255, ..]),
        open: |feed, _| Box::new(flate2::bufread::MultiGzDecoder::new(feed)),
    },
    Packing {
        name: "bzip2",
        starts: |head| {
            matches!(
                head,
                [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..]
                    | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..]
            )
        },
        open: |feed, _| Box::new(bzip2::bufread::MultiBzDecoder::new(feed)),
    },
    Packing {
        name: "xz",
        starts: |head| head.starts_with(b"\xfd7zXZ\0"),
        open: |feed, _| Box::new(lzma_rust2::XzReader::new_mem_limit(feed, true, XZ_MEMORY)),
    },
    Packing {
        name: "zstd",
        starts: zstd::starts,
        open: |feed, _| Box::new(zstd::ZstdFrames::new(feed)),
    },
    Packing {
        name: "zip",
        starts: |head| head.starts_with(zip::ENTRY),
        open: |feed, log| Box::new(member::OnlyMember::new(zip::ZipArchive::new(feed), log)),
    },
    Packing {
        name: "tar",
        starts: tar::starts,
        open: |feed, log| Box::new(member::OnlyMember::new(tar::TarArchive::new(feed), log)),
    },
];

/// What `feed` holds, and whether that was packed. `is_raw` says that a binary format was given.
pub fn unpack<'a>(mut feed: Feed<'a>, is_raw: bool, log: &NoticeLog) -> Result<(Feed<'a>, bool)> {
    for layer in 0..=MOST_LAYERS {
        // Only tar needs a long look, and it starts with a name.
        let size = if sniff::may_be_text(feed.peek(16)?) { tar::BLOCK } else { 16 };
        let head = feed.peek(size)?;
        let Some(packing) = PACKINGS.iter().find(|packing| (packing.starts)(head)) else {
            foreign::refuse(head, is_raw)?;
            return Ok((feed, layer > 0));
        };
        log.info(format!("The input is unpacked from {}.", packing.name));
        let decoder = (packing.open)(feed, log.clone());
        feed = Feed::new(Box::new(Unpacked { decoder, name: packing.name }));
        if !feed.fill(1)? {
            return Err(Error::bad_source(format!("the {} file holds no data", packing.name)));
        }
    }
    Err(Error::bad_source(format!(
        "the input is packed more than {MOST_LAYERS} times; unpack it first"
    )))
}

/// Says what a decoder's errors mean to the user.
struct Unpacked<'a> {
    decoder: Box<dyn Read + 'a>,
    name: &'static str,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let name = self.name;
        self.decoder.read(out).map_err(|error| match error.kind() {
            _ if error.get_ref().is_some_and(|inner| inner.is::<Error>()) => error,
            io::ErrorKind::Interrupted => error,
            io::ErrorKind::OutOfMemory => bad_data(format!(
                "the {name} data need too much memory to unpack; unpack them first"
            )),
            _ => bad_data(format!(
                "the {name} data are damaged or cut short ({error}); copy the file again, or unpack it first"
            )),
        })
    }
}
