//! Refuses the files of other programs, whose bytes are not the numbers that they hold.

use crate::error::{Error, Result};

/// The first bytes, the name and the command that unpacks it.
const COMPRESSED: [(&[u8], &str, &str); 9] = [
    (b"\x04\x22\x4d\x18", "lz4", "lz4 -dc"),
    (b"\x02\x21\x4c\x18", "lz4", "lz4 -dc"),
    (b"LZIP\x01", "lzip", "lzip -dc"),
    (b"\x5d\0\0\x80\0\xff\xff\xff", "lzma", "xz -dc"),
    (b"\x89LZO\0", "lzop", "lzop -dc"),
    (b"7z\xbc\xaf\x27\x1c", "7z", "7z e -so"),
    (b"Rar!\x1a\x07", "rar", "unrar p -inul"),
    (b"\xff\x06\0\0sNaPpY", "snappy", "snzip -dc"),
    (b"PK\x05\x06\0\0\0\0", "zip, and holds no file", "unzip -p"),
];

const DOCUMENTS: [(&[u8], &str); 12] = [
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "an Excel or Word file"),
    (b"%PDF-", "a PDF file"),
    (b"{\\rtf1", "an RTF file"),
    (b"\x89PNG\r\n", "a PNG image"),
    (b"\xff\xd8\xff\xe0\0\x10JFIF", "a JPEG image"),
    (b"RIFF", "a WAV or other RIFF file"),
    (b"\x89HDF\r\n", "an HDF5 file"),
    (b"MATLAB 5.0 MAT", "a MATLAB file"),
    (b"MATLAB 7.3 MAT", "a MATLAB file"),
    (b"SQLite format 3", "an SQLite database"),
    (b"PAR1\x15", "a Parquet file"),
    (b"\xff\xfe\0\0", "text in UTF-32"),
];

/// With `is_raw`, the user has asked for the file's own bytes, which only compression overrules.
pub fn refuse(head: &[u8], is_raw: bool) -> Result<()> {
    if let Some((_, name, command)) = COMPRESSED.iter().find(|(start, ..)| head.starts_with(start))
    {
        return Err(Error::bad_source(format!(
            "the input is packed with {name}; unpack it first, as with `{command}`"
        )));
    }
    match DOCUMENTS.iter().find(|(start, _)| !is_raw && head.starts_with(start)) {
        Some((_, name)) => Err(Error::bad_source(format!(
            "the input is {name}; export its numbers as plain text or raw bytes"
        ))),
        None => Ok(()),
    }
}
