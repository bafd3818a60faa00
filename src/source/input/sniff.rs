//! Tells text from binary data.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The number of bytes that tell text from binary data.
pub const SNIFF: usize = 1024;

/// The encoding of `head`, if it is text.
pub fn encoding(head: &[u8]) -> Option<&'static Encoding> {
    let units = |decode: fn([u8; 2]) -> u16| -> Vec<u16> {
        head.as_chunks().0.iter().map(|&pair| decode(pair)).collect()
    };
    let bytes: Vec<u16> = head.iter().map(|&byte| byte.into()).collect();
    let forms = [
        (UTF_8, bytes),
        (UTF_16LE, units(u16::from_le_bytes)),
        (UTF_16BE, units(u16::from_be_bytes)),
    ];
    forms.into_iter().find(|(_, units)| is_text(units)).map(|(encoding, _)| encoding)
}

/// Mostly printable ASCII, and next to no control characters, which are a tenth of random bytes.
fn is_text(units: &[u16]) -> bool {
    let count = |test: fn(u16) -> bool| units.iter().filter(|&&unit| test(unit)).count();
    let printable = count(|unit| matches!(unit, 9 | 10 | 13 | 32..127));
    let control = count(|unit| matches!(unit, 0..9 | 14..32));
    // A repeated byte such as 0x55 is a stuck generator; only digits read as text.
    let stuck = units.iter().all(|&unit| unit == units[0] && !matches!(unit, 48..58 | 10 | 32));
    let clean = control <= units.len() / 200 && 2 * printable > units.len();
    !stuck && (clean || 10 * printable > 9 * units.len())
}

/// The kind of container that `head` starts like.
pub fn container(head: &[u8]) -> Option<&'static str> {
    let signatures: [(&[u8], &str); 4] = [
        (b"\x1f\x8b\x08", "a gzip file"),
        (b"PK\x03\x04", "a zip, xlsx or npz file"),
        (b"\xfd7zXZ", "an xz file"),
        (b"\x28\xb5\x2f\xfd", "a zstd file"),
    ];
    signatures.into_iter().find(|(start, _)| head.starts_with(start)).map(|(_, name)| name)
}
