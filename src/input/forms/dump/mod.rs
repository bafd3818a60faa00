//! Dumps with an address on each line, as od, hexdump, xxd and debuggers write them.

mod geometry;

use super::rewriter::{Rewrite, Rewriting};
use crate::error::Result;
use crate::input::options::{Format, Options};
use crate::input::text::head::Head;
use crate::input::text::words::shown;
use geometry::{DumpGeometry, DumpLine};

/// The most bytes that one `*` may stand for.
const LONGEST_REPEAT: u64 = 64 << 20;

pub fn detect(head: &Head, options: &Options) -> Result<Option<Rewriting>> {
    let may_be_dump = options.column.is_none()
        && options.format.is_none_or(|format| format == Format::Hex || format.word().is_some());
    let Some(body) = head.body(|line| DumpLine::parse(line).is_some()).filter(|_| may_be_dump)
    else {
        return Ok(None);
    };
    let lines: Vec<DumpLine> = body.rows.iter().filter_map(|row| DumpLine::parse(row)).collect();
    let Some(geometry) = DumpGeometry::find(&lines) else { return Ok(None) };
    let format = match geometry.word_bytes {
        _ if geometry.is_in_order => Format::U8,
        2 => Format::U16Le,
        4 => Format::U32Le,
        8 => Format::U64Le,
        _ => Format::U8,
    };
    let content = match format
        .word()
        .filter(|word| word.bytes > 1 && options.format.is_none_or(|given| given == Format::Hex))
    {
        Some(word) => format!("{}-bit words", word.bits()),
        None => "bytes".to_owned(),
    };
    let notice = format!(
        "The text is a dump. Its {content} are read, without the addresses or a text column."
    );
    let reader = DumpReader { geometry, address: None, row: Vec::new(), repeats: false };
    Ok(Some(Rewriting::new(notice, reader).after_banner(body.banner).giving(format)))
}

struct DumpReader {
    geometry: DumpGeometry,
    /// The last row and its address. The next address says how much of it is data, and how often.
    address: Option<u64>,
    row: Vec<u8>,
    repeats: bool,
}

impl Rewrite for DumpReader {
    fn line(&mut self, line: &[u8], _: bool, out: &mut Vec<u8>) -> Result<(), String> {
        let unfit = || format!("{} is not a line of the dump; remove it", shown(line));
        let DumpLine::Row { address, rest, .. } = DumpLine::parse(line).ok_or_else(unfit)? else {
            self.repeats = true;
            return Ok(());
        };
        let address = self.geometry.address(address).ok_or_else(unfit)?;
        let row = self.geometry.bytes(rest).ok_or_else(unfit)?;
        // A last line with only an address ends a dump, and another may follow it.
        if let Some(last) = self.address.filter(|_| !self.row.is_empty()) {
            let (held, length) = (self.row.len() as u64, address.wrapping_sub(last));
            let is_padded =
                row.is_empty() && length < held && held - length < self.geometry.word_bytes as u64;
            if self.repeats && address > last && length > LONGEST_REPEAT {
                return Err("the `*` above stands for over 64 MiB of one repeated line; dump less, or test the file itself".into());
            }
            if !(length == held || is_padded || self.repeats && address > last) {
                return Err("the address does not follow from the line before, so data are missing or repeated; dump them again".into());
            }
            out.extend(self.row.iter().cycle().take(length as usize));
        }
        (self.address, self.row, self.repeats) = (Some(address), row, false);
        Ok(())
    }

    fn finish(&mut self, out: &mut Vec<u8>) -> Result<(), String> {
        if self.repeats {
            return Err(
                "the dump ends with `*`, so its length is lost; dump every line, as with -v".into(),
            );
        }
        out.append(&mut self.row);
        Ok(())
    }
}
