//! The header of NumPy's `.npy` files.

use super::binary::Array;
use super::feed::Feed;
use super::options::Word;
use crate::error::{Error, Result};

pub const MAGIC: &[u8] = b"\x93NUMPY";
const LONGEST_HEADER: usize = 16 << 10;

/// Consumes the header.
pub fn header(feed: &mut Feed) -> Result<Array> {
    let broken = || Error::bad_source("offset 0: this is no whole npy header; check <<format>>");
    let length = match feed.peek(12)?.strip_prefix(MAGIC) {
        Some(&[1, _, a, b, ..]) => 10 + usize::from(u16::from_le_bytes([a, b])),
        Some(&[2 | 3, _, a, b, 0, 0]) => 12 + usize::from(u16::from_le_bytes([a, b])),
        _ => return Err(broken()),
    };
    if length > LONGEST_HEADER || !feed.fill(length)? {
        return Err(broken());
    }
    let text = String::from_utf8_lossy(&feed.data()[..length])
        .replace(char::is_whitespace, "")
        .replace('"', "'");
    feed.consume(length);
    let between = |start: &str, end: char| Some(text.split_once(start)?.1.split_once(end)?.0);
    let shape = between("'shape':(", ')').ok_or_else(broken)?.split_terminator(',');
    // Python 2 writes long integers as `20000L`.
    let shape = shape.map(|length| length.trim_end_matches(['L', 'l']));
    let shape: Vec<u64> = shape.map(str::parse).collect::<Result<_, _>>().map_err(|_| broken())?;
    if text.contains("'fortran_order':True") && shape.len() > 1 {
        return Err(Error::bad_source("the array is in Fortran order; save its .ravel() instead"));
    }
    let count = shape.into_iter().try_fold(1, u64::checked_mul).ok_or_else(broken)?;
    let (order, kind, size) = match *between("'descr':'", '\'').unwrap_or("").as_bytes() {
        [order, kind @ (b'u' | b'i' | b'b'), size @ (b'1' | b'2' | b'4' | b'8')]
        | [order, kind @ b'f', size @ (b'2' | b'4' | b'8')] => (order, kind, size - b'0'),
        _ => {
            return Err(Error::bad_source(
                "save the array as integers, float16, float32 or float64",
            ));
        }
    };
    let word = Word { bytes: size.into(), big_endian: order == b'>', float: kind == b'f' };
    Ok(Array { word, signed: kind == b'i', count: Some(count) })
}
